package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.tlog.Metric;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.testing.Allocation;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** What a backend gets of tlog's metrics, through the OTLP sink and through the bridge. */
@ParameterizedClass
@ValueSource(strings = {"otlp", "bridge"})
class MetricsContractTest {
  private final boolean bridged;
  private final StandardError err = new StandardError();
  private Backend backend;
  private RootLogger log;
  private OpenTelemetrySdk sdk;

  MetricsContractTest(String route) {
    bridged = route.equals("bridge");
  }

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(Protocol.HTTP);
    log = Tlog.builder().output(bridged ? "discard?only=spans" : backend.destination()).build();
    if (bridged) {
      OfficialSdk official =
          new OfficialSdk(backend, io.opentelemetry.sdk.resources.Resource.empty());
      official.metrics.registerMetricReader(PeriodicMetricReader.create(official.metricExporter));
      sdk = official.build();
      OtelBridge.install(sdk, LogsMode.BOTH, log);
    }
  }

  @AfterEach
  void stop() {
    if (bridged) {
      sdk.close();
    }
    log.close();
    backend.close();
    err.close();
  }

  private List<io.opentelemetry.proto.metrics.v1.Metric> collected(String name) {
    int before = backend.metrics().size();
    // The SDK's flush fails while its last export is still being wound up.
    await().pollDelay(Duration.ZERO).until(log::flush);
    return backend.metrics().stream()
        .skip(before)
        .filter(metric -> metric.getName().equals(name))
        .toList();
  }

  private List<NumberDataPoint> sums(String name) {
    return collected(name).stream()
        .flatMap(metric -> metric.getSum().getDataPointsList().stream())
        .toList();
  }

  private HistogramDataPoint histogram(String name) {
    return collected(name).get(0).getHistogram().getDataPoints(0);
  }

  @Test
  void hotCounterIsExactAndCostsNoSpan() {
    Metric requests = log.counter("requests", "");
    Runnable work =
        () -> {
          for (int i = 0; i < 5_000_000; i++) {
            requests.observe(1, "method", "GET");
            if (i % 5000 == 0) {
              log.start("span").close();
            }
          }
        };
    CompletableFuture<Void> other = CompletableFuture.runAsync(work);
    work.run();
    other.join();
    assertThat(sums("requests"))
        .extracting(NumberDataPoint::getAsDouble)
        .containsExactly(10_000_000.0);
    assertThat(backend.spans()).hasSize(2000);
  }

  @Test
  void unitChoosesBucketsUnlessTheyAreGiven() {
    List.of(0.002, 0.02, 0.2, 0.9, 3.0).forEach(log.summary("latency", "").unit("s")::observe);
    assertThat(histogram("latency").getBucketCountsList())
        .filteredOn(count -> count == 1)
        .hasSize(5);
    List.of(100, 10_000, 1_000_000, 100_000_000)
        .forEach(log.summary("size", "").unit("By")::observe);
    assertThat(histogram("size").getBucketCountsList()).filteredOn(count -> count == 1).hasSize(4);
    List.of(1, 2, 3, 9).forEach(log.summary("items", "").buckets(1, 3)::observe);
    HistogramDataPoint items = histogram("items");
    assertThat(
            List.of(
                items.getExplicitBoundsList(),
                items.getBucketCountsList(),
                items.getMin(),
                items.getMax()))
        .containsExactly(List.of(1.0, 3.0), List.of(1L, 2L, 1L), 1.0, 9.0);
  }

  @Test
  void twoHelpTextsOrSpellingsOfALabelAreOneSeries() {
    log.counter("req", "One").observe(1, "status", 200, "path", "/");
    log.counter("req", "Two").with("path", "/").observe(2, "status", "200");
    log.counter("req_total", "").observe(4);
    assertThat(sums("req")).extracting(NumberDataPoint::getAsDouble).containsExactly(3.0);
    assertThat(backend.metrics())
        .filteredOn(metric -> metric.getName().equals("req_total"))
        .singleElement()
        .extracting(metric -> metric.getSum().getDataPoints(0).getAsDouble())
        .isEqualTo(4.0);
  }

  @Test
  void metricsPastTheLimitAreAddedUpTogetherAndCounted() {
    long before = Allocation.liveBytes();
    IntStream.range(0, 60_000)
        .forEach(i -> log.named("session." + i).counter("hits", "").observe(1));
    assertThat(Allocation.liveBytes() - before).isLessThan(16 << 20);
    List<NumberDataPoint> points = sums("hits");
    assertThat(points).hasSize(2001);
    assertThat(points.stream().mapToDouble(NumberDataPoint::getAsDouble).sum()).isEqualTo(60_000);
    assertThat(log.counters()).containsEntry("metrics.overflowed", 58_000L);
  }

  @Test
  void seriesPastTheLimitAreAddedUpTogetherAndCounted() {
    IntStream.range(0, 2000).forEach(i -> log.counter("hits", "").observe(1, "user", i));
    assertThat(log.counters().getOrDefault("metrics.overflowed", 0L)).isZero();
    IntStream.range(2000, 5000).forEach(i -> log.counter("hits", "").observe(1, "user", i));
    List<NumberDataPoint> points = sums("hits");
    // Behind the bridge the SDK's limit applies too, and it counts the overflow as a series.
    assertThat(points)
        .hasSize(bridged ? 2000 : 2001)
        .filteredOn(
            point -> Otlp.toMap(point.getAttributesList()).containsKey("otel.metric.overflow"))
        .extracting(NumberDataPoint::getAsDouble)
        .containsExactly(bridged ? 3001.0 : 3000.0);
    assertThat(log.counters()).containsEntry("metrics.overflowed", 3000L);
  }

  @Test
  void valueThatWouldSpoilATotalIsRefusedAndCounted() {
    for (double value :
        List.of(2.0, Double.NaN, Double.POSITIVE_INFINITY, Double.MAX_VALUE, -1.0)) {
      log.counter("counter", "").observe(value);
      log.summary("summary", "").observe(value);
      log.upDownCounter("level", "").observe(value);
    }
    assertThat(histogram("summary").getSum()).isEqualTo(2);
    assertThat(backend.metrics())
        .filteredOn(metric -> metric.hasSum())
        .extracting(
            metric -> metric.getName(),
            metric -> metric.getSum().getIsMonotonic(),
            metric -> metric.getSum().getDataPoints(0).getAsDouble())
        .containsOnly(tuple("counter", true, 2.0), tuple("level", false, 1.0));
    assertThat(log.counters()).containsEntry("metrics.refused", 11L);
  }

  @Test
  void watchedValueIsReadAtEachCollectionUntilItIsClosed() {
    AtomicInteger length = new AtomicInteger(3);
    try (Metric.Watch watch =
            log.upDownCounter("queue", "").with("name", "mail").watch(length::get);
        Metric.Watch broken =
            log.gauge("broken", "")
                .watch(
                    () -> {
                      throw new IllegalStateException("gone");
                    })) {
      assertThat(sums("queue")).extracting(NumberDataPoint::getAsDouble).containsExactly(3.0);
      length.set(1);
      assertThat(sums("queue"))
          .extracting(NumberDataPoint::getAsDouble, point -> Otlp.toMap(point.getAttributesList()))
          .containsExactly(tuple(1.0, Map.of("name", "mail")));
    }
    log.counter("other", "").observe(1);
    assertThat(sums("queue")).isEmpty();
    assertThat(log.counters().get("metrics.refused")).isPositive();
  }
}
