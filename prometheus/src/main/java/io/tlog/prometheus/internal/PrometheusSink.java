package io.tlog.prometheus.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.opentelemetry.exporter.prometheus.PrometheusHttpServer;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.CollectionRegistration;
import io.opentelemetry.sdk.resources.Resource;
import io.tlog.internal.support.MetricTotals;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.sdk.SdkData;
import io.tlog.otel.internal.sdk.ValueSums;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Serves metrics through OpenTelemetry's Prometheus exporter. Each scrape collects the pipeline's
 * totals. Values that come as events instead, as from a file, are added up here.
 */
final class PrometheusSink implements OwnSink, CollectionRegistration {
  private final PrometheusHttpServer server;
  private final Families families = new Families();
  private volatile @Nullable MetricTotals totals;
  private volatile @Nullable Written written;

  /** A scrape has one resource, which the labels of the first value decide. */
  private record Written(ValueSums sums, Resource resource) {}

  PrometheusSink(PrometheusHttpServer server) {
    this.server = server;
    server.register(this);
  }

  @Override
  public MetricTotals.Preferences metricPreferences() {
    return MetricTotals.Preferences.CUMULATIVE;
  }

  @Override
  public void collectFrom(MetricTotals source) {
    totals = source;
  }

  @Override
  public void write(byte[] event, int offset, int length) {
    if (EventView.kindOf(event, offset) != EventView.METRIC) {
      return;
    }
    if (Cbor.member(event, offset, Key.POINT.text) != Cbor.ABSENT) {
      throw new IllegalArgumentException(
          "it takes tlog's own metrics; for the SDK's, use the SDK's Prometheus exporter");
    }
    Written known = written;
    (known != null ? known : begin(event, offset)).sums.add(event, offset);
  }

  private synchronized Written begin(byte[] event, int offset) {
    if (written == null) {
      written =
          new Written(
              new ValueSums(
                  AggregationTemporalitySelector.alwaysCumulative(),
                  false,
                  MetricTotals.Exemplars.IN_SAMPLED_SPANS),
              new SdkData().resource(new EventView().parse(event, offset)));
    }
    return written;
  }

  @Override
  public Collection<MetricData> collectAllMetrics() {
    synchronized (families) {
      List<Point> points = new ArrayList<>();
      MetricTotals source = totals;
      if (source != null) {
        SdkData data = new SdkData();
        EventView view = new EventView();
        source.collect(
            false,
            (point, offset, length) -> {
              view.parse(point, offset);
              points.add(
                  Point.of(
                      view,
                      points.isEmpty() ? data.resource(view) : points.get(0).resource(),
                      data));
            });
      }
      Written values = written;
      if (values != null) {
        for (MetricData metric : values.sums.collect()) {
          metric
              .getData()
              .getPoints()
              .forEach(figures -> points.add(Point.of(metric, figures, values.resource)));
        }
      }
      return families.arrange(points);
    }
  }

  @Override
  public Map<String, Long> counters() {
    return Map.of("prometheus.refused", families.refused.sum());
  }

  @Override
  public void close() {
    server.shutdown().join(5, SECONDS);
  }
}
