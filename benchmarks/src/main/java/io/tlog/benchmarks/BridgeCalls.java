package io.tlog.benchmarks;

import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.spi.NonLoggingSink;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.infra.BenchmarkParams;

/**
 * One span into an SDK that only counts it. Both sides make it current, and tlog also encodes its
 * own two events.
 */
@State(Scope.Thread)
public class BridgeCalls {
  private long calls;
  private long ended;
  private long events;
  private final OpenTelemetrySdk sdk =
      OpenTelemetrySdk.builder()
          .setTracerProvider(
              SdkTracerProvider.builder()
                  .addSpanProcessor(
                      new SpanProcessor() {
                        @Override
                        public void onStart(
                            io.opentelemetry.context.Context parent, ReadWriteSpan span) {}

                        @Override
                        public boolean isStartRequired() {
                          return false;
                        }

                        @Override
                        public void onEnd(ReadableSpan span) {
                          ended++;
                        }

                        @Override
                        public boolean isEndRequired() {
                          return true;
                        }
                      })
                  .build())
          .build();
  private final Tracer tracer = sdk.getTracer(Peers.NAME);
  private final Logger log =
      Tlog.builder()
          .sink((NonLoggingSink) (event, offset, length) -> events++)
          .build()
          .named(Peers.NAME);

  @Setup
  public void install(BenchmarkParams run) {
    if (!run.getBenchmark().endsWith("alone")) {
      OtelBridge.install(sdk, LogsMode.BOTH, log);
    }
  }

  @TearDown
  public void check(BenchmarkParams run) {
    if (!run.getBenchmark().endsWith("alone")) {
      Work.check(calls, ended);
    }
    if (!run.getBenchmark().endsWith("api")) {
      Work.check(2 * calls, events);
    }
  }

  /** The two events with no host, which is the least that the bridge adds to the API's time. */
  @Benchmark
  public void alone(Work work) {
    bridge(work);
  }

  @Benchmark
  public void bridge(Work work) {
    calls++;
    work.span(log).close();
  }

  @Benchmark
  public void api(Work work) {
    var span = work.span(tracer);
    try (var scope = span.makeCurrent()) {
      calls++;
    }
    span.end();
  }
}
