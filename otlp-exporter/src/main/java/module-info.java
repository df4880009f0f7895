/** The {@code otlp} destination. */
module io.tlog.otlp {
  requires transitive io.tlog;
  requires transitive io.tlog.otel;
  requires io.grpc;
  requires io.grpc.netty;
  requires io.netty.common;
  requires io.netty.transport;
  requires io.opentelemetry.context;
  requires io.opentelemetry.sdk.common;
  requires io.opentelemetry.sdk.metrics;
  requires io.opentelemetry.sdk.trace;
  requires java.logging;
  requires static io.grpc.netty.shaded;
  requires static io.opentelemetry.extension.trace.propagation;
  requires static org.jspecify;

  // gRPC needs these, but an automatic module cannot say so, and a module with a descriptor is
  // resolved only if another requires it.
  requires com.google.common;
  requires com.google.common.util.concurrent.internal;
  requires com.google.gson;
  requires io.netty.codec.http2;
  requires io.netty.handler.proxy;

  exports io.tlog.otlp;

  provides io.tlog.internal.span.Propagation.Formats with
      io.tlog.otlp.internal.config.OtelFormats;
  provides io.tlog.SinkProvider with
      io.tlog.otlp.internal.OtlpProvider;
}
