package io.tlog.internal.support;

import io.tlog.Sink;
import io.tlog.spi.NonLoggingSink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sink of this library. It never logs during a write, and it flushes itself when the JVM exits.
 */
public interface OwnSink extends NonLoggingSink {
  /**
   * Called before a pipeline gives this sink its first event, so that it can take over the work of
   * a sink that it replaces. Those that are leaving are closed afterwards.
   *
   * @param arriving the sinks that are new in the pipeline, this one among them
   */
  default void start(List<Sink> leaving, List<Sink> arriving) {}

  /** Returns how it wants metrics if it collects their totals itself, and otherwise null. */
  default MetricTotals.@Nullable Preferences metricPreferences() {
    return null;
  }

  /** Gives such a sink the totals to collect. It then gets no event for each value. */
  default void collectFrom(MetricTotals totals) {}

  /** Whether events should say which thread recorded them, unless an option says otherwise. */
  default boolean wantsThread() {
    return false;
  }

  /** Returns who decides on sampling, if this sink has a say. */
  default @Nullable Sampler sampler() {
    return null;
  }

  /** Decides which traces are sampled, when no host does. */
  interface Sampler {
    /** Decides for a new span of this trace. The parent's id is 0 for a root. */
    boolean samples(long traceHigh, long traceLow, long parentId, int parentFlags);
  }
}
