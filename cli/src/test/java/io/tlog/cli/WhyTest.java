package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.cli.demo.SimulatedClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WhyTest {
  private static final Instant START = Instant.parse("2026-03-01T10:00:00Z");

  @TempDir Path folder;
  private final SplittableRandom random = new SplittableRandom(3);
  private final SimulatedClock clock = new SimulatedClock(START);

  /** Writes 400 requests, one each second. */
  private Path record(ObjIntConsumer<Logger> request) {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log =
        Tlog.builder()
            .output(file + "?buffer=1MB")
            .labels("service", "shop")
            .clock(clock)
            .hold("debug")
            .build()) {
      for (int i = 0; i < 400; i++) {
        clock.set(START.plusSeconds(i));
        request.accept(log, i);
      }
    }
    return file;
  }

  private String pick(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  @Test
  void explainsTheDemosIncidentWithSharesThatTheOtherCommandsConfirm() throws IOException {
    Path file = folder.resolve("shop.tlog");
    Cli.run("demo", "--incident", file).ok();
    Answer cause = Answer.of("why", file, "--failed").list("findings").get(0);
    assertThat(cause.get("conditions")).isEqualTo(List.of("card.brand=amex", "version=1.5.0"));
    Answer traces =
        Answer.of(
            "trace",
            file,
            "--failed",
            "--having",
            "card.brand=amex",
            "--having",
            "version=1.5.0",
            "--limit",
            500);
    assertThat((Double) cause.get("selected", "share") * (Long) cause.get("selected", "count"))
        .isCloseTo(traces.list("traces").size(), within(1e-6));
    assertThat(traces.each("traces", "trace_id")).contains(cause.get("example"));
    assertThat(Cli.run("why", file, "--slower", "100ms").ok())
        .contains("1. version=1.5.0\n", "2. SELECT items [shop] has more calls")
        .doesNotContain("3. ");
    assertThat(Cli.run("demo", "--incident", file).err()).contains("is there already");
  }

  @Test
  void ignoresWhatRestatesTheSelectionOrIsUniqueButNotAStatusThatIsACause() throws IOException {
    Path file =
        record(
            (log, i) -> {
              String account = pick("open", "open", "payment_failed", "frozen");
              boolean fails = account.equals("frozen") && random.nextInt(10) < 7;
              Span span = log.start("pay", "account.status", account, "request_id", "r" + i);
              span.debug("released only on a failure");
              span.finish(
                  "httpStatus",
                  fails ? 503 : 200,
                  "outcome",
                  fails ? "SERVER_ERROR" : "SUCCESS",
                  "err",
                  fails ? new IOException("no") : null);
            });
    for (List<String> selection :
        List.of(List.of("--failed"), List.of("--where", "httpStatus>=500"))) {
      Answer answer =
          Answer.of(Stream.concat(Stream.of("why", file), selection.stream()).toArray());
      assertThat(answer.each("findings", "text")).containsExactly("account.status=frozen");
      assertThat(answer.each("symptoms", "text"))
          .containsExactly("the exception java.io.IOException: no");
      assertThat(answer.get("ignored")).isEqualTo(List.of("httpStatus", "outcome"));
    }
    assertThat(Cli.run("why", file, "--failed", "--fields", "request_id").ok())
        .contains("stands out from chance");
    assertThat(Cli.run("why", file, "--failed", "--fields", "outcome").ok())
        .contains("1. outcome=SERVER_ERROR");
    assertThat(Cli.run("why", file, "--failed", "--fields", "outcom").err())
        .contains("has the key \"outcom\"");
  }

  @Test
  void whatFollowsFromAFailureIsNoCauseButANewExceptionIs() throws IOException {
    Path file =
        record(
            (log, i) -> {
              Exception error =
                  i >= 300 && i % 4 == 0
                      ? new ArithmeticException("no price")
                      : random.nextInt(20) == 0 ? new IOException("reset") : null;
              Span span = log.start("pay");
              clock.passMillis(error == null ? 5 : 11);
              span.finish(
                  "http.response.body.size", error == null ? 900 + i % 7 : 90, "err", error);
            });
    Answer answer = Answer.of("why", file, "--failed");
    assertThat(answer.each("findings", "text"))
        .containsExactly("the new exception java.lang.ArithmeticException: no price");
    assertThat(answer.each("symptoms", "text"))
        .contains("http.response.body.size=90", "the exception java.io.IOException: reset");
  }

  @Test
  void callsSideBySideAddNoTime() throws IOException {
    Path file =
        record(
            (log, i) ->
                log.run(
                    "pay",
                    request -> {
                      List<Span> calls =
                          IntStream.range(0, i < 200 ? 1 : 9)
                              .mapToObj(call -> request.span("ask").startDetached())
                              .toList();
                      clock.passMillis(20);
                      calls.forEach(Span::close);
                    }));
    assertThat(Answer.of("why", file, "--since", START.plusSeconds(200)).each("findings", "text"))
        .containsExactly("ask [shop] has more calls: 9 a request against 1");
  }

  @Test
  void findsAFieldInTheMessagesOfATextLog() {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < 400; i++) {
      String brand = pick("visa", "amex", "other");
      boolean fails = random.nextInt(100) < (brand.equals("amex") ? 60 : 2);
      lines.append(
          "%s %s [main] shop.Pay - order %d ended brand=%s\n"
              .formatted(START.plusSeconds(i), fails ? "ERROR" : "INFO", i, brand));
    }
    assertThat(Cli.runOn(lines.toString().getBytes(UTF_8), "why", "-", "--failed").ok())
        .contains("1. brand=amex in a message\n")
        .doesNotContain("2. ");
  }

  @Test
  void treatsNumbersByRangeAndLeavesOutSequenceNumbers() throws IOException {
    Path file =
        record(
            (log, i) -> {
              int cents = 1000 * random.nextInt(100);
              log.start(
                      "pay", "cents", cents, "offset", 7 * i, "at", START.plusSeconds(i).toString())
                  .finish("err", cents >= 80_000 ? "limit" : null);
            });
    assertThat(Answer.of("why", file, "--failed").each("findings", "text"))
        .containsExactly("cents>=80000");
    assertThat(Cli.run("why", file, "--since", START.plusSeconds(300)).ok())
        .contains("100 of 400 requests", "Nothing stands out from chance.");
  }

  @Test
  void blamesTheChildAndNotItsParents() throws IOException {
    Path file =
        record(
            (log, i) ->
                log.run(
                    "GET /orders/" + i,
                    request ->
                        request.run(
                            "service",
                            service -> {
                              clock.passMillis(5 + random.nextDouble());
                              // The two overlap, so their sum is more than their parent's time.
                              Span cache = service.span("cache").startDetached();
                              Span query = service.span("query").startDetached();
                              clock.passMillis(3 + random.nextDouble());
                              cache.finish();
                              clock.passMillis(i % 10 == 0 ? 200 : 1);
                              query.finish();
                            })));
    Answer answer = Answer.of("why", file, "--slower", "100ms");
    assertThat(answer.each("names", "name")).containsExactly("GET /orders/*");
    assertThat(answer.each("findings", "span")).containsExactly("query [shop]");
    assertThat((Long) answer.list("findings").get(0).get("gained_ns"))
        .isCloseTo(199_000_000, withinPercentage(1));
  }

  @Test
  void comparesOnlyRequestsOfOneName() {
    Path file =
        record(
            (log, i) ->
                log.start(
                        i % 2 == 0 ? "import" : i % 40 == 1 ? "new" : "view",
                        "client",
                        i % 2 == 0 ? "cron" : "browser")
                    .finish(
                        "err",
                        i % 40 == 1 || random.nextInt(100) < (i % 2 == 0 ? 60 : 3) ? "no" : null));
    assertThat(Cli.run("why", file, "--failed").ok())
        .contains(
            "No cause stands out from chance.",
            "new [shop]: all 10, so there are none to compare with")
        .doesNotContain("cron");
  }

  @ParameterizedTest
  @ValueSource(strings = {"trace_id", "request_id", "nothing"})
  void worksOnLogsWithNoSpans(String joinedBy) throws IOException {
    StringBuilder lines = new StringBuilder();
    for (int i = 0; i < 400; i++) {
      String tenant = pick("a", "b", "c", "d", "\\u001b[2J");
      boolean fails = random.nextInt(100) < (tenant.length() > 1 ? 70 : 2);
      String common =
          "{\"time\":\"%s\",\"%s\":\"%032x\",\"tenant\":\"%s\","
              .formatted(START.plusSeconds(i), joinedBy, i + 1, tenant);
      lines.append(common + "\"level\":\"info\",\"msg\":\"took order " + i + "\"}\n");
      lines.append(
          fails
              ? common
                  + "\"level\":\"error\",\"reason\":\"full\",\"msg\":\"lost order "
                  + i
                  + "\"}\n"
              : "");
    }
    assertThat(Cli.runOn(lines.toString().getBytes(UTF_8), "why", "-", "--failed").ok())
        .contains(
            joinedBy.equals("nothing") ? " logs are selected" : " of 400 requests are selected",
            "1. tenant=\\u001b[2J",
            "the message \"lost order *\"")
        .doesNotContain("\u001b", "reason");
  }

  @Test
  void tellsOfNewLogsOutsideRequests() throws IOException {
    Path file =
        record(
            (log, i) -> {
              log.start("pay").finish();
              log.info(i >= 300 && i % 5 == 0 ? "pool " + i + " is exhausted" : "tick");
            });
    Answer answer = Answer.of("why", file, "--since", START.plusSeconds(300));
    assertThat(answer.list("findings")).isEmpty();
    assertThat(answer.each("outside_requests", "value")).containsExactly("pool * is exhausted");
  }

  @Test
  void saysWhenThereIsNothingToCompare() {
    Path file = record((log, i) -> log.start("pay", "user", "ann").finish());
    assertThat(Cli.run("why", file).status()).isEqualTo(2);
    assertThat(Cli.run("why", file, "--failed").ok())
        .contains("0 of 400 requests", "nothing to explain");
    assertThat(Cli.run("why", file, "--where", "user=ann").ok()).contains("no others");
    assertThat(Cli.run("why", file, "--where", "user!=ann").ok()).contains("0 of 400 requests");
    assertThat(Cli.run("why", file, "--where", "usr=ann").err())
        .contains("no event has the key \"usr\"");
    assertThat(Cli.runOn(new byte[0], "why", "-", "--failed").ok()).contains("nothing to explain");
  }
}
