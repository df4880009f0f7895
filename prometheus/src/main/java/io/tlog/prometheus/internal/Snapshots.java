package io.tlog.prometheus.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.api.common.Attributes;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.DataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Exemplar;
import io.prometheus.metrics.model.snapshots.Exemplars;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.Quantile;
import io.prometheus.metrics.model.snapshots.Quantiles;
import io.prometheus.metrics.model.snapshots.SummarySnapshot;
import io.prometheus.metrics.model.snapshots.SummarySnapshot.SummaryDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Unit;
import java.util.ArrayList;
import java.util.List;

/**
 * Makes the Prometheus client's objects. A host's BOM may pin the client, so this uses only what
 * its release 1.3 already had. The client throws IllegalArgumentException for what it cannot serve.
 */
final class Snapshots {
  private Snapshots() {}

  @SuppressWarnings("deprecation") // Its replacement, a builder, is not in older clients.
  static MetricMetadata metadata(String name, String help, String unit) {
    String suffix = Names.unit(unit);
    return new MetricMetadata(
        Names.metric(name, suffix), help, suffix.isEmpty() ? null : new Unit(suffix));
  }

  static DataPointSnapshot series(Point point, Labels labels) {
    Point.Figures figures = point.figures();
    long created = NANOSECONDS.toMillis(figures.start());
    List<Exemplar> exemplars = figures.examples().stream().map(Snapshots::exemplar).toList();
    Exemplar first = exemplars.isEmpty() ? null : exemplars.get(0);
    return switch (point.kind()) {
      case COUNTER -> new CounterDataPointSnapshot(figures.value(), labels, first, created);
      case GAUGE -> new GaugeDataPointSnapshot(figures.value(), labels, first);
      case HISTOGRAM ->
          new HistogramDataPointSnapshot(
              buckets(figures), figures.value(), labels, Exemplars.of(exemplars), created);
      case SUMMARY ->
          new SummaryDataPointSnapshot(
              figures.counts().get(0),
              figures.value(),
              Quantiles.of(
                  figures.quantiles().stream()
                      .map(pair -> new Quantile(pair.get(0), pair.get(1)))
                      .toList()),
              labels,
              Exemplars.EMPTY,
              created);
    };
  }

  static MetricSnapshot family(
      Point.Kind kind, MetricMetadata metadata, List<DataPointSnapshot> series) {
    return switch (kind) {
      case COUNTER -> new CounterSnapshot(metadata, as(CounterDataPointSnapshot.class, series));
      case GAUGE -> new GaugeSnapshot(metadata, as(GaugeDataPointSnapshot.class, series));
      case HISTOGRAM ->
          new HistogramSnapshot(metadata, as(HistogramDataPointSnapshot.class, series));
      case SUMMARY -> new SummarySnapshot(metadata, as(SummaryDataPointSnapshot.class, series));
    };
  }

  /** Returns {@code target_info}, which carries the resource. */
  static MetricSnapshot target(Attributes resource) {
    return InfoSnapshot.builder()
        .name("target")
        .dataPoint(new InfoSnapshot.InfoDataPointSnapshot(LabelSets.ofResource(resource)))
        .build();
  }

  private static ClassicHistogramBuckets buckets(Point.Figures figures) {
    List<Double> bounds = new ArrayList<>(figures.bounds());
    bounds.add(Double.POSITIVE_INFINITY);
    return ClassicHistogramBuckets.of(bounds, figures.counts());
  }

  private static Exemplar exemplar(Point.Example example) {
    return new Exemplar(
        example.value(),
        example.span().isValid()
            ? Labels.of(
                "trace_id", example.span().getTraceId(), "span_id", example.span().getSpanId())
            : Labels.EMPTY,
        NANOSECONDS.toMillis(example.time()));
  }

  private static <T> List<T> as(Class<T> type, List<DataPointSnapshot> series) {
    return series.stream().map(type::cast).toList();
  }
}
