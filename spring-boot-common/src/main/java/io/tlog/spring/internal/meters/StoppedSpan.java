package io.tlog.spring.internal.meters;

import io.tlog.internal.span.Frame;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The span of the observation that is stopping on this thread. Micrometer records an observation's
 * timer right after our handler has finished the span, when it is no longer current. The timer's
 * exemplar finds it here. This class must load without Micrometer's meters.
 */
public final class StoppedSpan {
  /**
   * The observation's name and the span's ids, in the JDK's types, so that a container's thread
   * keeps no application loaded.
   */
  private static final ThreadLocal<Map.Entry<String, long[]>> LAST = new ThreadLocal<>();

  private StoppedSpan() {}

  public static void remember(String observation, Frame span) {
    LAST.set(
        Map.entry(
            observation, new long[] {span.traceHigh, span.traceLow, span.spanId, span.flags}));
  }

  /** Returns the span if it is that of the observation which this timer is named after. */
  static @Nullable Frame take(String timer) {
    Map.Entry<String, long[]> last = LAST.get();
    LAST.remove();
    if (last == null || !last.getKey().equals(timer)) {
      return null;
    }
    long[] ids = last.getValue();
    return new Frame(ids[0], ids[1], ids[2], (int) ids[3], "");
  }
}
