package io.tlog.benchmarks;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.DoubleHistogram;
import io.opentelemetry.api.metrics.LongCounter;
import io.opentelemetry.exporter.otlp.metrics.OtlpGrpcMetricExporter;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.prometheus.metrics.core.datapoints.CounterDataPoint;
import io.prometheus.metrics.core.metrics.Counter;
import io.tlog.Metric;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/** One value of one series, which all threads share. tlog and the SDK both export over OTLP. */
@State(Scope.Benchmark)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up.
public class MetricCalls {
  private static final AttributeKey<String> METHOD = AttributeKey.stringKey("method");
  private static final Attributes GET = Attributes.of(METHOD, "GET");

  private final Queue<Worker> workers = new ConcurrentLinkedQueue<>();
  private Backend backend;
  private RootLogger log;
  private OpenTelemetrySdk sdk;
  private Metric counter;
  private Metric boundCounter;
  private Metric boundSummary;
  private LongCounter sdkCounter;
  private DoubleHistogram sdkHistogram;
  private CounterDataPoint prometheusCounter;

  @State(Scope.Thread)
  public static class Worker {
    String method = "GET";
    long calls;

    @Setup
    public void join(MetricCalls all) {
      all.workers.add(this);
    }

    /** Spreads over the default buckets, which both sides share. */
    double nextValue() {
      return (double) (calls++ & 1023);
    }
  }

  @Setup
  public void open() throws IOException {
    Peers.silenceLogback();
    backend = new Backend(Protocol.GRPC);
    log = Tlog.builder().output(backend.destination()).build();
    counter = log.counter("requests", "");
    boundCounter = counter.with("method", "GET");
    boundSummary = log.summary("latency", "").with("method", "GET");

    sdk =
        OpenTelemetrySdk.builder()
            .setMeterProvider(
                SdkMeterProvider.builder()
                    .registerMetricReader(
                        PeriodicMetricReader.create(
                            OtlpGrpcMetricExporter.builder().setEndpoint(backend.url()).build()))
                    .build())
            .build();
    sdkCounter = sdk.getMeter(Peers.NAME).counterBuilder("requests").build();
    sdkHistogram = sdk.getMeter(Peers.NAME).histogramBuilder("latency").build();

    prometheusCounter =
        Counter.builder().name("requests").labelNames("method").build().labelValues("GET");
  }

  @TearDown
  public void check() {
    log.close();
    sdk.close();
    long exported =
        backend.metrics().stream()
            .mapToLong(
                metric ->
                    metric.hasHistogram()
                        ? metric.getHistogram().getDataPoints(0).getCount()
                        : metric.getSum().getDataPoints(0).getAsInt()
                            + (long) metric.getSum().getDataPoints(0).getAsDouble())
            .max()
            .orElse(prometheusCounter.getLongValue());
    backend.close();
    Work.check(workers.stream().mapToLong(worker -> worker.calls).sum(), exported);
  }

  @Benchmark
  public void counter(Worker worker) {
    worker.calls++;
    counter.observe(1, "method", worker.method);
  }

  @Benchmark
  public void sdkCounter(Worker worker) {
    worker.calls++;
    sdkCounter.add(1, Attributes.of(METHOD, worker.method));
  }

  @Benchmark
  public void boundCounter(Worker worker) {
    worker.calls++;
    boundCounter.observe(1);
  }

  @Benchmark
  public void prometheusCounter(Worker worker) {
    worker.calls++;
    prometheusCounter.inc();
  }

  @Benchmark
  public void boundSummary(Worker worker) {
    boundSummary.observe(worker.nextValue());
  }

  @Benchmark
  public void sdkHistogram(Worker worker) {
    sdkHistogram.record(worker.nextValue(), GET);
  }
}
