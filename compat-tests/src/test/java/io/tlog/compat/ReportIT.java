package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.MovableClock;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.interactions.Actions;

class ReportIT {
  private static final String MARKUP =
      "</script><!--<script><img src=x onerror=\"document.title='run'\">";
  private static Browser page;
  private static ChromeDriver browser;
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    page = new Browser();
    browser = page.driver;
  }

  @AfterAll
  static void stop() {
    page.close();
  }

  private void open(Consumer<Logger> work) throws Exception {
    try (RootLogger log =
        Tlog.builder()
            .output(folder + "/a.tlog?buffer=1MB")
            .level(Level.INFO)
            .hold("debug")
            .labels("service", MARKUP)
            .build()) {
      work.accept(log);
    }
    Programs.tlog("cat", folder, "-o", folder.resolve("report.html")).run();
    browser.get(folder.resolve("report.html").toUri().toString());
  }

  private static WebElement one(String selector) {
    return page.one(selector);
  }

  private static List<WebElement> all(String selector) {
    return page.all(selector);
  }

  @Test
  void clicksThroughToASpanSearchesAndKeepsMarkupText() throws Exception {
    open(
        log -> {
          log.start("failed").finish(new IOException(MARKUP));
          log.run(
              "checkout",
              span -> {
                span.info("other");
                span.run(MARKUP, child -> child.warn("needle " + MARKUP), MARKUP, MARKUP);
              });
        });
    all("#trace-list .row").get(1).click();
    all("#waterfall .row").get(2).click();
    assertThat(all(".details dt, .details dd"))
        .extracting(WebElement::getText)
        .containsSequence(MARKUP, MARKUP);
    one("#show-logs").sendKeys(Keys.ENTER, "/");
    browser.switchTo().activeElement().sendKeys("NEEDLE");
    assertThat(all("#log-list .row"))
        .singleElement()
        .extracting(WebElement::getText)
        .asString()
        .contains("needle " + MARKUP);
    one("#log-list .row").sendKeys(Keys.ENTER, Keys.ARROW_DOWN, Keys.ENTER);
    assertThat(one("#trace-title").getText()).startsWith("checkout");
    one("#search").sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE);
    one("#show-latency").click();
    assertThat(all("figure canvas")).hasSize(3);
    assertThat(all("img")).isEmpty();
    assertThat(browser.getTitle()).isEqualTo("tlog report");
    assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
        .isEqualTo(0L);
  }

  @Test
  void traceHasAnAddressAnAxisMarksAndItsLogsInOrder() throws Exception {
    List<String> ids = new ArrayList<>();
    open(
        log -> {
          log.run("other", span -> {});
          log.run(
              "long name ".repeat(40),
              span -> {
                ids.add(span.traceId());
                span.debug("first");
                span.run("child", child -> child.info("second"));
                span.fail("no").error("third");
              });
        });
    browser.get(browser.getCurrentUrl() + "#trace=" + ids.get(0));
    browser.navigate().refresh();
    assertThat(page.texts("#axis span")).hasSizeGreaterThan(2).startsWith("0");
    assertThat(page.texts("#trace-logs .line"))
        .map(String::strip)
        .containsExactly("heldfirst", "second", "third");
    assertThat(page.texts("#waterfall .line"))
        .map(text -> text.substring(0, 6))
        .containsExactly("failed", "·heldf", "child ", "·secon", "·third");
    for (WebElement mark : List.of(one("#trace-list .failed"), one("#waterfall .failed"))) {
      assertThat(
              browser.executeScript(
                  "const box = arguments[0].getBoundingClientRect(); return document.elementFromPoint(box.right - 3, box.top + 8) === arguments[0]",
                  mark))
          .isEqualTo(true);
    }
    one("#waterfall .row").click();
    assertThat(page.texts(".details dt, .details dd")).containsSequence("service", MARKUP);
    all("#waterfall .fold").get(1).click();
    assertThat(all("#waterfall .row")).hasSize(4);
    all("#trace-list .row").get(1).click();
    assertThat(one("#trace-title").getText()).startsWith("other");
    browser.navigate().back();
    assertThat(one("#trace-title").getText()).contains(ids.get(0));
  }

  @Test
  void filtersByServiceLevelTimeAndWordsInAnyOrderAndPlots() throws Exception {
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    open(
        log -> {
          try (RootLogger early =
              Tlog.builder()
                  .output(folder + "/early.tlog")
                  .clock(clock)
                  .labels("service", "early")
                  .build()) {
            early.run(
                "only",
                span -> {
                  span.warn("card declined", "user", "ann");
                  clock.advance(Duration.ofSeconds(1));
                });
            early.counter("orders", "").observe(2, "region", MARKUP);
            early.counter("orders", "").observe(3, "region", MARKUP);
          }
          log.info("card read");
        });
    one("#show-logs").click();
    for (String choice :
        List.of("#service [value=early]", "#level [value='1']", "#range [value='5']")) {
      one(choice).click();
      assertThat(page.texts("#log-list .row"))
          .singleElement()
          .asString()
          .contains(choice.contains("range") ? "card read" : "declined");
      one(choice.split(" ", 2)[0] + " option").click();
    }
    one("#search").sendKeys("user=ann CARD");
    assertThat(page.texts("#log-list .row")).singleElement().asString().contains("declined");
    one("#show-metrics").click();
    one("#search").sendKeys(Keys.chord(Keys.CONTROL, "a"), Keys.DELETE);
    assertThat(page.texts("#metrics .legend td")).containsExactly("early region=" + MARKUP, "5");
    one("#show-latency").click();
    // The only dot is at the top, in the middle of the area right of the axis.
    WebElement plot = one("#latency canvas");
    new Actions(browser)
        .moveToElement(plot, plot.getSize().width * 29 / 440, -plot.getSize().height * 77 / 170)
        .click()
        .perform();
    assertThat(browser.getCurrentUrl()).contains("#trace=");
    assertThat(one("#trace-title").getText()).startsWith("only");
  }

  @Test
  void spanThatWasDeliveredTwiceIsShownOnce() throws Exception {
    page.open(
        Programs.report(
            folder.resolve("twice.html"), Project.fixture("other-tools/otlp-twice.json")));
    assertThat(one("#totals").getText()).isEqualTo("1 trace · 2 spans · 0 logs");
    assertThat(page.texts("#waterfall b")).containsExactly("root", "db");
  }

  @Test
  void followsLightAndDark() throws Exception {
    open(log -> log.info("m"));
    List<String> backgrounds = new ArrayList<>();
    for (String scheme : List.of("light", "dark")) {
      browser.executeCdpCommand(
          "Emulation.setEmulatedMedia",
          Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
      backgrounds.add(one("body").getCssValue("background-color"));
    }
    assertThat(backgrounds).containsExactly("rgba(255, 255, 255, 1)", "rgba(20, 24, 29, 1)");
  }

  @Test
  void drawsOnlyAPageOf100000Events() throws Exception {
    open(
        log ->
            IntStream.range(0, 25_000)
                .forEach(
                    i ->
                        log.run(
                            "request",
                            span -> {
                              span.info("first", "i", i);
                              span.info("second");
                            })));
    System.out.println(
        "loaded in ms: "
            + browser.executeScript(
                "return performance.getEntriesByType('navigation')[0].duration"));
    assertThat(one("#totals").getText()).isEqualTo("25000 traces · 25000 spans · 50000 logs");
    assertThat(all("#trace-list .row")).hasSize(200);
    one("#search").sendKeys("i=24999");
    assertThat(all("#trace-list .row")).hasSize(1);
  }
}
