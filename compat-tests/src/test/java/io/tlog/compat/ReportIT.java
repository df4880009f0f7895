package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

class ReportIT {
  private static final String MARKUP =
      "</script><!--<script><img src=x onerror=\"document.title='run'\">";
  private static ChromeDriver browser;
  @TempDir Path folder;

  @BeforeAll
  static void start() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary("/usr/bin/chromium")
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--window-size=1400,900");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(new File("/usr/bin/chromedriver"))
                .build(),
            options);
  }

  @AfterAll
  static void stop() {
    browser.quit();
  }

  private void open(Consumer<Logger> work) throws Exception {
    try (RootLogger log =
        Tlog.builder().output(folder + "/a.tlog?buffer=1MB").labels("service", MARKUP).build()) {
      work.accept(log);
    }
    Programs.tlog("cat", folder.resolve("a.tlog"), "-o", folder.resolve("report.html")).run();
    browser.get(folder.resolve("report.html").toUri().toString());
  }

  private static WebElement one(String selector) {
    return browser.findElement(By.cssSelector(selector));
  }

  private static List<WebElement> all(String selector) {
    return browser.findElements(By.cssSelector(selector));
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
    one("#show-latency").click();
    assertThat(all("figure canvas")).hasSize(3);
    assertThat(all("img")).isEmpty();
    assertThat(browser.getTitle()).isEqualTo("tlog report");
    assertThat(browser.executeScript("return performance.getEntriesByType('resource').length"))
        .isEqualTo(0L);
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
