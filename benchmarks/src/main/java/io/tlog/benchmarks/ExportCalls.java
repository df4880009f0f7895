package io.tlog.benchmarks;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.exporter.internal.marshal.Marshaler;
import io.opentelemetry.exporter.internal.otlp.logs.LowAllocationLogsRequestMarshaler;
import io.opentelemetry.exporter.internal.otlp.traces.LowAllocationTraceRequestMarshaler;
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
import io.tlog.RootLogger;
import io.tlog.Tlog;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * From the call to the bytes of an OTLP request. Each batch is waited for, so that neither queue
 * drops.
 */
@State(Scope.Thread)
@OperationsPerInvocation(ExportCalls.BATCH)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class ExportCalls {
  static final int BATCH = 8192;
  private final ByteArrayOutputStream request = new ByteArrayOutputStream();
  private final AtomicLong exported = new AtomicLong();
  private RootLogger root;
  private Logger log;
  private OpenTelemetrySdk sdk;
  private Path spool;
  private long calls;

  @Setup
  public void open(BenchmarkParams run) throws IOException {
    spool = Files.createTempDirectory("tlog-benchmark");
    root =
        Tlog.builder()
            .sink(UnsentExport.open(run.getBenchmark().contains("Spool") ? spool : null))
            .build();
    log = root.named(Peers.NAME);
    sdk =
        OpenTelemetrySdk.builder()
            .setTracerProvider(
                SdkTracerProvider.builder()
                    .addSpanProcessor(
                        BatchSpanProcessor.builder(new Spans()).setMaxQueueSize(2 * BATCH).build())
                    .build())
            .setLoggerProvider(
                SdkLoggerProvider.builder()
                    .addLogRecordProcessor(
                        BatchLogRecordProcessor.builder(new Logs())
                            .setMaxQueueSize(2 * BATCH)
                            .build())
                    .build())
            .build();
  }

  @TearDown
  public void check() throws IOException {
    sdk.close();
    root.flush();
    Work.check(calls, exported.get() + root.counters().getOrDefault("otlp.delivered", 0L));
    root.close();
    Files.delete(spool);
  }

  @Benchmark
  public void log(Work work) {
    for (int i = 0; i < BATCH; i++) {
      work.typed(log);
    }
    calls += BATCH;
    root.flush();
  }

  @Benchmark
  public void logToSpool(Work work) {
    log(work);
  }

  @Benchmark
  public void span(Work work) {
    for (int i = 0; i < BATCH; i++) {
      work.span(log).close();
    }
    calls += BATCH;
    root.flush();
  }

  @Benchmark
  public void sdkLog(Work work) {
    var logger = sdk.getLogsBridge().get(Peers.NAME);
    for (int i = 0; i < BATCH; i++) {
      work.otel(logger);
    }
    calls += BATCH;
    awaitSdk(sdk.getSdkLoggerProvider()::forceFlush);
  }

  @Benchmark
  public void sdkSpan(Work work) {
    Tracer tracer = sdk.getTracer(Peers.NAME);
    for (int i = 0; i < BATCH; i++) {
      work.span(tracer).end();
    }
    calls += BATCH;
    awaitSdk(sdk.getSdkTracerProvider()::forceFlush);
  }

  /** The SDK's flush may return before its queue is empty. */
  private void awaitSdk(Supplier<CompletableResultCode> flush) {
    for (int attempt = 0; attempt < 10_000 && exported.get() < calls; attempt++) {
      LockSupport.parkNanos(attempt == 0 ? 0 : 200_000);
      flush.get().join(10, SECONDS);
    }
  }

  /** What the two exporters share. */
  public abstract class Marshalling {
    CompletableResultCode write(Marshaler marshaler, int records) {
      request.reset();
      try {
        marshaler.writeBinaryTo(request);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      exported.addAndGet(records);
      return flush();
    }

    public CompletableResultCode flush() {
      return CompletableResultCode.ofSuccess();
    }

    public CompletableResultCode shutdown() {
      return flush();
    }
  }

  private final class Spans extends Marshalling implements SpanExporter {
    private final LowAllocationTraceRequestMarshaler marshaler =
        new LowAllocationTraceRequestMarshaler();

    @Override
    public CompletableResultCode export(Collection<SpanData> spans) {
      marshaler.reset();
      marshaler.initialize(spans);
      return write(marshaler, spans.size());
    }
  }

  private final class Logs extends Marshalling implements LogRecordExporter {
    private final LowAllocationLogsRequestMarshaler marshaler =
        new LowAllocationLogsRequestMarshaler();

    @Override
    public CompletableResultCode export(Collection<LogRecordData> logs) {
      marshaler.reset();
      marshaler.initialize(logs);
      return write(marshaler, logs.size());
    }
  }
}
