package io.tlog.prometheus.internal;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.opentelemetry.exporter.prometheus.PrometheusHttpServer;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.Instruments;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.api.Workbench;
import io.tlog.otel.internal.sdk.SdkData;
import org.jspecify.annotations.Nullable;

/** Folds metric values into OpenTelemetry's aggregations, which its Prometheus exporter serves. */
final class PrometheusSink implements OwnSink {
  private final PrometheusHttpServer server;
  private volatile @Nullable Meters meters;

  private record Meters(SdkMeterProvider provider, Instruments instruments) {}

  PrometheusSink(PrometheusHttpServer server) {
    this.server = server;
  }

  @Override
  public void write(byte[] event, int offset, int length) {
    if (EventView.kindOf(event, offset) != EventView.METRIC) {
      return;
    }
    Workbench bench = Workbench.acquire();
    try {
      if (bench.view.parse(event, offset).has(Key.POINT)) {
        throw new IllegalArgumentException(
            "it takes tlog's own metrics; for the SDK's, use the SDK's Prometheus exporter");
      }
      Meters known = meters;
      (known != null ? known : meters(bench.view))
          .instruments.record(bench, SpanContexts.contextOf(bench.view));
    } finally {
      bench.release();
    }
  }

  /** A scrape has one resource, which the labels of the first value decide. */
  private synchronized Meters meters(EventView first) {
    Meters known = meters;
    if (known == null) {
      SdkMeterProvider provider =
          SdkMeterProvider.builder()
              .setResource(new SdkData().resource(first))
              .registerMetricReader(server)
              .build();
      known = new Meters(provider, new Instruments(provider, ""));
      meters = known;
    }
    return known;
  }

  @Override
  public void close() {
    Meters known = meters;
    (known == null ? server.shutdown() : known.provider.shutdown()).join(5, SECONDS);
  }
}
