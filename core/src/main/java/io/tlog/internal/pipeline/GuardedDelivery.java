package io.tlog.internal.pipeline;

import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.wire.EventView;
import java.util.ArrayDeque;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Delivers events where a sink or the host may itself log, as a sink that calls a JDBC driver does.
 *
 * <p>Delivering such an event at once could deadlock, because two sinks might each log while
 * holding their own lock. It could also loop, because a sink's log would make it log again. So an
 * event that is recorded during a delivery is copied and waits until that delivery has returned. It
 * then goes to everyone but the chain of receivers that caused it, and that chain grows at each
 * round, so the rounds end.
 *
 * <p>All state is the recording thread's own: who is receiving now, who caused the present event,
 * and the events that wait. No other thread reads it. A pipeline whose sinks all promise not to log
 * skips this class.
 */
final class GuardedDelivery {
  private static final int MOST_WAITING = 10_000;

  /** The slots of a thread's state, which is a JDK type so that it pins no class loader. */
  private static final int RECEIVER = 0;

  private static final int CAUSES = 1;
  private static final int WAITING = 2;
  private static final ThreadLocal<@Nullable Object[]> STATE =
      ThreadLocal.withInitial(() -> new Object[3]);

  private record Cause(Object receiver, @Nullable Cause earlier) {}

  private static final class Waiting {
    final Queue<Runnable> events = new ArrayDeque<>();
  }

  private GuardedDelivery() {}

  static void deliver(
      Pipeline pipeline,
      Output[] outputs,
      @Nullable Host host,
      EventView event,
      @Nullable Frame forHost) {
    @Nullable Object[] state = STATE.get();
    Object receiver = state[RECEIVER];
    if (receiver == null) {
      send(state, pipeline, outputs, host, event, forHost, null);
      if (state[WAITING] instanceof Waiting waiting) {
        while (!waiting.events.isEmpty()) {
          waiting.events.remove().run();
        }
        state[WAITING] = null;
        state[CAUSES] = null;
      }
      return;
    }
    Waiting waiting = state[WAITING] instanceof Waiting present ? present : new Waiting();
    state[WAITING] = waiting;
    if (waiting.events.size() >= MOST_WAITING) {
      pipeline.dropped("a sink logged more than " + MOST_WAITING + " events during one write");
      return;
    }
    Cause causes = new Cause(receiver, (Cause) state[CAUSES]);
    EventView copy = event.detach();
    waiting.events.add(() -> send(state, pipeline, outputs, host, copy, forHost, causes));
  }

  private static void send(
      @Nullable Object[] state,
      Pipeline pipeline,
      Output[] outputs,
      @Nullable Host host,
      EventView event,
      @Nullable Frame forHost,
      @Nullable Cause causes) {
    state[CAUSES] = causes;
    try {
      for (Output output : outputs) {
        if (!isAmong(output.sink, causes)) {
          state[RECEIVER] = output.sink;
          output.write(event, pipeline);
        }
      }
      if (forHost != null && host != null && !isAmong(host, causes)) {
        state[RECEIVER] = host;
        host.record(event, forHost);
      }
    } finally {
      state[RECEIVER] = null;
    }
  }

  private static boolean isAmong(Object receiver, @Nullable Cause causes) {
    return causes != null && (causes.receiver == receiver || isAmong(receiver, causes.earlier));
  }
}
