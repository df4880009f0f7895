package io.tlog.cli;

import io.tlog.cli.select.EventConsumer;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Passes on the first events, and of those that are there at once only the last. */
final class HeadAndTail extends EventConsumer.Step {
  private final Queue<byte[]> last = new ArrayDeque<>();
  private long head;
  private @Nullable Integer tail;

  HeadAndTail(long head, @Nullable Integer tail, EventConsumer next) {
    super(next);
    this.head = head;
    this.tail = tail;
  }

  boolean wantsMore() {
    return head > 0;
  }

  @Override
  public void accept(EventView event) throws IOException {
    if (head == 0) {
      return;
    }
    head--;
    if (tail == null) {
      next.accept(event);
    } else if (last.add(event.copy()) && last.size() > tail) {
      last.remove();
    }
  }

  @Override
  public void idle() throws IOException {
    tail = null;
    while (!last.isEmpty()) {
      next.accept(new EventView().parse(last.remove()));
    }
  }

  @Override
  public void end() throws IOException {
    idle();
  }
}
