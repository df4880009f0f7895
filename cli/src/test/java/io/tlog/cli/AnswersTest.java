package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.SpanKind;
import io.tlog.Tlog;
import io.tlog.cli.demo.SimulatedClock;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Periods, several keys, whole traces by a condition, and the answers for scripts. */
class AnswersTest {
  private static final Instant START = Instant.parse("2026-03-01T10:00:00Z");

  @TempDir Path folder;
  private Path file;

  /** Request i starts at second 10 i and takes i ms. None starts in the second minute. */
  @BeforeEach
  void record() {
    file = folder.resolve("a.tlog");
    SimulatedClock clock = new SimulatedClock(START);
    try (RootLogger log = Tlog.builder().output(file.toString()).clock(clock).build()) {
      for (int i : new int[] {1, 2, 3, 12, 13}) {
        clock.set(START.plusSeconds(10L * i));
        Span request =
            log.span("pay")
                .kind(SpanKind.SERVER)
                .put("user", i < 3 ? "ann" : "bob")
                .put("odd", i % 2 == 1)
                .start();
        request.start("query", "rows", i).finish();
        request.error("order {} of '{}' failed on S3", i, "u" + i);
        clock.passMillis(i);
        request.finish("err", i == 13 ? "no" : null);
      }
    }
  }

  @Test
  void everyGivesEachPeriodAndTheEmptyOnesBetween() throws IOException {
    Answer answer = Answer.of("stats", file, "--every", "1m", "--where", "message!=query");
    assertThat(answer.each("spans", "period"))
        .containsExactly("2026-03-01T10:00:00Z", "2026-03-01T10:01:00Z", "2026-03-01T10:02:00Z");
    assertThat(answer.each("spans", "count")).containsExactly(3L, 0L, 2L);
    assertThat(answer.each("spans", "errors")).containsExactly(0L, 0L, 1L);
    assertThat(answer.each("spans", "max_ns")).containsExactly(3_000_000L, null, 13_000_000L);
    assertThat(answer.each("logs", "errors")).containsExactly(3L, 0L, 2L);
    assertThat(Cli.run("stats", file, "--every", "1m", "--only", "logs").ok())
        .containsPattern(" 3 +0 +3  █{12} ")
        .containsPattern(" 2 +0 +2  █{8} ");
    assertThat(Cli.run("stats", file, "--every", "1500ms").err())
        .contains("whole number of seconds");
  }

  @Test
  void byTakesSeveralKeys() throws IOException {
    Answer answer = Answer.of("stats", file, "--by", "user, odd", "--where", "message=pay");
    assertThat(answer.list("spans"))
        .extracting(
            row -> row.get("by", "user") + " " + row.get("by", "odd") + " " + row.get("count"))
        .containsExactly("ann false 1", "ann true 1", "bob false 1", "bob true 2");
  }

  @Test
  void copiesOfAMessageAreOneRowThatKeepsWhatTheyShare() throws IOException {
    assertThat(Answer.of("stats", file).list("messages"))
        .singleElement()
        .extracting(Answer::members)
        .isEqualTo(
            Map.of(
                "message",
                "order * of '*' failed on S3",
                "count",
                5L,
                "level",
                "error",
                "first",
                "2026-03-01T10:00:10Z",
                "last",
                "2026-03-01T10:02:10Z"));
  }

  @Test
  void levelsOfOneMessageAreCountedApart() throws IOException {
    Path logs =
        Cli.write(
            folder.resolve("b.tlog"),
            log -> {
              log.info("GET / 200");
              log.info("GET / 204");
              log.error("GET / 500");
            });
    assertThat(Answer.of("stats", logs).list("messages"))
        .extracting(row -> row.get("level") + " " + row.get("count") + " " + row.get("message"))
        .containsExactly("info 2 GET / *", "error 1 GET / 500");
  }

  @Test
  void havingSelectsWholeTracesByDifferentEvents() throws IOException {
    assertThat(
            Answer.of("trace", file, "--having", "user=bob", "--having", "rows<13")
                .each("traces", "duration_ns"))
        .containsExactly(12_000_000L, 3_000_000L);
    assertThat(Cli.run("cat", file, "--having", "rows=2").ok()).hasLineCount(5).contains("order 2");
    assertThat(Answer.of("trace", file, "--having", "user!=bob").get("total")).isEqualTo(2L);
    assertThat(Cli.run("cat", file, "--having", "usr=bob").err()).contains("no event has the key");
    assertThat(Cli.run("cat", file, "--having", "rows>x").err())
        .contains("--having \"rows>x\" needs a number");
  }

  @Test
  void oneTraceAsJsonHasItsTreeAndTypedFields() throws IOException {
    Answer trace =
        Answer.of(
            "trace",
            file,
            "--id",
            Answer.of("trace", file, "--failed").each("traces", "trace_id").get(0));
    assertThat(trace.each("spans", "state")).containsExactly("failed", "ok");
    Object root = trace.each("spans", "span_id").get(0);
    assertThat(trace.each("spans", "parent_span_id")).containsExactly(null, root);
    assertThat(trace.list("spans").get(1).get("fields", "rows")).isEqualTo(13L);
    assertThat(trace.each("logs", "span_id")).containsExactly(root);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "span.kind=server",
        "kind=server",
        "span.status=error",
        "span.status.message=boom",
        "exception.type=java.io.IOException",
        "exception.message~^disk"
      })
  void whatIsPrintedCanBeSelected(String condition) throws IOException {
    Path otlp =
        otlp(
            span(
                "a",
                "\"kind\":2,\"status\":{\"code\":2,\"message\":\"boom\"},\"events\":[{\"name\":\"exception\",\"attributes\":[{\"key\":\"exception.type\",\"value\":{\"stringValue\":\"java.io.IOException\"}},{\"key\":\"exception.message\",\"value\":{\"stringValue\":\"disk full\"}}]}]"),
            span("b", "\"kind\":3"));
    assertThat(Answer.of("stats", otlp, "--where", condition).each("spans", "span"))
        .containsExactly("a");
    assertThat(
            Answer.of("stats", otlp, "--by", "exception.type")
                .each("spans", "by", "exception.type"))
        .containsExactly(null, "java.io.IOException");
  }

  @ParameterizedTest
  @CsvSource({"attempt=1, a", "attempt=2, a", "attempt<2, a", "attempt=3, b", "attempt!=1, b"})
  void eachOfASpansEventsCounts(String condition, String selected) throws IOException {
    String retry =
        "{\"name\":\"retry\",\"attributes\":[{\"key\":\"attempt\",\"value\":{\"intValue\":%d}}]}";
    Path otlp =
        otlp(
            span("a", "\"events\":[" + retry.formatted(1) + "," + retry.formatted(2) + "]"),
            span("b", "\"events\":[" + retry.formatted(3) + "]"));
    assertThat(Answer.of("stats", otlp, "--where", condition).each("spans", "span"))
        .containsExactly(selected);
  }

  @Test
  void longNamesAndValuesThatBeginAlikeStayApart() throws IOException {
    String select = "select " + "column, ".repeat(40);
    Path file =
        Cli.write(
            folder.resolve("long.tlog"),
            log -> {
              for (String table : List.of("orders", "orders", "users")) {
                log.start("query", "sql", select + table).close();
                log.start(select + table).close();
              }
            });
    assertThat(Answer.of("stats", file, "--by", "sql").each("spans", "count"))
        .map(String::valueOf)
        .containsExactlyInAnyOrder("2", "1", "2", "1");
  }

  @Test
  void logsWithTraceIdsAreListedAsTraces() throws IOException {
    String line =
        "{\"time\":\"2026-03-01T10:00:0%dZ\",\"level\":\"%s\",\"msg\":\"%s\",\"trace_id\":\"%s\"}\n";
    Path logs =
        Files.writeString(
            folder.resolve("logs.json"),
            line.formatted(1, "info", "begin", "a".repeat(32))
                + line.formatted(2, "info", "fine", "b".repeat(32))
                + line.formatted(4, "error", "lost", "a".repeat(32)));
    assertThat(Cli.run("trace", logs, "--failed").ok())
        .hasLineCount(2)
        .containsPattern("a{32} .* 3s +2 +FAILED +lost");
    assertThat(Answer.of("trace", logs).get("total")).isEqualTo(2L);
    assertThat(Answer.of("trace", logs, file).get("total")).isEqualTo(5L);
  }

  @Test
  void spanThatWasDeliveredTwiceCountsOnce() throws IOException {
    Path twice = Project.fixture("other-tools/otlp-twice.json");
    assertThat(Answer.of("stats", twice).each("spans", "count")).containsExactly(1L, 1L);
    assertThat(Answer.of("trace", twice).each("traces", "spans")).containsExactly(2L);
    assertThat(Answer.of("trace", twice, "--id", "0af7").each("spans", "name"))
        .containsExactly("root", "db");
  }

  @Test
  void soDoSpansInOverlappingFilesAndInOneRequest() throws IOException {
    Path copy = Files.copy(file, folder.resolve("copy.tlog"));
    assertThat(Answer.of("stats", file, copy).each("spans", "count")).containsExactly(5L, 5L);
    assertThat(Answer.of("why", file, copy, "--failed").get("total")).isEqualTo(5L);
    assertThat(
            Answer.of(
                    "stats",
                    otlp(span("a", "\"kind\":2"), span("b", "\"kind\":2"), span("a", "\"kind\":2")))
                .each("spans", "count"))
        .containsExactly(1L, 1L);
  }

  private static String span(String name, String more) {
    return "{\"traceId\":\"%s\",\"spanId\":\"%s\",\"name\":\"%s\",\"startTimeUnixNano\":\"1700000000000000000\",\"endTimeUnixNano\":\"1700000000100000000\",%s}"
        .formatted(name.repeat(32), name.repeat(16), name, more);
  }

  private Path otlp(String... spans) throws IOException {
    return Files.writeString(
        folder.resolve("otlp.json"),
        "{\"resourceSpans\":[{\"scopeSpans\":[{\"spans\":[" + String.join(",", spans) + "]}]}]}\n");
  }
}
