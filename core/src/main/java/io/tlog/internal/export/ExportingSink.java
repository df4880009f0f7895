package io.tlog.internal.export;

import io.tlog.Sink;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.wire.RecordSink;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a pipeline knows of an exporter, such as {@code otlp} or {@code prometheus://}. */
public interface ExportingSink extends OwnSink, RecordSink {
  /**
   * Called before a pipeline gives this sink its first event, so that it can take over the work of
   * a sink that it replaces. Those that are leaving are closed afterwards.
   *
   * @param arriving the sinks that are new in the pipeline, this one among them
   */
  default void start(List<Sink> leaving, List<Sink> arriving) {}

  /** Returns where it sends this kind of event, if its destination's text does not say that. */
  default @Nullable String place(char kind) {
    return null;
  }

  /** Returns how it wants the metrics' totals. */
  MetricTotals.Preferences metricPreferences();

  /** Gives it the totals to collect. It then gets no event for each value. */
  void collectFrom(MetricTotals totals);

  /** Whether {@link #defer} is likely to accept a span now. */
  default boolean defersStarts() {
    return false;
  }

  /**
   * Offers a sampled span in the place of its start. If it accepts, the span's finish must carry
   * the start's fields; if not, the start must be written.
   */
  default boolean defer(PendingStart span) {
    return false;
  }

  /** Whether it has rules that choose among finished traces. */
  default boolean keepsOnlySome() {
    return false;
  }

  /** Whether it is set to drop some traces at their start. */
  default boolean samplesOut() {
    return false;
  }

  /** Whether it has a spool. */
  default boolean isDurable() {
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
