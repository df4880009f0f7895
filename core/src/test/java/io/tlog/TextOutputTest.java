package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TextOutputTest {
  @TempDir Path folder;

  private List<String> lines(String destination, Consumer<Logger> work) throws IOException {
    try (RootLogger log =
        Tlog.builder()
            .output(folder + "/" + destination)
            .clock(new MovableClock("2026-01-02T03:04:05.123456789Z", "Europe/Berlin"))
            .idSource(() -> new Id(0x1111111111111111L, 0x2222222222222222L))
            .labels("service", "shop")
            .build()) {
      work.accept(log);
    }
    return Files.readAllLines(folder.resolve(destination.replaceAll("\\?.*", "")));
  }

  @Test
  void consoleAlignsAndShowsLabelsOnce() throws IOException {
    assertThat(
            lines(
                "a.log?file=off&messagewidth=8",
                log -> {
                  log.info("first", "took", Duration.ofMillis(1500));
                  log.warn("second", "text", "a b");
                }))
        .containsExactly(
            "2026-01-02_04:04:05.123456  INF  [main]        first     took=1.5s  service=shop",
            "2026-01-02_04:04:05.123456  WAR  [main]        second    text=\"a b\"");
  }

  @Test
  void consoleTakesOptions() throws IOException {
    assertThat(
            lines("a.log?date=off&time=ms&utc&file=long&method&levelwidth=5", log -> log.error("m"))
                .get(0))
        .matches(
            "03:04:05.123  ERROR  \\[main] +io/tlog/TextOutputTest.java:\\d+ TextOutputTest\\..*");
    assertThat(lines("b.log?color=on", log -> log.error("m")).get(0))
        .contains("\033[1;31mERR\033[0m");
  }

  @Test
  void consoleIndentsStackTracesAndCanBeForcedToJson() throws IOException {
    List<String> lines =
        lines(
            "a.log",
            log -> {
              log.json().info("forced");
              log.error("failed", new Exception("outer", new IOException("inner")));
            });
    assertThat(StrictJson.parse(lines.get(0)).get("_m").asText()).isEqualTo("forced");
    assertThat(lines.subList(2, lines.size()))
        .allMatch(line -> line.startsWith("  "))
        .anyMatch(line -> line.endsWith("Caused by: java.io.IOException: inner"));
  }

  @Test
  void jsonHasW3cIdsAndRenames() throws IOException {
    assertThat(lines("a.json?rename=_m:message", log -> log.start("s", "n", 1).detach()))
        .containsExactly(
            "{\"_t\":\"2026-01-02T03:04:05.123456789Z\",\"message\":\"s\",\"_k\":\"s\",\"_s\":\"11111111-1111-1111-2222-222222222222\",\"trace_id\":\"11111111111111112222222222222222\",\"span_id\":\"1111111111111111\",\"service\":\"shop\",\"n\":1}");
  }

  @Test
  void logfmtQuotesOnlyWhatNeedsIt() throws IOException {
    assertThat(lines("a.logfmt", log -> log.info("a b", "k y", "v", "list", List.of("x"))))
        .containsExactly(
            "_t=2026-01-02T03:04:05.123456789Z _m=\"a b\" _l=0 service=shop k_y=v list=\"[\\\"x\\\"]\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.log", "a.json", "a.logfmt"})
  void usersTextForgesNothing(String file) throws IOException {
    String evil = "a\r\nFORGED\033[31m\u009b\u2028\0";
    List<String> lines =
        lines(
            file,
            log ->
                log.named(evil)
                    .tags(evil)
                    .info(
                        evil,
                        evil,
                        evil,
                        "map",
                        Map.of(evil, evil),
                        new Exception(evil, new Exception(evil))));
    assertThat(lines).noneMatch(line -> line.stripLeading().startsWith("FORGED"));
    assertThat(String.join("", lines)).contains("FORGED").doesNotContainPattern("[\\p{Cc}\u2028]");
  }

  @Test
  void jsonStaysStrictAndKeepsBuiltIns() throws IOException {
    JsonNode json =
        StrictJson.parse(
            lines(
                    "a.json",
                    log ->
                        log.info(
                            "m",
                            "nan",
                            Double.NaN,
                            "inf",
                            1 / 0.0,
                            "k",
                            1,
                            "k",
                            2,
                            "_t",
                            "mine",
                            "_m",
                            "mine"))
                .get(0));
    assertThat(Stream.of("nan", "inf", "k", "_t", "_m", "__t").map(key -> json.get(key).asText()))
        .containsExactly("NaN", "+Inf", "2", "2026-01-02T03:04:05.123456789Z", "m", "mine");
  }
}
