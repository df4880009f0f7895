package io.tlog.cli.select;

import io.tlog.Sink;
import io.tlog.cli.input.EventSource;
import io.tlog.internal.wire.EventView;
import java.io.IOException;

/** Takes events one at a time. Each is valid only during the call. */
public interface EventConsumer {
  void accept(EventView event) throws IOException;

  /** The input has ended, so whatever waits for more has to be decided now. */
  default void end() throws IOException {}

  /** The input is followed, and has nothing more for now. */
  default void idle() throws IOException {}

  static EventConsumer writingTo(Sink sink) {
    return event -> sink.write(event.bytes(), event.offset(), event.length());
  }

  /** Takes all that the source has for now. */
  default void drain(EventSource events) throws IOException {
    for (EventView event = events.next(); event != null; event = events.next()) {
      accept(event);
    }
  }

  /** One step of a chain, which passes on what it does not handle itself. */
  abstract class Step implements EventConsumer {
    protected final EventConsumer next;

    protected Step(EventConsumer next) {
      this.next = next;
    }

    @Override
    public void end() throws IOException {
      next.end();
    }

    @Override
    public void idle() throws IOException {
      next.idle();
    }
  }
}
