package io.tlog.internal.pipeline;

import io.tlog.internal.span.Frame;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/**
 * Delivers events where a sink or the host may itself log.
 *
 * <p>Such an event waits until the call that caused it has returned, so no sink is entered while
 * another holds its lock. It then goes to everyone but those who caused it, so no loop forms.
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
      Pipeline pipeline, Settings settings, byte[] event, int length, @Nullable Frame forHost) {
    @Nullable Object[] state = STATE.get();
    Object receiver = state[RECEIVER];
    if (receiver == null) {
      send(state, pipeline, settings, event, length, forHost, null);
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
    byte[] copy = Arrays.copyOf(event, length);
    waiting.events.add(() -> send(state, pipeline, settings, copy, length, forHost, causes));
  }

  private static void send(
      @Nullable Object[] state,
      Pipeline pipeline,
      Settings settings,
      byte[] event,
      int length,
      @Nullable Frame forHost,
      @Nullable Cause causes) {
    state[CAUSES] = causes;
    try {
      for (Output output : settings.outputs) {
        if (!isAmong(output.sink, causes)) {
          state[RECEIVER] = output.sink;
          output.write(event, length, pipeline.dropped);
        }
      }
      if (forHost != null && !isAmong(settings.host, causes)) {
        state[RECEIVER] = settings.host;
        settings.host.record(event, forHost);
      }
    } finally {
      state[RECEIVER] = null;
    }
  }

  private static boolean isAmong(Object receiver, @Nullable Cause causes) {
    return causes != null && (causes.receiver == receiver || isAmong(receiver, causes.earlier));
  }
}
