package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.span.Frame;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Encodes a series' total as a point event. */
final class PointEvents {
  private PointEvents() {}

  /** Writes all but the labels. */
  static void write(
      Series series,
      Tally tally,
      long start,
      long time,
      boolean delta,
      MetricTotals.Preferences preferences,
      Encoder encoder) {
    Descriptor metric = series.instrument.descriptor;
    MetricType type = metric.type();
    ExponentialBuckets exponential =
        preferences.exponential()
                && metric.bounds().isEmpty()
                && tally.exponentialCount == tally.count
            ? tally.exponential
            : null;
    PointWriter point =
        new PointWriter(
            encoder,
            new PointWriter.Descriptor(
                metric.name(),
                exponential != null ? "exponential_histogram" : type.ofPoint,
                metric.help(),
                metric.unit(),
                type == MetricType.GAUGE
                    ? 0
                    : PointWriter.TEMPORALITIES.indexOf(delta ? "delta" : "cumulative"),
                type == MetricType.COUNTER,
                Pairs.NONE),
            start,
            time,
            type == MetricType.SUMMARY ? null : (Number) tally.sum);
    if (type == MetricType.SUMMARY) {
      point.distribution(tally.count, tally.sum, tally.min, tally.max);
      if (exponential != null) {
        exponential.write(point);
      } else {
        point.explicitBuckets(
            DoubleStream.of(series.instrument.bounds).boxed().toList(),
            LongStream.of(tally.buckets).boxed().toList());
      }
    }
    point.end(0, exemplars(tally.exemplars, preferences.exemplars()));
    metric.writeScope(encoder.out);
    encoder.out.addFields(series.fields);
  }

  private static List<PointWriter.Exemplar> exemplars(
      @Nullable Exemplar[] taken, MetricTotals.Exemplars wanted) {
    List<PointWriter.Exemplar> kept = new ArrayList<>();
    for (Exemplar each : taken) {
      if (each != null
          && wanted != MetricTotals.Exemplars.NONE
          && (wanted == MetricTotals.Exemplars.ALL || each.span().isValid())) {
        Frame span = each.span();
        kept.add(
            new PointWriter.Exemplar(
                each.time(), each.value(), span.traceHigh, span.traceLow, span.spanId, Pairs.NONE));
      }
    }
    return kept;
  }
}
