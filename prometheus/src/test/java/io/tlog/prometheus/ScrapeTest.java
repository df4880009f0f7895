package io.tlog.prometheus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.tlog.Metric;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Project;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ScrapeTest {
  private final StandardError err = new StandardError();
  private int port;
  private RootLogger log;

  @BeforeEach
  void start() throws IOException {
    port = Project.freePort();
    log = Tlog.builder().output("prometheus://127.0.0.1:" + port).build();
  }

  @AfterEach
  void stop() {
    log.close();
    err.close();
  }

  private String page(String accept) throws Exception {
    HttpResponse<String> response =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/metrics"))
                    .header("Accept", accept)
                    .build(),
                HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(200);
    return response.body();
  }

  /** Returns each sample's value by its name and labels, and fails on one that comes twice. */
  private Map<String, Double> samples() throws Exception {
    return page("text/plain")
        .lines()
        .filter(line -> !line.startsWith("#") && !line.startsWith("target_info{service"))
        .map(
            line ->
                line.replaceAll(",?otel_scope_name=\"io.tlog\"", "")
                    .replace("{,", "{")
                    .replace("{}", ""))
        .collect(
            Collectors.toMap(
                line -> line.substring(0, line.lastIndexOf(' ')),
                line -> Double.valueOf(line.substring(line.lastIndexOf(' ')))));
  }

  @Test
  void hotCounterIsExactThoughItIsScrapedMeanwhile() throws Exception {
    Metric requests = log.counter("requests", "");
    Runnable work =
        () -> IntStream.range(0, 5_000_000).forEach(i -> requests.observe(1, "method", "GET"));
    CompletableFuture<Void> both =
        CompletableFuture.allOf(CompletableFuture.runAsync(work), CompletableFuture.runAsync(work));
    List<Double> seen = new ArrayList<>();
    while (!both.isDone()) {
      seen.addAll(samples().values());
    }
    assertThat(seen).isSorted();
    assertThat(samples()).containsOnly(entry("requests_total{method=\"GET\"}", 1e7));
  }

  @Test
  void secondsFallInFiveBuckets() throws Exception {
    List.of(0.002, 0.02, 0.2, 0.9, 3.0).forEach(log.summary("latency", "").unit("s")::observe);
    assertThat(samples())
        .contains(
            entry("latency_seconds_bucket{le=\"0.005\"}", 1.0),
                entry("latency_seconds_bucket{le=\"0.025\"}", 2.0),
            entry("latency_seconds_bucket{le=\"0.25\"}", 3.0),
                entry("latency_seconds_bucket{le=\"1.0\"}", 4.0),
            entry("latency_seconds_bucket{le=\"5.0\"}", 5.0), entry("latency_seconds_count", 5.0));
  }

  @Test
  void twoHelpTextsOrSpellingsOfALabelLoseNoValue() throws Exception {
    log.counter("req", "One").observe(1, "status", 200);
    log.counter("req", "Two").observe(2, "status", "200");
    log.named("other").counter("req", "Three").observe(4);
    log.counter("req_total", "Four").observe(8, "status", 500);
    assertThat(samples())
        .containsOnly(
            entry("req_total{status=\"200\"}", 3.0),
            entry("req_total{otel_scope_name=\"other\"}", 4.0),
            entry("req_total{status=\"500\"}", 8.0));
    assertThat(err.text()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"points", "values"})
  void namesThatPrometheusCannotTellApartAreNumbered(String form) throws Exception {
    log.close();
    log = Tlog.builder().output("prometheus://127.0.0.1:" + port + "?metrics=" + form).build();
    log.counter(form, "").observe(101);
    log.counter(form + "_total", "").observe(102);
    log.gauge(form, "").observe(103);
    log.summary("size", "").unit("By").observe(104, "le", "x");
    log.gauge("size_bytes_sum", "").observe(105);
    log.counter("size.bytes", "").observe(106);
    log.gauge("target", "").observe(107);
    log.gauge("target_info", "").observe(108);
    log.gauge("depth", "").observe(109, "a.b", 1);
    log.gauge("depth", "").observe(110, "a_b", 1);
    log.gauge("depth", "").observe(111, "__name__", "x", "", "y", "9", "z", "otel_scope_name", "n");
    log.gauge("depth", "").observe(112);
    log.gauge("depth", "").observe(113, "empty", "");

    Map<String, Double> first = samples();
    assertThat(first.values().stream().filter(value -> value > 100))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.rangeClosed(101, 113).asDoubleStream().boxed().toList());
    assertThat(first.keySet().stream().map(sample -> sample.replace("{empty=\"\"}", "")))
        .doesNotHaveDuplicates();
    assertThat(samples()).isEqualTo(first);
    assertThat(page("application/openmetrics-text")).endsWith("# EOF\n");
    assertThat(err.text()).contains("so it is served as");
  }

  @Test
  void metricsPastTheLimitAreAddedUpTogetherAndCounted() throws Exception {
    IntStream.range(0, 60_000)
        .forEach(i -> log.named("session." + i).counter("hits", "").observe(1));
    Collection<Double> values = samples().values();
    assertThat(values).hasSize(2001);
    assertThat(values.stream().mapToDouble(Double::doubleValue).sum()).isEqualTo(60_000);
    assertThat(log.counters()).containsEntry("metrics.overflowed", 58_000L);
  }

  @Test
  void valueThatWouldSpoilATotalIsRefusedAndCounted() throws Exception {
    List.of(2.0, Double.NaN, Double.POSITIVE_INFINITY, -1.0).forEach(log.counter("n", "")::observe);
    assertThat(samples()).containsOnly(entry("n_total", 2.0));
    assertThat(log.counters()).containsEntry("metrics.refused", 3L);
  }

  @Test
  void watchedValueIsReadAtEachScrapeUntilItIsClosed() throws Exception {
    AtomicInteger length = new AtomicInteger();
    try (Metric.Watch watch = log.upDownCounter("queue", "").watch(length::incrementAndGet)) {
      assertThat(List.of(samples(), samples()))
          .containsExactly(Map.of("queue", 1.0), Map.of("queue", 2.0));
    }
    assertThat(samples()).isEmpty();
  }

  @Test
  void exemplarLinksToTheTrace() throws Exception {
    try (Span span = log.start("checkout")) {
      log.summary("size", "").observe(3);
      assertThat(page("application/openmetrics-text"))
          .containsPattern("size_bucket.* # .*trace_id=\"" + span.context().traceId());
    }
  }
}
