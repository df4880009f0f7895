package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Point;
import org.openqa.selenium.WebElement;

/** {@code tlog ui} in the real Chromium. */
class LiveViewIT {
  private static final String MARKUP = "</script><img src=x onerror=\"document.title='run'\">";

  private static Browser page;

  @TempDir Path folder;

  @BeforeAll
  static void start() {
    page = new Browser();
  }

  @AfterAll
  static void stop() {
    page.close();
  }

  private static void open(Child ui) throws InterruptedException {
    page.driver.get(ui.awaitOutput("the page is at (\\S+)\n").group(1));
  }

  @Test
  void spanOfTheOfficialExporterAppearsWithinTwoSecondsAndMarkupStaysText() throws Exception {
    try (Child ui =
        Programs.tlog("ui", "--receive", "--port=0", "--grpc-port=0", "--http-port=0").start()) {
      open(ui);
      String endpoint =
          "http://127.0.0.1:" + ui.awaitOutput("HTTP port (\\d+)").group(1) + "/v1/traces";
      try (SdkTracerProvider traces =
          SdkTracerProvider.builder()
              .setResource(Resource.builder().put("service.name", MARKUP).build())
              .addSpanProcessor(
                  SimpleSpanProcessor.create(
                      OtlpHttpSpanExporter.builder().setEndpoint(endpoint).build()))
              .build()) {
        traces
            .get(MARKUP)
            .spanBuilder(MARKUP)
            .setAttribute(MARKUP, MARKUP)
            .startSpan()
            .addEvent(MARKUP)
            .end();
        assertThat(traces.forceFlush().join(30, SECONDS).isSuccess()).isTrue();
        await()
            .atMost(2, SECONDS)
            .until(() -> page.texts("#trace-list b"), List.of(MARKUP)::equals);

        page.one("#waterfall .row").click();
        traces.get("other").spanBuilder("later").startSpan().end();
        await().until(() -> page.texts("#trace-list b"), List.of("later", MARKUP)::equals);
      }
      // The row that was opened outlives the update.
      assertThat(page.texts(".details dt, .details dd")).containsSequence(MARKUP, MARKUP);
      for (String view : List.of("logs", "latency")) {
        page.one("#show-" + view).click();
        assertThat(page.one("#" + view).getText()).contains(MARKUP);
      }
      assertThat(page.all("img")).isEmpty();
      assertThat(page.driver.getTitle()).isEqualTo("tlog");
      ui.terminate();
      await().until(() -> page.one("#notice").getText().contains("does not answer"));
    }
  }

  @Test
  void followsAFileAndShowsASpanWhileItIsOpen() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log = Tlog.builder().output(file.toString()).build();
        Child ui = Programs.tlog("ui", file, "--port=0").start()) {
      open(ui);
      Span span = log.start("hangs");
      await().until(() -> page.texts("#trace-list .line"), List.of("unfinishedhangs")::equals);
      String age = page.texts("#trace-list .age").get(0);
      assertThat(age).matches("≥ [\\d.]+ m?s");
      await().until(() -> !page.texts("#traces .age").contains(age));
      span.fail("no").close();
      await().until(() -> page.texts("#trace-list .line"), List.of("failedhangs")::equals);
      assertThat(page.one("#totals").getText()).isEqualTo("1 trace · 1 span · 0 logs");
      assertThat(page.all(".age")).isEmpty();

      // The trace on show stays through a reload, though another is now the newest.
      log.run("later", later -> {});
      await().until(() -> page.all("#trace-list .row").size() == 2);
      page.driver.navigate().refresh();
      await().until(() -> page.all("#trace-list .row").size() == 2);
      assertThat(page.one("#trace-title").getText()).startsWith("hangs");
    }
  }

  private static void awaitTotals(String part) {
    await().until(() -> page.one("#totals").getText(), totals -> totals.contains(part));
  }

  @Test
  void logsStayInPlaceWhileOneIsOpenOrTheListIsScrolled() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log = Tlog.builder().output(file.toString()).build();
        Child ui = Programs.tlog("ui", file, "--port=0").start()) {
      log.info("wanted");
      open(ui);
      page.one("#show-logs").click();
      await().until(() -> page.all("#log-list .row").size() == 1);
      WebElement row = page.one("#log-list .row");
      row.click();
      Point place = row.getLocation();
      requests(log, 0, 150);
      await().until(() -> page.one("#log-count").getText().startsWith("301 of 301, paused"));
      assertThat(row.getLocation()).isEqualTo(place);
      assertThat(page.texts(".details dd")).contains("wanted");

      row.click();
      await().until(() -> page.all("#log-list .row").size() == 200);
      page.driver.executeScript("scrollTo(0, 2000)");
      List<String> rows = page.texts("#log-list .row");
      requests(log, 150, 300);
      await().until(() -> page.one("#log-count").getText().startsWith("601 of 601, paused"));
      assertThat(page.texts("#log-list .row")).isEqualTo(rows);
      page.driver.executeScript("scrollTo(0, 0)");
      await().until(() -> !page.texts("#log-list .row").equals(rows));
    }
  }

  @Test
  void openLogOfARunningTraceStaysOnTheScreen() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log = Tlog.builder().output(file.toString()).build();
        Child ui = Programs.tlog("ui", file, "--port=0").start();
        Span job = log.start("job")) {
      job.info("wanted");
      open(ui);
      await().until(() -> page.all("#trace-logs .row").size() == 1);
      WebElement row = page.one("#trace-logs .row");
      row.click();
      for (int i = 0; i < 100; i++) {
        job.info("later");
      }
      await().until(() -> page.all("#trace-logs .row").size() == 101);
      assertThat(page.is("arguments[0].getBoundingClientRect().bottom < innerHeight", row))
          .isTrue();
    }
  }

  @Test
  void saysThatItIsLoadingUntilTheInputEnds() throws Exception {
    try (Child ui = Programs.tlog("ui", "-", "--port=0").start()) {
      try (OutputStream pipe = ui.process().getOutputStream()) {
        pipe.write("{\"_m\":\"first\"}\n".repeat(3).getBytes(UTF_8));
        pipe.flush();
        open(ui);
        awaitTotals("Still loading: 0 traces · 0 spans · 3 logs so far");
      }
      await().until(() -> page.one("#totals").getText(), "0 traces · 0 spans · 3 logs"::equals);
    }
  }

  @Test
  void readsTheFilesThatWereRotatedAway() throws Exception {
    Path file = folder.resolve("app.tlog");
    try (RootLogger log = Tlog.builder().output(file + "?rotate=20KB&keep=100").build()) {
      requests(log, 0, 300);
    }
    try (Stream<Path> files = Files.list(folder)) {
      assertThat(files).hasSizeGreaterThan(2);
    }
    Path other = Files.writeString(folder.resolve("b.json"), "{\"_m\":\"new\"}\n");
    Files.writeString(folder.resolve("b.json.1"), "{\"_m\":\"renamed\"}\n");
    try (OutputStream packed =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("b.json.2.gz")))) {
      packed.write("{\"_m\":\"packed\"}\n".getBytes(UTF_8));
    }
    try (Child ui = Programs.tlog("ui", file, other, "--port=0").start()) {
      open(ui);
      awaitTotals("300 traces · 300 spans · 603 logs");
    }
  }

  @Test
  void holdsAMillionRowsAndThenDropsTheOldest() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log =
            Tlog.builder().output(file + "?buffer=1MB").labels("service", "shop").build();
        Child ui = Programs.tlog("ui", file, "--port=0").jvm("-Xmx1g").start()) {
      requests(log, 0, 333_000);
      open(ui);
      await()
          .atMost(2, MINUTES)
          .until(() -> page.one("#totals").getText(), totals -> totals.matches("\\d.*"));
      // The first counts that look final are the final ones.
      assertThat(page.one("#totals").getText())
          .isEqualTo("333000 traces · 333000 spans · 666000 logs");
      assertThat(page.all("#trace-list .row")).hasSize(200);
      for (String view : List.of("traces", "logs", "latency")) {
        for (String words : List.of("", "i~^33299 first")) {
          System.out.println(
              view
                  + " '"
                  + words
                  + "' in ms: "
                  + page.driver.executeScript(
                      "const began = performance.now(); document.getElementById('show-' + arguments[0]).click(); search.value = arguments[1];"
                          + " search.dispatchEvent(new Event('input')); document.body.offsetHeight; return Math.round((performance.now() - began) / 2)",
                      view,
                      words));
        }
      }
      page.one("#show-logs").click();
      assertThat(page.all("#log-list .row")).hasSize(11);

      requests(log, 333_000, 370_000);
      await()
          .atMost(1, MINUTES)
          .until(() -> page.one("#notice").getText().matches(".*oldest 11\\d{4} .*dropped.*"));
      await().until(() -> page.all("#log-list .row").size() == 10);
      assertThat(ui.err()).contains("the oldest events are being dropped");
    }
  }

  private static void requests(RootLogger log, int from, int to) {
    for (int i = from; i < to; i++) {
      try (Span span = log.start("request", "path", "/orders/" + i)) {
        span.info("first", "i", i);
        span.info("second", "status", 200);
      }
    }
    log.flush();
  }
}
