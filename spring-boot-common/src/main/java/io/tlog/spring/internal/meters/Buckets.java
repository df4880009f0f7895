package io.tlog.spring.internal.meters;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import io.micrometer.core.instrument.distribution.Histogram;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import io.micrometer.core.instrument.distribution.HistogramSupport;
import io.micrometer.core.instrument.distribution.NoopHistogram;
import io.micrometer.core.instrument.distribution.TimeWindowPercentileHistogram;
import io.tlog.internal.metric.ExemplarSlots;
import io.tlog.internal.metric.Reading;
import io.tlog.internal.seam.Meters;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The buckets of a timer or a summary, with an exemplar for each. Micrometer's own histograms
 * forget old values, and a cumulative point must not. Percentiles are still theirs to work out.
 */
final class Buckets implements Histogram {
  static final double NANOS_PER_MILLI = 1e6;

  private final String name;
  private final Meters pipeline;

  /** How many of the recorded unit make one of the exported unit. */
  private final double divisor;

  private final double[] bounds;
  private final double[] objectives;
  private final AtomicLongArray counts;
  private final ExemplarSlots exemplars;
  private final Histogram percentiles;

  Buckets(Meter.Id id, Clock clock, DistributionStatisticConfig config, Meters pipeline) {
    name = id.getName();
    this.pipeline = pipeline;
    divisor = id.getType() == Meter.Type.TIMER ? NANOS_PER_MILLI : 1;
    bounds = finite(config.getHistogramBuckets(true));
    objectives = finite(config.getHistogramBuckets(false));
    counts = new AtomicLongArray(bounds.length + 1);
    exemplars = new ExemplarSlots(bounds.length + 1);
    percentiles =
        config.isPublishingPercentiles()
            ? new TimeWindowPercentileHistogram(clock, config, false)
            : NoopHistogram.INSTANCE;
  }

  private static double[] finite(Set<Double> sorted) {
    return sorted.stream().mapToDouble(Double::doubleValue).filter(Double::isFinite).toArray();
  }

  @Override
  public void recordLong(long value) {
    count((double) value);
    percentiles.recordLong(value);
  }

  @Override
  public void recordDouble(double value) {
    count(value);
    percentiles.recordDouble(value);
  }

  private void count(double value) {
    int bucket = 0;
    if (bounds.length > 0) {
      int found = Arrays.binarySearch(bounds, value);
      bucket = found >= 0 ? found : -found - 1;
      counts.getAndIncrement(bucket);
    }
    if (exemplars.wantsExemplar(bucket)) {
      exemplars.takeExemplar(bucket, value / divisor, StoppedSpan.take(name), pipeline.context());
    }
  }

  /** The application sees the buckets of its own objectives, each with all that is below it. */
  @Override
  public HistogramSnapshot takeSnapshot(long count, double total, double max) {
    CountAtBucket[] upTo =
        DoubleStream.of(objectives)
            .mapToObj(
                bound ->
                    new CountAtBucket(
                        bound,
                        IntStream.rangeClosed(0, Arrays.binarySearch(bounds, bound))
                            .mapToDouble(counts::get)
                            .sum()))
            .toArray(CountAtBucket[]::new);
    return new HistogramSnapshot(
        count,
        total,
        max,
        percentiles.takeSnapshot(count, total, max).percentileValues(),
        upTo,
        null);
  }

  /** As in the OTLP registry, a meter with both buckets and percentiles exports its buckets. */
  Reading read(HistogramSupport meter) {
    HistogramSnapshot snapshot = meter.takeSnapshot();
    double sum = snapshot.total() / divisor;
    if (bounds.length == 0) {
      return Reading.of(
              sum,
              new Reading.Distribution(
                  snapshot.count(), List.of(), List.of(), quantiles(snapshot, divisor), true))
          .withExemplars(exemplars);
    }
    List<Long> each = IntStream.range(0, counts.length()).mapToObj(counts::get).toList();
    // Values arrive meanwhile, and the count has to agree with the buckets.
    long count = each.stream().mapToLong(Long::longValue).sum();
    List<Double> exported = DoubleStream.of(bounds).mapToObj(bound -> bound / divisor).toList();
    return Reading.of(sum, new Reading.Distribution(count, exported, each, List.of(), true))
        .withExemplars(exemplars);
  }

  static List<List<Double>> quantiles(HistogramSnapshot snapshot, double divisor) {
    return Stream.of(snapshot.percentileValues())
        .map(each -> List.of(each.percentile(), each.value() / divisor))
        .toList();
  }

  @Override
  public void close() {
    percentiles.close();
  }
}
