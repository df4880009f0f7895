package io.tlog.otel.internal.sdk;

import io.opentelemetry.sdk.metrics.data.DoublePointData;
import io.opentelemetry.sdk.metrics.data.ExemplarData;
import io.opentelemetry.sdk.metrics.data.ExponentialHistogramBuckets;
import io.opentelemetry.sdk.metrics.data.ExponentialHistogramPointData;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import io.opentelemetry.sdk.metrics.data.LongPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.metrics.data.SummaryPointData;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.metric.PointWriter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The points of one series. There are several where the SDK's series differ only in what is hidden,
 * and a backend would take them for one series that jumps. Sums and histograms are added up, and of
 * gauges the last counts.
 */
public final class MergedPoints {
  /** The SDK's own default. */
  private static final int MOST_BUCKETS = 160;

  private final List<PointData> points;

  private MergedPoints(List<PointData> points) {
    this.points = points;
  }

  public static List<MergedPoints> of(MetricData metric, Hiding hiding) {
    Map<Object, List<PointData>> bySeries = new LinkedHashMap<>();
    for (PointData point : metric.getData().getPoints()) {
      Map<String, @Nullable Object> series = new HashMap<>();
      SdkValues.pairs(point.getAttributes())
          .forEach((key, value) -> series.put(hiding.mask(key), shown(key, value, hiding)));
      bySeries.computeIfAbsent(series, unused -> new ArrayList<>(1)).add(point);
    }
    return bySeries.values().stream().map(MergedPoints::new).toList();
  }

  private static @Nullable Object shown(String key, @Nullable Object value, Hiding hiding) {
    if (!(value instanceof Boolean) && hiding.isSecret(key)) {
      return Hiding.HIDDEN;
    }
    if (value instanceof List<?> elements) {
      return elements.stream().map(element -> shown("", element, hiding)).toList();
    }
    return value instanceof String text ? hiding.mask(text) : value;
  }

  PointData last() {
    return points.get(points.size() - 1);
  }

  long start() {
    return points.stream().mapToLong(PointData::getStartEpochNanos).min().orElseThrow();
  }

  List<? extends ExemplarData> exemplars() {
    return points.stream().<ExemplarData>flatMap(point -> point.getExemplars().stream()).toList();
  }

  /** Returns null for a point that is no single number. */
  @Nullable Number value(boolean addsUp) {
    if (last() instanceof LongPointData whole) {
      return addsUp ? total(LongPointData.class, LongPointData::getValue) : whole.getValue();
    }
    if (last() instanceof DoublePointData real) {
      return addsUp ? sum(DoublePointData.class, DoublePointData::getValue) : real.getValue();
    }
    return null;
  }

  void writeDistribution(PointWriter figures) {
    if (last() instanceof HistogramPointData histogram) {
      Class<HistogramPointData> type = HistogramPointData.class;
      figures.distribution(
          total(type, HistogramPointData::getCount),
          sum(type, HistogramPointData::getSum),
          all(type)
              .filter(HistogramPointData::hasMin)
              .map(HistogramPointData::getMin)
              .min(Double::compare)
              .orElse(null),
          all(type)
              .filter(HistogramPointData::hasMax)
              .map(HistogramPointData::getMax)
              .max(Double::compare)
              .orElse(null));
      figures.explicitBuckets(
          histogram.getBoundaries(),
          IntStream.range(0, histogram.getCounts().size())
              .mapToObj(i -> total(type, point -> point.getCounts().get(i)))
              .toList());
    } else if (last() instanceof ExponentialHistogramPointData) {
      writeExponential(figures);
    } else if (last() instanceof SummaryPointData summary) {
      figures.distribution(
          total(SummaryPointData.class, SummaryPointData::getCount),
          sum(SummaryPointData.class, SummaryPointData::getSum),
          null,
          null);
      // Quantiles cannot be added up.
      figures.quantiles(
          points.size() > 1
              ? List.of()
              : summary.getValues().stream()
                  .map(at -> List.of(at.getQuantile(), at.getValue()))
                  .toList());
    }
  }

  private void writeExponential(PointWriter figures) {
    Class<ExponentialHistogramPointData> type = ExponentialHistogramPointData.class;
    figures.distribution(
        total(type, ExponentialHistogramPointData::getCount),
        sum(type, ExponentialHistogramPointData::getSum),
        all(type)
            .filter(ExponentialHistogramPointData::hasMin)
            .map(ExponentialHistogramPointData::getMin)
            .min(Double::compare)
            .orElse(null),
        all(type)
            .filter(ExponentialHistogramPointData::hasMax)
            .map(ExponentialHistogramPointData::getMax)
            .max(Double::compare)
            .orElse(null));
    int scale = all(type).mapToInt(ExponentialHistogramPointData::getScale).min().orElseThrow();
    while (points.size() > 1
        && Math.max(width(buckets(scale, true)), width(buckets(scale, false))) > MOST_BUCKETS) {
      scale--;
    }
    figures.exponentialScale(scale, total(type, ExponentialHistogramPointData::getZeroCount), 0);
    for (boolean positive : new boolean[] {true, false}) {
      SortedMap<Integer, Long> counts = buckets(scale, positive);
      int offset =
          counts.isEmpty()
              ? side((ExponentialHistogramPointData) last(), positive).getOffset()
              : counts.firstKey();
      figures.exponentialBuckets(
          positive ? "positive" : "negative",
          offset,
          IntStream.range(0, (int) width(counts))
              .mapToObj(i -> counts.getOrDefault(offset + i, 0L))
              .toList());
    }
  }

  /** Each step down in scale joins two neighbouring buckets. */
  private SortedMap<Integer, Long> buckets(int scale, boolean positive) {
    SortedMap<Integer, Long> counts = new TreeMap<>();
    all(ExponentialHistogramPointData.class)
        .forEach(
            point -> {
              int index = side(point, positive).getOffset();
              for (long count : side(point, positive).getBucketCounts()) {
                counts.merge(index++ >> (point.getScale() - scale), count, Long::sum);
              }
            });
    return counts;
  }

  private static ExponentialHistogramBuckets side(
      ExponentialHistogramPointData point, boolean positive) {
    return positive ? point.getPositiveBuckets() : point.getNegativeBuckets();
  }

  private static long width(SortedMap<Integer, Long> counts) {
    return counts.isEmpty() ? 0 : 1L + counts.lastKey() - counts.firstKey();
  }

  private <T> Stream<T> all(Class<T> type) {
    return points.stream().map(type::cast);
  }

  private <T> long total(Class<T> type, ToLongFunction<T> figure) {
    return all(type).mapToLong(figure).sum();
  }

  private <T> double sum(Class<T> type, ToDoubleFunction<T> figure) {
    return all(type).mapToDouble(figure).reduce(Double::sum).orElseThrow();
  }
}
