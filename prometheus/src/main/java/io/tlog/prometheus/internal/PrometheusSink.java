package io.tlog.prometheus.internal;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.tlog.internal.support.MetricTotals;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.sdk.SdkData;
import io.tlog.otel.internal.sdk.ValueSums;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Serves metrics through the Prometheus client's server. Each scrape collects the pipeline's
 * totals. Values that come as events instead, as from a file, are added up here.
 *
 * <p>OpenTelemetry's Prometheus exporter is not used. It is an alpha artifact, which a host's BOM
 * does not pin, and it works only with the SDK and the client of its own release.
 */
final class PrometheusSink implements OwnSink {
  private final HTTPServer server;

  /** The server starts its own thread from this one, so neither keeps the process alive. */
  private final ExecutorService scrapes =
      Executors.newSingleThreadExecutor(work -> Waits.daemon(new Thread(work, "tlog-prometheus")));

  private final Families families = new Families();
  private volatile @Nullable MetricTotals totals;
  private volatile @Nullable Written written;

  /** A scrape has one resource, which the labels of the first value decide. */
  private record Written(ValueSums sums, Attributes resource) {}

  PrometheusSink(String host, int port) throws IOException {
    MultiCollector collector = this::collect;
    PrometheusRegistry registry = new PrometheusRegistry();
    registry.register(collector);
    server =
        HTTPServer.builder()
            .hostname(host)
            .port(port)
            .executorService(scrapes)
            .registry(registry)
            .buildAndStart();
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
          "it serves only tlog's own metrics; for the SDK's, use the SDK's Prometheus exporter");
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
              new SdkData().resource(new EventView().parse(event, offset)).getAttributes());
    }
    return written;
  }

  private MetricSnapshots collect() {
    synchronized (families) {
      List<Point> points = new ArrayList<>();
      List<Attributes> resources = new ArrayList<>();
      MetricTotals source = totals;
      if (source != null) {
        SdkData data = new SdkData();
        EventView view = new EventView();
        source.collect(
            false,
            (point, offset, length) -> {
              view.parse(point, offset);
              if (resources.isEmpty()) {
                resources.add(data.resource(view).getAttributes());
              }
              points.add(Point.of(view, data));
            });
      }
      Written values = written;
      if (values != null) {
        resources.add(values.resource);
        for (MetricData metric : values.sums.collect()) {
          metric.getData().getPoints().forEach(figures -> points.add(Point.of(metric, figures)));
        }
      }
      return families.arrange(points, resources.isEmpty() ? Attributes.empty() : resources.get(0));
    }
  }

  @Override
  public Map<String, Long> counters() {
    return Map.of("prometheus.refused", families.refused.sum());
  }

  @Override
  public void close() {
    server.stop();
  }
}
