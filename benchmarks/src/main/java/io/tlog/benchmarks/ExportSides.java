package io.tlog.benchmarks;

import static java.util.concurrent.TimeUnit.SECONDS;

import brave.Tracing;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.exporter.otlp.http.logs.OtlpHttpLogRecordExporter;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.exporter.otlp.trace.OtlpGrpcSpanExporter;
import io.opentelemetry.instrumentation.logback.appender.v1_0.OpenTelemetryAppender;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.otel.TlogSpanProcessor;
import java.nio.file.Path;
import java.util.Collection;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.slf4j.LoggerFactory;
import zipkin2.reporter.Encoding;
import zipkin2.reporter.InMemoryReporterMetrics;
import zipkin2.reporter.brave.AsyncZipkinSpanHandler;
import zipkin2.reporter.urlconnection.URLConnectionSender;

/**
 * A span or a log, sent as protobuf. They come in bursts that are each waited for, so that no queue
 * drops any.
 */
final class ExportSides implements SideJvm.Subject {
  private static final int QUEUE = 2 * ServicePath.SPAN.calls;

  private final Runnable call;
  private final Runnable flush;
  private final LongSupplier delivered;
  private long calls;

  private ExportSides(Runnable call, Runnable flush, LongSupplier delivered) {
    this.call = call;
    this.flush = flush;
    this.delivered = delivered;
  }

  static ExportSides open(ServicePath path, ServicePath.Side side, String endpoint, Path folder) {
    Work work = new Work();
    if (side == ServicePath.Side.TLOG) {
      System.setProperty("slf4j.provider", "io.tlog.slf4j.TlogServiceProvider");
      return tlog(path, work, endpoint, folder);
    }
    Peers.silenceLogback();
    return side == ServicePath.Side.BRAVE
        ? brave(work, endpoint)
        : path == ServicePath.LOG_OTLP ? appender(work, endpoint) : sdk(path, work, endpoint);
  }

  private static ExportSides tlog(ServicePath path, Work work, String endpoint, Path folder) {
    Tlog.configure(
        "otlp?endpoint="
            + endpoint
            + (path.isGrpc() ? "" : "&protocol=http/protobuf")
            + (path.word().endsWith("spool") ? "&spool=" + folder : ""));
    Logger log = Tlog.logger(Peers.NAME);
    org.slf4j.Logger slf4j = LoggerFactory.getLogger(Peers.NAME);
    Tracer tracer =
        SdkTracerProvider.builder()
            .addSpanProcessor(TlogSpanProcessor.create())
            .build()
            .get(Peers.NAME);
    return new ExportSides(
        switch (path) {
          case LOG_OTLP -> () -> work.inMessage(slf4j);
          case SPAN, SPAN_SPOOL, SPAN_GRPC -> () -> work.span(log).close();
          case SPAN_12 -> () -> work.serverSpan(log);
          default -> sdkSpan(path, work, tracer);
        },
        Tlog::flush,
        () -> Tlog.counters().getOrDefault("otlp.delivered", 0L));
  }

  private static Runnable sdkSpan(ServicePath path, Work work, Tracer tracer) {
    return path.forPeers == ServicePath.SPAN_12
        ? () -> work.serverSpan(tracer)
        : () -> work.span(tracer).end();
  }

  private static CompletableResultCode count(
      int records, CompletableResultCode result, AtomicLong sent) {
    return result.whenComplete(() -> sent.addAndGet(result.isSuccess() ? records : 0));
  }

  private static ExportSides appender(Work work, String endpoint) {
    LogRecordExporter http =
        OtlpHttpLogRecordExporter.builder().setEndpoint(endpoint + "/v1/logs").build();
    AtomicLong sent = new AtomicLong();
    LogRecordExporter counted =
        new LogRecordExporter() {
          @Override
          public CompletableResultCode export(Collection<LogRecordData> logs) {
            return count(logs.size(), http.export(logs), sent);
          }

          @Override
          public CompletableResultCode flush() {
            return http.flush();
          }

          @Override
          public CompletableResultCode shutdown() {
            return http.shutdown();
          }
        };
    SdkLoggerProvider provider =
        SdkLoggerProvider.builder()
            .addLogRecordProcessor(
                BatchLogRecordProcessor.builder(counted).setMaxQueueSize(QUEUE).build())
            .build();
    var log = (ch.qos.logback.classic.Logger) LoggerFactory.getLogger(Peers.NAME);
    OpenTelemetryAppender appender = new OpenTelemetryAppender();
    appender.setContext(log.getLoggerContext());
    appender.setOpenTelemetry(OpenTelemetrySdk.builder().setLoggerProvider(provider).build());
    appender.start();
    log.addAppender(appender);
    log.setAdditive(false);
    log.setLevel(ch.qos.logback.classic.Level.INFO);
    return new ExportSides(
        () -> work.inMessage(log), () -> provider.forceFlush().join(10, SECONDS), sent::get);
  }

  private static ExportSides sdk(ServicePath path, Work work, String endpoint) {
    SpanExporter exporter =
        path.isGrpc()
            ? OtlpGrpcSpanExporter.builder().setEndpoint(endpoint).build()
            : OtlpHttpSpanExporter.builder().setEndpoint(endpoint + "/v1/traces").build();
    AtomicLong sent = new AtomicLong();
    SpanExporter counted =
        new SpanExporter() {
          @Override
          public CompletableResultCode export(Collection<SpanData> spans) {
            return count(spans.size(), exporter.export(spans), sent);
          }

          @Override
          public CompletableResultCode flush() {
            return exporter.flush();
          }

          @Override
          public CompletableResultCode shutdown() {
            return exporter.shutdown();
          }
        };
    SdkTracerProvider provider =
        SdkTracerProvider.builder()
            .addSpanProcessor(BatchSpanProcessor.builder(counted).setMaxQueueSize(QUEUE).build())
            .build();
    Tracer tracer = provider.get(Peers.NAME);
    return new ExportSides(
        sdkSpan(path, work, tracer), () -> provider.forceFlush().join(10, SECONDS), sent::get);
  }

  private static ExportSides brave(Work work, String endpoint) {
    InMemoryReporterMetrics metrics = new InMemoryReporterMetrics();
    AsyncZipkinSpanHandler handler =
        AsyncZipkinSpanHandler.newBuilder(
                (zipkin2.reporter.BytesMessageSender)
                    URLConnectionSender.newBuilder()
                        .endpoint(endpoint + "/api/v2/spans")
                        .encoding(Encoding.PROTO3)
                        .compressionEnabled(false)
                        .build())
            .metrics(metrics)
            .queuedMaxSpans(QUEUE)
            .messageTimeout(0, SECONDS)
            .build();
    brave.Tracer tracer =
        Tracing.newBuilder().traceId128Bit(true).addSpanHandler(handler).build().tracer();
    return new ExportSides(
        () ->
            tracer
                .nextSpan()
                .name("request")
                .tag("method", work.method)
                .tag("path", work.path)
                .tag("status", Integer.toString(work.status))
                .tag("bytes", Integer.toString(work.bytes))
                .start()
                .finish(),
        handler::flush,
        () -> metrics.spans() - metrics.spansDropped() - metrics.queuedSpans());
  }

  @Override
  public void burst(int count) {
    for (int i = 0; i < count; i++) {
      call.run();
    }
    calls += count;
    flush.run();
    // A peer's flush may return before its queue is empty.
    for (int attempt = 0; attempt < 10_000 && delivered.getAsLong() < calls; attempt++) {
      LockSupport.parkNanos(200_000);
      flush.run();
    }
  }

  @Override
  public long arrived() {
    return delivered.getAsLong();
  }
}
