package io.tlog.internal.metric;

import io.tlog.internal.wire.RecordSink;

/**
 * What a pipeline has added up for one destination, which collects it when it likes. Any thread may
 * call it.
 */
public interface MetricTotals {
  /** Which values become exemplars. */
  enum Exemplars {
    NONE,
    IN_SAMPLED_SPANS,
    ALL
  }

  /**
   * How a destination wants its points.
   *
   * @param delta whether counters and summaries start again at each collection
   * @param deltaWhenWatched the same for a counter that is watched
   * @param exponential whether a summary with no bounds of its own gets base-2 exponential buckets
   */
  record Preferences(
      boolean delta, boolean deltaWhenWatched, boolean exponential, Exemplars exemplars) {
    public static final Preferences CUMULATIVE =
        new Preferences(false, false, false, Exemplars.IN_SAMPLED_SPANS);
  }

  /**
   * Writes a point event for each series, and returns whether the sink took them all. A point that
   * it refuses, by throwing, is part of the next collection.
   *
   * @param onlyIfChanged write nothing if no series has changed since the last collection
   */
  boolean collect(boolean onlyIfChanged, RecordSink points);

  /**
   * Begins to read the watched values, and returns whether {@link #collect} would now not have to
   * wait for them.
   */
  boolean isReady();

  /**
   * Writes the points of the series that have changed since the last collection, and leaves them
   * uncollected. Nothing is read that would call the user's code.
   */
  void peek(RecordSink points);

  /** Whether the destination has left the pipeline, so that nothing more will be added. */
  boolean isDetached();
}
