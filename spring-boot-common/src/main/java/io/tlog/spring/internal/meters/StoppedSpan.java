package io.tlog.spring.internal.meters;

import io.tlog.internal.span.Frame;
import org.jspecify.annotations.Nullable;

/**
 * The span of the observation that is stopping on this thread. Micrometer records an observation's
 * timer right after our handler has finished the span, when it is no longer current. The timer's
 * exemplar finds it here. This class must load without Micrometer's meters.
 */
public final class StoppedSpan {
  private static final ThreadLocal<StoppedSpan> LAST = new ThreadLocal<>();

  private final String observation;
  private final Frame ids;

  private StoppedSpan(String observation, Frame ids) {
    this.observation = observation;
    this.ids = ids;
  }

  /** It keeps only the ids, and so nothing of the request alive. */
  public static void remember(String observation, Frame span) {
    LAST.set(
        new StoppedSpan(
            observation, new Frame(span.traceHigh, span.traceLow, span.spanId, span.flags, "")));
  }

  /** Returns the span if it is that of the observation which this timer is named after. */
  static @Nullable Frame take(String timer) {
    StoppedSpan last = LAST.get();
    LAST.remove();
    return last != null && last.observation.equals(timer) ? last.ids : null;
  }
}
