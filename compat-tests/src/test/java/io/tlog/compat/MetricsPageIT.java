package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;

/** The page's figures, in the real Chromium. */
class MetricsPageIT {
  private static final String CASES = "../cli/src/test/resources/cases/";

  @TempDir static Path folder;
  private static Browser page;
  private static String cases;
  private static String recorded;

  @BeforeAll
  static void start() throws Exception {
    Path file = folder.resolve("recorded.tlog");
    for (String service : List.of("bank", "shop")) {
      try (RootLogger log =
          Tlog.builder().output(file.toString()).labels("service", service).build()) {
        log.run("GET /health", span -> {});
      }
    }
    try (RootLogger log = Tlog.builder().output(file.toString()).build()) {
      for (int i = 1; i <= 100; i++) {
        log.summary("size", "").observe(i < 100 ? 10 : 5000);
      }
      for (int i = 1; i <= 17; i++) {
        log.counter("hits", "").observe(i, "path", i);
        log.gauge("balance", "").observe(-i, "account", i);
      }
      log.gauge("heap", "").unit("By").observe(1e9);
      log.gauge("rows", "").observe(2e9);
    }
    for (int pid : List.of(100, 200)) {
      try (RootLogger log = Tlog.builder().output(file.toString()).labels("_pid", pid).build()) {
        log.upDownCounter("connections", "").observe(66);
        log.upDownCounter("connections", "").observe(-26);
      }
    }
    recorded = Programs.report(folder.resolve("recorded.html"), file);
    cases =
        Programs.report(
            folder.resolve("cases.html"),
            CASES + "metric-events.jsonl",
            CASES + "metric-instances.jsonl");
    page = new Browser();
  }

  @AfterAll
  static void stop() {
    page.close();
  }

  private static void show(String report, String metric, String more) {
    page.show(report + "#metrics&q=message=" + metric + Browser.encoded(more));
  }

  /** Returns that figure of each series, without the commas between its digits. */
  private static List<String> column(String heading) {
    int column = page.texts("#metrics th").indexOf(heading) + 1;
    return page.texts("#metrics td:nth-child(" + column + ")").stream()
        .map(text -> text.replace(",", ""))
        .toList();
  }

  @ParameterizedTest
  @CsvFileSource(files = CASES + "metric-cases.txt", delimiter = '|')
  void showsWhatStatsGives(String metric, int from, int to, String figure, String values) {
    page.show(
        "%s#metrics&q=message=%s&from=2026-03-01T09:0%d&to=2026-03-01T09:0%d"
            .formatted(cases, metric, from, to));
    assertThat(column(figure)).containsExactlyInAnyOrder(values.split(" ", -1));
  }

  @Test
  void sinceOnTheCommandLineGivesTheRangesFiguresToo() throws Exception {
    String events = CASES + "metric-events.jsonl";
    String since = "--since=2026-03-01T09:02:00Z";
    try (Child ui = Programs.tlog("ui", events, since, "--port=0").start()) {
      for (String address :
          List.of(
              Programs.report(folder.resolve("since.html"), events, since),
              ui.awaitOutput("the page is at (\\S+)\n").group(1))) {
        show(address, "orders", "");
        await().until(() -> column("total"), List.of("345")::equals);
        show(address, "pool.changes", "");
        assertThat(column("last")).containsExactly("40");
      }
    }
  }

  @Test
  void upDownCounterStartsFromZeroInANewProcess() {
    show(recorded, "connections", "");
    assertThat(column("last")).containsExactly("40", "40");
  }

  @Test
  void meanIsThatOfAllValues() {
    show(recorded, "size", "");
    assertThat(column("mean")).containsExactly("59.9");
  }

  @Test
  void seriesSayWhatSetsThemApart() {
    show(cases, "queue", "");
    assertThat(column(""))
        .containsExactlyInAnyOrder(
            "shop _hostname=one _pid=1", "shop _hostname=two _pid=2", "shop _hostname=one _pid=3");
    show(cases, "took", "");
    assertThat(page.texts("#metrics figcaption"))
        .containsExactlyInAnyOrder("took mean over time, in s", "took mean over time, in ms");
    page.show(recorded + "#latency");
    assertThat(page.texts("#latency figcaption"))
        .map(text -> text.substring(0, text.indexOf(" span")))
        .containsExactly("GET /health bank · 1", "GET /health shop · 1");
  }

  @Test
  void largestSeriesAreDrawn() {
    show(recorded, "hits", "");
    assertThat(column("total")).hasSize(16).contains("17").doesNotContain("1");
    assertThat(page.one("#metrics").getText()).contains("and 1 smaller series");
    show(recorded, "balance", "");
    assertThat(column("last")).hasSize(16).contains("-17").doesNotContain("-1");
  }

  @Test
  void axisOfBytesHasUnitsOfBytes() {
    page.open(recorded + "#logs");
    page.driver.executeScript(
        "window.painted = []; CanvasRenderingContext2D.prototype.fillText = text => painted.push(text)");
    show(recorded, "heap", "");
    show(recorded, "rows", "");
    assertThat(String.valueOf(page.driver.executeScript("return painted.join('|')")))
        .contains("0 B|500 MB|1 GB|", "|0|500M|1G|1.5G|2G|");
  }

  @Test
  void agentsLevelsAreNotAddedUpAcrossARestart() throws Exception {
    Path file = folder.resolve("agent.tlog");
    for (int run = 0; run < 2; run++) {
      AgentService.underAgent()
          .jvm(AgentService.extension())
          .env("OTEL_TRACES_EXPORTER", "none")
          .env("OTEL_METRICS_EXPORTER", "tlog")
          .env("OTEL_METRIC_EXPORT_INTERVAL", 200)
          // The agent starts much sooner with only these.
          .env("OTEL_INSTRUMENTATION_COMMON_DEFAULT_ENABLED", false)
          .env("OTEL_INSTRUMENTATION_RUNTIME_TELEMETRY_ENABLED", true)
          .env("OTEL_INSTRUMENTATION_JAVA_HTTP_SERVER_ENABLED", true)
          .env("TLOG_OUTPUT", file)
          .run();
    }
    // For each process and pool, the last value that the agent wrote.
    Map<List<Object>, String> used = new HashMap<>();
    int points = 0;
    for (Event event : EventReader.readAll(file)) {
      if (event.message().equals("jvm.memory.used")) {
        points++;
        used.put(
            List.of(event.labels(), event.fields()),
            Long.toString((long) event.value().orElseThrow()));
      }
    }
    assertThat(points).isGreaterThan(used.size());
    assertThat(used.keySet().stream().map(key -> key.get(0)).distinct()).hasSize(2);

    String report = Programs.report(folder.resolve("agent.html"), file);
    List<String> shown = new ArrayList<>();
    for (String type : List.of("heap", "non_heap")) {
      show(report, "jvm.memory.used", " jvm.memory.type=" + type);
      shown.addAll(column("last"));
    }
    assertThat(shown).containsExactlyInAnyOrderElementsOf(used.values());
    // Each run served one request.
    show(report, "http.server.request.duration", "");
    assertThat(column("count")).containsExactly("2");
  }
}
