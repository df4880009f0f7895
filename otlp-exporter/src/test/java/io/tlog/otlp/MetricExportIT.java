package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.tuple;

import io.opentelemetry.proto.metrics.v1.ExponentialHistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentSelector;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.View;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.tlog.Metric;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.internal.support.EventClock;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MetricExportIT {
  private Backend backend;
  @TempDir Path folder;

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(Protocol.HTTP);
  }

  @AfterEach
  void stop() {
    backend.close();
  }

  private RootLogger open(String variable, String value) {
    return Tlog.builder()
        .sink(
            OtlpSink.builder(Map.of(variable, value))
                .endpoint(backend.url())
                .protocol("http/protobuf")
                .build())
        .build();
  }

  private List<NumberDataPoint> sums() {
    return backend.metrics().stream()
        .flatMap(metric -> metric.getSum().getDataPointsList().stream())
        .toList();
  }

  static final class Observes {
    public static void main(String[] arguments) throws InterruptedException {
      Tlog.counter("orders", "").observe(7);
      Tlog.gauge("depth", "").observe(3);
      if (arguments.length > 0) {
        Thread.sleep(Long.parseLong(arguments[0])); // Values older than a second must be safe.
        Runtime.getRuntime().halt(0);
      }
    }
  }

  @Test
  void replicasWriteSeriesOfTheirOwn() throws Exception {
    for (int replica = 0; replica < 2; replica++) {
      Child.of(Observes.class)
          .env("TLOG_OUTPUT", backend.destination())
          .env("OTEL_SERVICE_NAME", "shop")
          .run();
    }
    assertThat(backend.resourceMetrics())
        .extracting(
            from -> Otlp.toMap(from.getResource().getAttributesList()).get("service.instance.id"))
        .hasSize(2)
        .doesNotHaveDuplicates()
        .doesNotContainNull();
  }

  @Test
  void killedProcessLeavesItsTotalsOnceAndUnderItsOwnTime() throws Exception {
    Child.of(Observes.class, 2500)
        .env("TLOG_OUTPUT", backend.destination())
        .env("TLOG_SPOOL", folder)
        .run();
    long killedAt = EventClock.SYSTEM.now();
    assertThat(backend.metrics()).isEmpty();
    try (RootLogger log =
        Tlog.builder().output(backend.destination() + "&spool=" + folder).build()) {
      for (int i = 0; i < 3; i++) {
        log.summary("alive", "").observe(1);
        Books.settled(log);
      }
    }
    assertThat(sums()).extracting(NumberDataPoint::getAsDouble).containsExactly(7.0);
    assertThat(backend.metrics())
        .filteredOn(metric -> metric.getName().equals("depth"))
        .singleElement()
        .satisfies(
            gauge ->
                assertThat(gauge.getGauge().getDataPoints(0).getTimeUnixNano())
                    .isLessThan(killedAt));
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void backlogOfPointsGoesInOrderOneRequestAtATime() {
    AtomicInteger inFlight = new AtomicInteger();
    AtomicInteger most = new AtomicInteger();
    try (RootLogger log =
        Tlog.builder().output(backend.destination() + "&maxrequest=4KB").build()) {
      backend.answer(request -> Reply.UNAVAILABLE);
      for (int round = 0; round < 3; round++) {
        IntStream.range(0, 100).forEach(i -> log.counter("hits", "").observe(1, "user", i));
        assertThat(log.flush(Duration.ofMillis(100))).isFalse();
      }
      backend.answer(
          request -> {
            most.accumulateAndGet(inFlight.incrementAndGet(), Math::max);
            LockSupport.parkNanos(20_000_000);
            inFlight.decrementAndGet();
            return Reply.OK;
          });
      Books.settled(log);
    }
    assertThat(most).hasValue(1);
    assertThat(sums())
        .extracting(NumberDataPoint::getTimeUnixNano)
        .hasSizeGreaterThanOrEqualTo(200)
        .isSorted();
    assertThat(sums().get(sums().size() - 1).getAsDouble()).isEqualTo(3);
  }

  @Test
  void totalIsRightThoughTheQueueWasFull() {
    backend.answer(request -> Reply.UNAVAILABLE);
    try (RootLogger log =
        Tlog.builder().output(backend.destination() + "&queue=1MB&logs=records").build()) {
      for (int i = 0; i < 5000; i++) {
        log.info("m", "ballast", "x".repeat(1000));
        log.counter("hits", "").observe(1);
        if (i % 500 == 0) {
          log.flush(Duration.ZERO);
        }
      }
      backend.answer(request -> Reply.OK);
      assertThat(Books.settled(log).get("otlp.dropped.queue_full")).isPositive();
    }
    assertThat(sums().get(sums().size() - 1).getAsDouble()).isEqualTo(5000);
  }

  @Test
  void deltasAddUpWhileThreadsRecordAndCollectionsRun() {
    try (RootLogger log = open("OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE", "delta")) {
      Metric counter = log.counter("counter", "");
      Metric summary = log.summary("summary", "");
      CompletableFuture<?> work =
          CompletableFuture.runAsync(
              () ->
                  IntStream.range(0, 2_000_000)
                      .parallel()
                      .forEach(
                          i -> {
                            counter.observe(i % 2 == 0 ? 1 : 0.5);
                            summary.observe(2);
                          }));
      while (!work.isDone()) {
        log.flush();
      }
    }
    assertThat(sums().stream().mapToDouble(NumberDataPoint::getAsDouble).sum())
        .isEqualTo(1_500_000);
    assertThat(
            backend.metrics().stream()
                .flatMap(metric -> metric.getHistogram().getDataPointsList().stream())
                .mapToLong(point -> point.getBucketCounts(1))
                .sum())
        .isEqualTo(2_000_000);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4})
  void exponentialBucketsAreTheSdks(long seed) {
    InMemoryMetricReader reader = InMemoryMetricReader.create();
    var oracle =
        SdkMeterProvider.builder()
            .registerMetricReader(reader)
            .registerView(
                InstrumentSelector.builder().setName("*").build(),
                View.builder()
                    .setAggregation(Aggregation.base2ExponentialBucketHistogram())
                    .build())
            .build()
            .get("oracle")
            .histogramBuilder("summary")
            .build();
    Random random = new Random(seed);
    try (RootLogger log =
        open(
            "OTEL_EXPORTER_OTLP_METRICS_DEFAULT_HISTOGRAM_AGGREGATION",
            "base2_exponential_bucket_histogram")) {
      for (int i = 0; i < 300; i++) {
        double value =
            i % 50 == 0
                ? i / 50.0
                : Math.exp(random.nextGaussian() * (double) (seed * seed) * i / 300);
        log.summary("summary", "").observe(value);
        oracle.record(value);
        if (i % 100 == 0) {
          log.flush();
        }
      }
    }
    var expected =
        reader
            .collectAllMetrics()
            .iterator()
            .next()
            .getExponentialHistogramData()
            .getPoints()
            .iterator()
            .next();
    ExponentialHistogramDataPoint actual =
        backend
            .metrics()
            .get(backend.metrics().size() - 1)
            .getExponentialHistogram()
            .getDataPoints(0);
    assertThat(
            List.of(
                actual.getScale(),
                actual.getZeroCount(),
                actual.getPositive().getOffset(),
                actual.getPositive().getBucketCountsList()))
        .containsExactly(
            expected.getScale(),
            expected.getZeroCount(),
            expected.getPositiveBuckets().getOffset(),
            expected.getPositiveBuckets().getBucketCounts());
  }

  @ParameterizedTest
  @CsvSource({"always_on, 2", "trace_based, 1", "always_off, 0"})
  void exemplarsFollowTheFilter(String filter, int expected) {
    try (RootLogger log = open("OTEL_METRICS_EXEMPLAR_FILTER", filter)) {
      log.summary("summary", "").observe(1);
      log.run("span", span -> log.summary("summary", "").observe(100));
    }
    assertThat(backend.metrics().get(0).getHistogram().getDataPoints(0).getExemplarsList())
        .hasSize(expected);
  }

  static final class Hot {
    public static void main(String[] arguments) {
      IntStream.range(0, 1_000_000).forEach(i -> Tlog.counter("hot", "").observe(1));
    }
  }

  @Test
  void hotCounterDoesNotFloodTheConsoleBesideOtlp() throws Exception {
    assertThat(
            Child.of(Hot.class).env("TLOG_OUTPUT", "stderr," + backend.destination()).run().err())
        .hasLineCount(1);
    assertThat(sums()).extracting(NumberDataPoint::getAsDouble).containsExactly(1_000_000.0);
  }

  static final class Reconfigures {
    public static void main(String[] arguments) {
      Tlog.configure(arguments[0]);
      io.tlog.Metric counter = Tlog.counter("counter", "");
      IntStream.range(0, 200).forEach(i -> counter.observe(1));
      Tlog.upDownCounter("level", "").observe(50);
      Tlog.configure(arguments[0] + "&compression=gzip");
      counter.observe(3);
      Tlog.upDownCounter("level", "").observe(-10);
    }
  }

  @Test
  void acrossAChangeEachValueCountsOnceAndAnUpDownCounterKeepsItsLevel() throws Exception {
    Child.of(Reconfigures.class, backend.destination()).run();
    assertThat(sums())
        .extracting(NumberDataPoint::getAsDouble)
        .containsOnly(200.0, 3.0, 50.0, 40.0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"cumulative", "delta"})
  void valuesFromAFileLandOnTheirOwnTimeAndADeadGaugeEnds(String temporality) throws IOException {
    Instant yesterday = Instant.now().minus(Duration.ofDays(1));
    long first = ChronoUnit.NANOS.between(Instant.EPOCH, yesterday);
    try (Sink shipped =
        OtlpSink.builder(Map.of("OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE", temporality))
            .endpoint(backend.url())
            .protocol("http/protobuf")
            .build()) {
      for (int seconds : List.of(0, 30, 60, 90, 3600)) {
        // Not the sink itself, which would be given totals.
        Sink file = (event, offset, length) -> shipped.write(event, offset, length);
        try (RootLogger log =
            Tlog.builder()
                .clock(Clock.fixed(yesterday.plusSeconds(seconds), ZoneOffset.UTC))
                .sink(file)
                .build()) {
          log.counter("orders", "").observe(1);
          if (seconds == 0) {
            log.gauge("depth", "").observe(7);
          }
        }
      }
      assertThat(shipped.flush(Duration.ofSeconds(30))).isTrue();
      assertThat(shipped.counters())
          .contains(
              entry("otlp.aggregated", 6L), entry("otlp.delivered", 4L), entry("otlp.queued", 0L));
    }

    assertThat(sums())
        .extracting(
            point -> (point.getStartTimeUnixNano() - first) / 1e9,
            point -> (point.getTimeUnixNano() - first) / 1e9,
            NumberDataPoint::getAsDouble)
        .containsExactlyElementsOf(
            temporality.equals("delta")
                ? List.of(tuple(0.0, 30.0, 2.0), tuple(30.0, 90.0, 2.0), tuple(90.0, 3600.0, 1.0))
                : List.of(tuple(0.0, 30.0, 2.0), tuple(0.0, 90.0, 4.0), tuple(0.0, 3600.0, 5.0)));
    assertThat(backend.metrics())
        .flatExtracting(metric -> metric.getGauge().getDataPointsList())
        .extracting(NumberDataPoint::getTimeUnixNano)
        .containsExactly(first);
  }

  @Test
  void hotBoundCounterStillRefusesAndFindsAnExemplarAfterEachCollection() {
    try (RootLogger log = Tlog.builder().output(backend.destination()).build()) {
      io.tlog.Metric bound = log.counter("counter", "").with("method", "GET");
      for (int collection = 0; collection < 2; collection++) {
        log.run("span", span -> bound.observe(1));
        IntStream.range(0, 1000).forEach(i -> bound.observe(1));
        List.of(0.5, -1.0, 4e9).forEach(bound::observe);
        assertThat(log.flush()).isTrue();
      }
      assertThat(log.counters()).containsEntry("metrics.refused", 2L);
    }
    assertThat(sums())
        .extracting(NumberDataPoint::getAsDouble, NumberDataPoint::getExemplarsCount)
        .containsExactly(tuple(4e9 + 1001.5, 1), tuple(8e9 + 2003, 1));
  }
}
