package io.tlog.benchmarks;

import static java.util.concurrent.TimeUnit.SECONDS;

import brave.Tracing;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.otel.TlogSpanProcessor;
import java.util.Collection;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import zipkin2.reporter.Encoding;
import zipkin2.reporter.InMemoryReporterMetrics;
import zipkin2.reporter.brave.AsyncZipkinSpanHandler;
import zipkin2.reporter.urlconnection.URLConnectionSender;

/**
 * A span with four attributes, sent as protobuf over HTTP. The spans come in bursts that are each
 * waited for, so that no queue drops any.
 */
final class TracingSides implements ServicesTable.Subject {
  private static final int BURST = 8000;

  private final Runnable span;
  private final Runnable flush;
  private final LongSupplier delivered;
  private long calls;

  private TracingSides(Runnable span, Runnable flush, LongSupplier delivered) {
    this.span = span;
    this.flush = flush;
    this.delivered = delivered;
  }

  static TracingSides open(ServicePath path, ServicePath.Side side, String endpoint) {
    Work work = new Work();
    if (side != ServicePath.Side.TLOG) {
      return side == ServicePath.Side.SDK ? sdk(work, endpoint) : brave(work, endpoint);
    }
    RootLogger root =
        Tlog.builder().output("otlp?protocol=http/protobuf&endpoint=" + endpoint).build();
    Logger log = root.named(Peers.NAME);
    Tracer tracer =
        SdkTracerProvider.builder()
            .addSpanProcessor(TlogSpanProcessor.create(root))
            .build()
            .get(Peers.NAME);
    return new TracingSides(
        path == ServicePath.SPAN ? () -> work.span(log).close() : () -> work.span(tracer).end(),
        root::flush,
        () -> root.counters().getOrDefault("otlp.delivered", 0L));
  }

  private static TracingSides sdk(Work work, String endpoint) {
    SpanExporter http = OtlpHttpSpanExporter.builder().setEndpoint(endpoint + "/v1/traces").build();
    AtomicLong sent = new AtomicLong();
    SpanExporter counted =
        new SpanExporter() {
          @Override
          public CompletableResultCode export(Collection<SpanData> spans) {
            int count = spans.size();
            CompletableResultCode result = http.export(spans);
            return result.whenComplete(() -> sent.addAndGet(result.isSuccess() ? count : 0));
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
    SdkTracerProvider provider =
        SdkTracerProvider.builder()
            .addSpanProcessor(
                BatchSpanProcessor.builder(counted).setMaxQueueSize(2 * BURST).build())
            .build();
    Tracer tracer = provider.get(Peers.NAME);
    return new TracingSides(
        () -> work.span(tracer).end(), () -> provider.forceFlush().join(10, SECONDS), sent::get);
  }

  private static TracingSides brave(Work work, String endpoint) {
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
            .queuedMaxSpans(2 * BURST)
            .messageTimeout(0, SECONDS)
            .build();
    brave.Tracer tracer =
        Tracing.newBuilder().traceId128Bit(true).addSpanHandler(handler).build().tracer();
    return new TracingSides(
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
  public void round(int count) {
    for (int i = 1; i <= count; i++) {
      span.run();
      calls++;
      // A peer's flush may return before its queue is empty.
      for (int attempt = 0;
          i % BURST == 0 && attempt < 10_000 && (attempt == 0 || delivered.getAsLong() < calls);
          attempt++) {
        LockSupport.parkNanos(attempt == 0 ? 0 : 200_000);
        flush.run();
      }
    }
  }

  @Override
  public long arrived() {
    return delivered.getAsLong();
  }
}
