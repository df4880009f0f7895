/** The {@code prometheus://} destination. */
module io.tlog.prometheus {
  requires transitive io.tlog;
  requires io.opentelemetry.sdk.common;
  requires io.opentelemetry.sdk.metrics;
  requires io.prometheus.metrics.exporter.common;
  requires io.prometheus.metrics.exporter.httpserver;
  requires io.prometheus.metrics.model;
  requires io.tlog.otel;

  // The client's server needs it, and an automatic module cannot say so.
  requires jdk.httpserver;
  requires static org.jspecify;

  provides io.tlog.SinkProvider with
      io.tlog.prometheus.internal.PrometheusProvider;
}
