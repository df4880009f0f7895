package io.tlog.compat;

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
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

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
      span.fail("no").close();
      await().until(() -> page.texts("#trace-list .line"), List.of("failedhangs")::equals);
      assertThat(page.one("#totals").getText()).isEqualTo("1 trace · 1 span · 0 logs");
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
          .until(
              () -> page.one("#totals").getText(),
              "333000 traces · 333000 spans · 666000 logs"::equals);
      assertThat(page.all("#trace-list .row")).hasSize(200);
      for (String view : List.of("traces", "logs", "latency")) {
        for (String words : List.of("", "i=33299 first")) {
          System.out.println(
              view
                  + " '"
                  + words
                  + "' in ms: "
                  + page.driver.executeScript(
                      "const began = performance.now(); search.value = arguments[1]; document.getElementById('show-' + arguments[0]).click();"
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
