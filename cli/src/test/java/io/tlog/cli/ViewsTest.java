package io.tlog.cli;

import static io.tlog.cli.Cli.tlog;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ViewsTest {
  @TempDir Path folder;
  private Path file;

  /**
   * Trace i has a request of i milliseconds. The seventh fails, and the ninth has a child that
   * never ends.
   */
  @BeforeEach
  void record() throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = 1; i <= 100; i++) {
      String id = "\"%02x%s\"".formatted(i, "1".repeat(30));
      lines.append(
          "{\"_t\":1000,\"_k\":\"s\",\"_m\":\"request\",\"_s\":%s}\n{\"_t\":3000,\"_m\":\"step\\u001b\",\"_s\":%s}\n"
              .formatted(id, id));
      lines.append(
          i == 9
              ? "{\"_t\":2000,\"_k\":\"s\",\"_m\":\"hung\",\"_s\":\"%s\",\"_p\":%s}\n"
                  .formatted("f".repeat(32), id)
              : "");
      lines.append(
          "{\"_k\":\"f\",\"_s\":%s,\"_e\":%d,\"err\":%s}\n"
              .formatted(id, i * 1_000_000, i == 7 ? "\"boom\"" : "null"));
    }
    file = Files.writeString(folder.resolve("a.json"), lines);
  }

  @Test
  void listsFailedThenUnfinishedThenSlowest() throws Exception {
    assertThat(
            Cli.run("trace", file, "--limit=3")
                .ok()
                .lines()
                .skip(1)
                .map(line -> line.substring(0, 2)))
        .containsExactly("07", "09", "64");
  }

  @Test
  void drawsLogsInPlaceAndMarksUnfinishedSpans() throws Exception {
    assertThat(Cli.run("trace", file, "--id=09").ok())
        .matches(
            "(?s)trace 091+  9ms\nrequest +9ms │█{24}│\n  hung .*UNFINISHED\n  · info .*step\\\\u001b\n");
  }

  @Test
  void refusesAnAmbiguousId() throws Exception {
    assertThat(Cli.run("trace", file, "--id=0").err())
        .contains("more than one trace starts with 0");
  }

  @Test
  void countsAndRanks() throws Exception {
    assertThat(Cli.run("stats", file).ok())
        .containsPattern("request +100 +1 +0 +50ms +95ms +99ms +100ms")
        .containsPattern("hung +1 +0 +1 +-")
        .containsPattern("100  step");
  }

  @Test
  void traceListsWholeTracesThatHaveASelectedEvent() {
    assertThat(Cli.run("trace", file, "--where", "message=hung", "--fields", "duration").ok())
        .hasLineCount(2)
        .containsPattern("\n091+ .* 9ms +2 +UNFINISHED +request +9ms");
    assertThat(Cli.run("trace", file, "--failed").ok()).hasLineCount(2).contains("\n071");
    assertThat(Cli.run("trace", file, "--slower", "97ms").ok()).hasLineCount(4);
  }

  @Test
  void statsGroupByAKeyFromEitherEventOfASpan() {
    Path orders =
        Cli.write(
            folder.resolve("b.tlog"),
            log -> {
              for (String user : List.of("ann", "ann", "bob")) {
                log.start("pay", "user", user)
                    .finish("status", 200, "err", user.equals("bob") ? "no" : null);
                log.error("declined", "user", user);
              }
              log.info("no user");
            });
    assertThat(Cli.run("stats", orders, "--by", "user").ok())
        .containsPattern("ann +pay +2 +0 ")
        .containsPattern("bob +pay +1 +1 ")
        .containsPattern("ann +2 +0 +2\n")
        .containsPattern("\\(none\\) +1 +0 +0\n");
    assertThat(Cli.run("stats", orders, "--by", "status", "--where", "user=ann").ok())
        .containsPattern("200 +pay +2 +0 ");
    assertThat(Cli.run("stats", orders, "--by", "usr").err())
        .contains("no selected event has the key \"usr\"");
  }

  @ParameterizedTest
  @ValueSource(strings = {"values", "points"})
  void statsSummariseMetricsAcrossCollectionsAndRestarts(String form) {
    Path metrics = folder.resolve("m.tlog");
    for (int run = 0; run < 2; run++) {
      try (RootLogger log = Tlog.builder().output(metrics + "?metrics=" + form).build()) {
        for (int i = 1; i <= 3; i++) {
          log.counter("orders", "").observe(i, "region", "eu");
          log.gauge("queue", "").observe(10 - i);
          log.summary("size", "").observe(10 * i);
          log.flush();
        }
      }
    }
    assertThat(Cli.run("stats", metrics).ok())
        .startsWith("METRIC")
        .containsPattern("orders\\{region=eu\\} +- +12 ")
        .containsPattern("queue +\\d+ +- +7 +7 +[\\d.]+ +9 +- +- +-\n")
        .containsPattern("size +6 +120 +- +10 +20 +30 +(20 +30 +30|~13.8 +~28.8 +~28.8)\n");
  }

  @Test
  void demoPrintsWhatItsReceiverGot() throws Exception {
    String out = tlog("demo").run().out();
    // Each trace is a paragraph, and only the last order fails.
    assertThat(List.of(out.split("\n\n", -1)).subList(1, 4))
        .extracting(trace -> trace.split("· debug \\(held\\)", -1).length - 1)
        .containsExactly(0, 0, 3);
    assertThat(out)
        .containsPattern("\n  reserve_stock .*\n    · debug \\(held\\) .*looking in warehouse")
        .contains(
            "\ncheckout [storefront]",
            "\n    POST /charge [payments]",
            "\n      charge_card [payments]",
            "card=<hidden>",
            "FAILED",
            "orders{paid=true} [storefront]  2")
        .doesNotContain("4111 ");
  }
}
