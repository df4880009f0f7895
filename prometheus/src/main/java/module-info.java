/** The {@code prometheus://} destination. */
module io.tlog.prometheus {
  requires transitive io.tlog;
  requires io.opentelemetry.exporter.prometheus;
  requires io.opentelemetry.sdk.common;
  requires io.prometheus.metrics.model;
  requires io.opentelemetry.sdk.metrics;
  requires io.tlog.otel;
  requires static org.jspecify;

  provides io.tlog.SinkProvider with
      io.tlog.prometheus.internal.PrometheusProvider;
}
