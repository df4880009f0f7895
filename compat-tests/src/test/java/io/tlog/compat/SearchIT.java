package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.openqa.selenium.Keys;

/** The page's search box and its address, in the real Chromium. */
class SearchIT {
  private static final String CASES = "../cli/src/test/resources/cases/";
  private static final List<String> IDS = new ArrayList<>();

  @TempDir static Path folder;
  private static Browser page;
  private static String cases;
  private static String requests;

  @BeforeAll
  static void start() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log =
        Tlog.builder().output(file.toString()).labels("service", "shop", "_pid", 77).build()) {
      for (int id : List.of(42, 420, 429)) {
        log.run(
            "order " + id,
            span -> {
              IDS.add(span.traceId());
              span.warn("slow " + id, "took", Duration.ofMillis(id), "in", Map.of("n", id));
            },
            "request_id",
            id);
      }
      log.error("lost", "err", new IOException("Timeout", new IllegalStateException("closed")));
    }
    requests = Programs.report(folder.resolve("requests.html"), file);
    cases = Programs.report(folder.resolve("cases.html"), CASES + "where-events.jsonl");
    page = new Browser();
  }

  @AfterAll
  static void stop() {
    page.close();
  }

  private static List<String> words(String cell) {
    return cell.equals("-") || cell.equals("mistake") ? List.of() : List.of(cell.split(" ", -1));
  }

  /** A span's recorded exception is a row here, but no log for the command. */
  private static List<String> messages() {
    return page.texts("#log-list .cut").stream()
        .map(text -> text.split(" ", 2)[0])
        .filter(message -> !message.equals("exception"))
        .toList();
  }

  private static List<String> traces() {
    return page.texts("#trace-list .row > :nth-child(3)").stream()
        .map(text -> text.substring(0, 2))
        .toList();
  }

  @ParameterizedTest
  @CsvFileSource(files = CASES + "where-cases.txt", delimiter = '|', quoteCharacter = '`')
  void findsWhatWhereSelects(String conditions, String logs, String traces) {
    String search = "&q=" + Browser.encoded(conditions.replace(" ; ", " "));
    page.show(cases + "#logs" + search);
    assertThat(messages()).isEqualTo(words(logs));
    if (logs.equals("mistake")) {
      assertThat(page.one("#doubt").getText()).isNotEmpty().doesNotContain("No event has");
    }
    page.show(cases + "#traces" + search);
    assertThat(traces()).containsExactlyInAnyOrderElementsOf(words(traces));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          lee ANN | a
          "Lee Ann" | -
          "ann lee" | a
          ann status>=500 | b
          /a?x=1 | d
          timeout | c
          """)
  void plainWordsSearchText(String search, String logs) {
    page.show(cases + "#logs&q=" + Browser.encoded(search));
    assertThat(messages()).isEqualTo(words(logs));
  }

  /** JSON input has no durations, errors or labels, so the shared cases cannot have these. */
  @ParameterizedTest
  @CsvSource({
    "took>=420ms, 2",
    "took=42ms, 1",
    "in.n=429, 1",
    "process.pid=77, 4",
    "err~IOException:.Timeout$, 1",
    "err.cause.message=closed, 1",
    "err.stack~SearchIT, 1"
  })
  void comparesValuesThatOnlyOurFormatHas(String condition, int count) {
    page.show(requests + "#logs&q=" + Browser.encoded(condition));
    assertThat(messages()).hasSize(count);
  }

  @Test
  void saysWhenNoEventHasTheKey() {
    page.show(cases + "#logs&q=staus=500");
    assertThat(page.one("#doubt").getText()).startsWith("No event has the key \"staus\"");
    page.show(cases + "#logs&q=stage=other");
    assertThat(page.one("#doubt").isDisplayed()).isFalse();
  }

  @Test
  void searchOpensTheRequestThatItFinds() {
    page.open(requests + "#trace=" + IDS.get(2));
    page.one("#search").sendKeys("request_id=42");
    assertThat(page.texts("#trace-list b")).containsExactly("order 42");
    assertThat(page.one("#trace-title").getText()).contains(IDS.get(0));
  }

  private static List<String> view() {
    List<String> view = new ArrayList<>(page.texts("nav [aria-current=true], #trace-title"));
    for (String control : List.of("#search", "#service", "#level", "#range", "#order")) {
      view.add(page.one(control).getDomProperty("value"));
    }
    view.addAll(page.texts("#trace-list b"));
    return view;
  }

  @Test
  void addressHoldsTheWholeView() {
    page.open(requests);
    for (String choice : List.of("shop", "1", "60", "time")) {
      page.one("option[value='" + choice + "']").click();
    }
    List<String> unsearched = view();
    page.one("#search").sendKeys("request_id>42 user!=\"a&b #1+%\"");
    List<String> searched = view();
    page.all("#trace-list .row").get(1).click();
    List<String> opened = view();
    assertThat(opened).endsWith("shop", "1", "60", "time", "order 420", "order 429");
    assertThat(opened.get(1)).startsWith("order 429");
    String address = page.driver.getCurrentUrl();

    page.driver.navigate().refresh();
    assertThat(view()).isEqualTo(opened);
    page.driver.navigate().back();
    assertThat(view()).isEqualTo(searched);
    page.driver.navigate().back();
    assertThat(view()).isEqualTo(unsearched);
    page.open(address);
    assertThat(view()).isEqualTo(opened);
    page.one("#show-logs").sendKeys(Keys.ENTER);
    page.one("#show-traces").click();
    assertThat(view()).isEqualTo(opened);
  }

  @ParameterizedTest
  @CsvSource({
    "b048b8d5, pay",
    "B048, pay",
    "c1d2e3f405162738, GET /rates",
    "ffff, There is no trace ffff"
  })
  void addressTakesTheStartOfAnId(String id, String title) {
    page.open(cases + "#trace=" + id + "&level=none&order=none&from=never");
    assertThat(page.one("#trace-title").getText()).startsWith(title);
  }
}
