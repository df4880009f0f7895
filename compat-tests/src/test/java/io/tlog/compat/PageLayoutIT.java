package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.MovableClock;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** Whether long, large and many things stay readable in the page, and the Logs view's tools. */
class PageLayoutIT {
  private static final String LONG = "long".repeat(1250);

  @TempDir static Path folder;
  private static Browser page;
  private static String report;

  @BeforeAll
  static void start() throws Exception {
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    Path file = folder.resolve("a.tlog");
    try (RootLogger log =
        Tlog.builder().output(file.toString()).clock(clock).labels("service", "shop").build()) {
      for (int second = 0; second < 50; second++) {
        log.info("order " + second + " paid");
        if (second >= 20 && second < 23) {
          log.error("card '" + second + "' <b>declined</b>");
        }
        clock.advance(Duration.ofSeconds(1));
      }
      for (long millis : List.of(7_380_000L, 90_000L, 59_990L, 180_000_000L)) {
        log.run("took" + millis, span -> clock.advance(Duration.ofMillis(millis)));
      }
      for (int i = 0; i < 250; i++) {
        log.run("filler", span -> {});
      }
      for (int failing : List.of(900, 100, 999)) {
        try (Span batch = log.start("batch" + failing)) {
          for (int i = 0; i < 1000; i++) {
            clock.advance(Duration.ofMillis(1));
            batch.spawn("item " + i).finish("err", i == failing ? "no" : null);
          }
        }
      }
      // A span that stays open would be the parent of whatever this thread records later.
      Thread hanging = new Thread(() -> log.start("hangs"));
      hanging.start();
      hanging.join();
      clock.advance(Duration.ofMinutes(5));
    }
    try (RootLogger log =
        Tlog.builder().output(file.toString()).clock(clock).labels("service", LONG).build()) {
      log.run(LONG, span -> span.info(LONG, LONG, LONG));
      log.gauge(LONG.substring(0, 250), "").observe(1, "key", LONG);
    }
    report = Programs.report(folder.resolve("report.html"), file);
    page = new Browser();
  }

  @AfterAll
  static void stop() {
    page.close();
  }

  private static void press(CharSequence... keys) {
    page.driver.switchTo().activeElement().sendKeys(keys);
  }

  private static boolean isFocused(String selector) {
    return page.is("document.activeElement.matches(arguments[0])", selector);
  }

  @ParameterizedTest
  @CsvSource({
    "took7380000, 2 h 3 min, 30 min",
    "took90000, 1 min 30 s, 15 s",
    "took59990, 1 min, 10 s",
    "took180000000, 2 d 2 h, 12 h"
  })
  void longSpanIsInMinutesHoursOrDays(String name, String length, String firstTick) {
    page.show(report + "#traces&q=message=" + name);
    assertThat(page.texts("#waterfall .row > :nth-child(2)")).containsExactly(length);
    assertThat(page.texts("#axis span")).startsWith("0", firstTick);
  }

  @Test
  void openSpanIsAsOldAsTheLastEventAllows() {
    page.show(report + "#traces&q=hangs");
    assertThat(page.texts("#traces .age")).hasSize(3).containsOnly("≥ 5 min");
  }

  @ParameterizedTest
  @ValueSource(ints = {900, 100, 999})
  void failedSpanAmongAThousandIsOnTheFirstScreen(int failing) {
    page.open(report + "#traces&q=batch" + failing);
    WebElement row = page.one("#waterfall .row:has(.failed)");
    assertThat(row.getText()).contains("item " + failing);
    assertThat(page.is("arguments[0].getBoundingClientRect().bottom < innerHeight", row)).isTrue();
    page.one("#waterfall .gap").click();
    assertThat(page.texts("#waterfall b")).contains("item 2", "item 50", "item " + failing);
  }

  @ParameterizedTest
  @ValueSource(strings = {"traces", "logs", "logs&group=message", "latency", "metrics"})
  void nameOfThousandsOfCharactersLeavesRoom(String view) {
    page.open(report + "#" + view + "&q=longlong");
    assertThat(page.one("main").getText()).contains("longlong");
    assertThat(page.is("document.body.scrollHeight < 600")).isTrue();
    assertThat(page.is("document.documentElement.scrollWidth <= innerWidth")).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "traces&q=took7380000",
        "traces&q=longlong",
        "logs&from=2026-01-01T00:00&to=2026-01-01T00:01",
        "logs&group=message",
        "latency",
        "metrics"
      })
  void narrowWindowCutsNoTime(String view) {
    page.driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", 390, "height", 800, "deviceScaleFactor", 1, "mobile", false));
    try {
      page.open(report + "#" + view);
      assertThat(page.is("document.documentElement.scrollWidth <= 390")).isTrue();
      assertThat(
              page.driver.executeScript(
                  "return [...document.querySelectorAll('.row > .quiet')]"
                      + ".filter(cell => /\\d/.test(cell.textContent) && cell.scrollWidth > cell.clientWidth)"
                      + ".map(cell => cell.textContent)"))
          .isEqualTo(List.of());
    } finally {
      page.driver.executeCdpCommand("Emulation.clearDeviceMetricsOverride", Map.of());
    }
  }

  @Test
  void tabLeavesAListInOnePressAndArrowsMoveInIt() {
    page.open(report + "#traces");
    assertThat(page.is("scrollY === 0")).isTrue();
    page.one("#order").sendKeys(Keys.TAB);
    press(Keys.ARROW_DOWN);
    press(Keys.ENTER);
    assertThat(isFocused("#trace-list > :nth-child(2) > [aria-current=true]")).isTrue();
    // Show more, the trace's link and Collapse all lie between.
    for (int i = 0; i < 4; i++) {
      press(Keys.TAB);
    }
    assertThat(isFocused("#waterfall .row")).isTrue();
    press(Keys.ARROW_LEFT);
    assertThat(page.all("#waterfall .row")).hasSize(1);
    press(Keys.ARROW_RIGHT);
    press(Keys.ARROW_DOWN);
    assertThat(isFocused("#waterfall > :nth-child(2) > .row")).isTrue();
    press(Keys.TAB);
    assertThat(isFocused("#waterfall .row, #waterfall .gap, .fold")).isFalse();
  }

  private static List<String> timeFilter() {
    return List.of(
        page.one("#from").getDomProperty("value"), page.one("#to").getDomProperty("value"));
  }

  @Test
  void histogramSetsTheTimeFilterByClickAndByDrag() {
    page.open(report + "#logs&service=shop");
    List<WebElement> bars = page.all("#bars button");
    assertThat(bars).hasSize(50);
    assertThat(bars.get(20).getAccessibleName()).endsWith("00:00:20.000Z: 2 logs, 1 error");
    bars.get(20).click();
    assertThat(timeFilter()).containsExactly("2026-01-01T00:00:20", "2026-01-01T00:00:21");
    assertThat(page.all("#log-list .row")).hasSize(2);
    page.driver.navigate().back();
    bars = page.all("#bars button");
    new Actions(page.driver).dragAndDrop(bars.get(24), bars.get(22)).perform();
    page.driver.navigate().refresh();
    assertThat(timeFilter()).containsExactly("2026-01-01T00:00:22", "2026-01-01T00:00:25");
    assertThat(page.all("#log-list .row")).hasSize(4);
  }

  @Test
  void histogramSetsTheTimeFilterByKeys() {
    page.open(report + "#logs&service=shop");
    page.one("#range").sendKeys(Keys.TAB);
    press(Keys.ARROW_RIGHT);
    press(Keys.chord(Keys.SHIFT, Keys.ARROW_RIGHT));
    press(Keys.chord(Keys.SHIFT, Keys.ARROW_RIGHT));
    press(Keys.ENTER);
    assertThat(timeFilter()).containsExactly("2026-01-01T00:00:01", "2026-01-01T00:00:04");
    assertThat(page.all("#log-list .row")).hasSize(3);
    assertThat(isFocused("#bars button")).isTrue();
  }

  @Test
  void groupsByMessageAndLeadsToTheCopies() {
    page.open(report + "#logs&service=shop");
    page.one("#group").click();
    assertThat(page.texts("#message-list .row > *"))
        .containsExactly(
            "50",
            "info",
            "order * paid",
            "first 2026-01-01 00:00:00",
            "last 2026-01-01 00:00:49",
            "3",
            "error",
            "card '*' <b>declined</b>",
            "first 2026-01-01 00:00:20",
            "last 2026-01-01 00:00:22");
    page.all("#message-list .row").get(1).click();
    page.driver.navigate().refresh();
    assertThat(page.texts("#log-list .row")).hasSize(3).allMatch(row -> row.contains("declined"));
    page.one("#like").click();
    assertThat(page.all("#log-list .row")).hasSize(53);
  }
}
