package io.tlog.internal.metric;

import org.jspecify.annotations.Nullable;

/**
 * What a series gathered over some time. For a gauge, the sum is the last value. Not thread-safe.
 */
final class Tally {
  /** For a summary, how many values; for the others, only whether there was one. */
  long count;

  double sum;
  double min = Double.POSITIVE_INFINITY;
  double max = Double.NEGATIVE_INFINITY;
  final long[] buckets;
  @Nullable ExponentialBuckets exponential;

  /** Less than the count if some values came before a destination wanted exponential buckets. */
  long exponentialCount;

  /** One for each bucket, or one in all. */
  final @Nullable Exemplar[] exemplars;

  Tally(int buckets) {
    this.buckets = new long[buckets];
    exemplars = new Exemplar[Math.max(1, buckets)];
  }

  void add(Tally later, MetricType type) {
    if (later.exponential != null) {
      exponential = exponential != null ? exponential : new ExponentialBuckets();
      exponential.addAll(later.exponential);
      exponentialCount += later.exponentialCount;
    }
    count += later.count;
    sum = type == MetricType.GAUGE ? later.sum : sum + later.sum;
    min = Math.min(min, later.min);
    max = Math.max(max, later.max);
    for (int i = 0; i < buckets.length; i++) {
      buckets[i] += later.buckets[i];
    }
    for (int i = 0; i < exemplars.length; i++) {
      exemplars[i] = Exemplar.better(exemplars[i], later.exemplars[i]);
    }
  }
}
