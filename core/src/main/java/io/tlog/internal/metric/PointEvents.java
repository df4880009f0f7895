package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.span.Frame;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Encodes what a series shows for a period as a point event. */
record PointEvents(
    Series series,
    long start,
    long time,
    boolean delta,
    MetricTotals.Preferences preferences,
    Encoder encoder) {
  /** Writes all but the labels. At least one of the two has a value. */
  void write(@Nullable Tally observed, Reading watched) {
    Descriptor metric = series.instrument.descriptor;
    List<@Nullable Exemplar> taken = new ArrayList<>(watched.exemplars);
    if (observed != null) {
      Collections.addAll(taken, observed.exemplars);
    }
    PointWriter point;
    if (watched.distribution != null) {
      point = distribution(watched.value, watched.distribution);
    } else if (observed != null && metric.type() == MetricType.SUMMARY) {
      point = histogram(observed);
    } else {
      point = begin(metric.type().ofPoint, number(observed, watched));
    }
    point.end(0, exemplars(taken, preferences.exemplars()));
    metric.writeScope(encoder.out);
    encoder.out.addFields(series.fields);
  }

  private double number(@Nullable Tally observed, Reading watched) {
    if (observed == null) {
      return watched.value;
    }
    if (watched.isNone()) {
      return observed.sum;
    }
    return series.instrument.descriptor.type() == MetricType.GAUGE
        ? watched.value
        : observed.sum + watched.value;
  }

  private PointWriter histogram(Tally tally) {
    ExponentialBuckets exponential =
        preferences.exponential()
                && series.instrument.descriptor.bounds().isEmpty()
                && tally.exponentialCount == tally.count
            ? tally.exponential
            : null;
    PointWriter point = begin(exponential != null ? "exponential_histogram" : "histogram", null);
    point.distribution(tally.count, tally.sum, tally.min, tally.max);
    if (exponential != null) {
      exponential.write(point);
    } else {
      point.explicitBuckets(
          DoubleStream.of(series.instrument.bounds).boxed().toList(),
          LongStream.of(tally.buckets).boxed().toList());
    }
    return point;
  }

  private PointWriter distribution(double sum, Reading.Distribution figures) {
    PointWriter point = begin(figures.quantiles().isEmpty() ? "histogram" : "quantiles", null);
    point.distribution(figures.count(), sum, null, null);
    if (!figures.quantiles().isEmpty()) {
      point.quantiles(figures.quantiles());
    } else {
      point.explicitBuckets(
          figures.bounds(),
          figures.counts().isEmpty() ? List.of(figures.count()) : figures.counts());
    }
    return point;
  }

  private PointWriter begin(String type, @Nullable Double value) {
    Descriptor metric = series.instrument.descriptor;
    boolean hasTemporality = !type.equals("gauge") && !type.equals("quantiles");
    return new PointWriter(
        encoder,
        new PointWriter.Descriptor(
            metric.name(),
            type,
            metric.help(),
            metric.unit(),
            hasTemporality ? PointWriter.TEMPORALITIES.indexOf(delta ? "delta" : "cumulative") : 0,
            metric.type() == MetricType.COUNTER,
            Pairs.NONE),
        start,
        time,
        value);
  }

  private static List<PointWriter.Exemplar> exemplars(
      List<@Nullable Exemplar> taken, MetricTotals.Exemplars wanted) {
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
