package io.tlog.prometheus.internal;

import io.opentelemetry.api.common.Attributes;
import io.prometheus.metrics.exporter.httpserver.HTTPServer;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.metric.ValueTotals;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import io.tlog.otel.internal.sdk.SdkData;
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
final class PrometheusSink implements ExportingSink {
  private final HTTPServer server;

  /** The server starts its own thread from this one, so neither keeps the process alive. */
  private final ExecutorService scrapes =
      Executors.newSingleThreadExecutor(work -> Waits.daemon(new Thread(work, "tlog-prometheus")));

  private final Families families = new Families();
  private volatile @Nullable MetricTotals totals;

  /** A scrape has one resource, which the labels of the first value decide. */
  private volatile @Nullable ValueTotals written;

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
  public void write(EventView event) {
    if (event.kind() != EventView.METRIC) {
      return;
    }
    if (event.has(Key.POINT)) {
      throw new IllegalArgumentException(
          "it serves only tlog's own metrics; for the SDK's, use the SDK's Prometheus exporter");
    }
    ValueTotals known = written;
    (known != null ? known : begin(event)).add(event);
  }

  private synchronized ValueTotals begin(EventView first) {
    if (written == null) {
      written = new ValueTotals(metricPreferences(), first);
    }
    return written;
  }

  private MetricSnapshots collect() {
    synchronized (families) {
      List<Point> points = new ArrayList<>();
      List<Attributes> resources = new ArrayList<>();
      SdkData data = new SdkData();
      RecordSink gather =
          point -> {
            if (resources.isEmpty()) {
              resources.add(data.resource(point).getAttributes());
            }
            points.add(Point.of(point, data));
          };
      MetricTotals source = totals;
      if (source != null) {
        source.collect(false, gather);
      }
      ValueTotals values = written;
      if (values != null) {
        values.collectAll(gather);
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
