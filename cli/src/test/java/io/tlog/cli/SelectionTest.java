package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SelectionTest {
  private static final String ID = "\"_s\":\"9cdc9db1-3768-c616-7e1a-ced4b9f52ad0\"";
  private static final String SPLIT =
      """
      {"_t":"2026-03-01T09:00:00Z","_m":"pay","_k":"s",%1$s,"user":"ann"}
      {"_t":"2026-03-01T09:00:10Z","_m":"step","_l":0,%1$s,"user":"ann"}
      {"_t":"2026-03-01T09:00:30Z","_k":"f",%1$s,"_e":30000000000,"status":502,"err":{"type":"Declined"}}
      """
          .formatted(ID);

  @TempDir static Path folder;
  private static Path logs;

  @BeforeAll
  static void record() {
    logs =
        Cli.write(
            folder.resolve("logs.tlog"),
            log -> {
              log.info(
                  "a",
                  "status",
                  200,
                  "took",
                  Duration.ofMillis(80),
                  "user",
                  "ann",
                  "items",
                  List.of("tea", "cup"));
              log.named("shop.Pay")
                  .warn(
                      "b",
                      "status",
                      "503",
                      "took",
                      "1.5s",
                      "user",
                      "Bob Å",
                      "req",
                      Map.of("http.method", "GET"));
              log.error("c", "status", 500.0, "err", new IOException("Timeout"));
              log.info("d", "level", "gold", "duration", 7, "user", null);
            });
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      --where | status>=500 | b c
      --where | status > 500 | b
      --where | status<500 | a
      --where | status<=500 | a c
      --where | status = 500 | c
      --where | status==200 | a
      --where | status!=200 | b c d
      --where | took>1s | b
      --where | took=80ms | a
      --where | took<0.1s | a
      --where | user | a b
      --where | user="ann" | a
      --where | user~(?i)^bob | b
      --where | items=cup | a
      --where | user=~^an | a
      --where | user~"b Å" | b
      --where | level>=50 | c
      --where | time>1000000000000 | a b c d
      --where | error~Timeout | c
      --where | req.http.method=GET | b
      --where | err.type=java.io.IOException | c
      --where | _l=ERR | c
      --where | level>=warning | b c
      --where | level=gold | d
      --where | duration>5 | d
      --where | message~[ad] | a d
      --where | logger=shop.Pay | b
      --where | service.name=shop | a b c d
      --where | time>2001-01-01 | a b c d
      --grep | b å | b
      --grep | IOEXCEPTION: timeout | c
      --grep | 80ms | a
      --grep | stack | ``
      --since | 0:00 | a b c d
      """)
  void selects(String option, String argument, String expected) {
    Cli.Result result = Cli.run("cat", logs, "--format=json", option, argument);
    assertThat(String.join(" ", Cli.messages(result.ok()))).isEqualTo(expected);
    assertThat(result.err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "status>",
        ">=5",
        "status=>500",
        "status<>500",
        "user>ann",
        "user~[",
        "user!~a",
        "status 500",
        "user=ann and status=500",
        "!user",
        ""
      })
  void conditionThatIsNotUnderstoodIsAWrongCall(String condition) {
    for (String command : List.of("cat", "trace", "stats", "ship", "ui")) {
      Cli.Result result = Cli.run(command, logs, "--where", condition);
      assertThat(result.status()).isEqualTo(2);
      assertThat(result.err()).hasLineCount(1).contains("--where");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --where | staus>=500 | no event has the key "staus"
      --where | staus!=200 | no event has the key "staus"
      --where | user>5 | no value of "user" is a number
      --where | took>500 | read as nanoseconds
      --until | 2001-01-01 | outside that time range
      --trace | abc | no trace starts with abc
      --slower | 1s | the input has no trace ids
      --fields | a,user | no selected event has the key "a"
      """)
  void answerThatCouldMisleadGetsANotice(String option, String argument, String notice) {
    Cli.Result result = Cli.run("cat", logs, option, argument);
    assertThat(result.status()).isZero();
    assertThat(result.err()).hasLineCount(1).contains(notice);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      --where user=ann | START LOG FINISH
      --where user=ann --where status>=500 | START FINISH
      --where duration>29s | START FINISH
      --where status!=502 | LOG
      --grep declined | START FINISH
      --since 2026-03-01T09:00:20Z | START FINISH
      --until 2026-03-01T09:00:05Z | START FINISH
      --since 2026-03-01T09:00:05Z --until 2026-03-01T09:00:15Z | START LOG FINISH
      --failed --slower 10s | START LOG FINISH
      """)
  void spanIsSelectedWhole(String options, String kinds) throws IOException {
    assertThat(
            Cli.events(SPLIT, (Object[]) options.split(" ")).stream()
                .map(event -> event.kind().name().replace("SPAN_", ""))
                .collect(joining(" ")))
        .isEqualTo(kinds);
  }

  @Test
  void fieldsAreColumnsAndASpanIsOneRow() throws IOException {
    byte[] input = SPLIT.getBytes(UTF_8);
    assertThat(Cli.runOn(input, "cat", "-", "--fields", "message,level,duration,err.type").ok())
        .isEqualTo("step\tinfo\t-\t-\npay\t-\t30s\tDeclined\n");
    assertThat(Cli.runOn(input, "cat", "-", "--fields", "user,status", "--format", "json").ok())
        .isEqualTo("{\"user\":\"ann\",\"status\":null}\n{\"user\":\"ann\",\"status\":502}\n");
    assertThat(Cli.events(SPLIT, "--fields", "status"))
        .flatExtracting(event -> event.fields().keySet())
        .containsExactly("status", "err");
  }

  @Test
  void regularExpressionThatOverflowsIsExplained() {
    Cli.Result result =
        Cli.runOn(
            ("{\"_m\":\"" + "x".repeat(200_000) + "\"}").getBytes(UTF_8),
            "cat",
            "-",
            "--where",
            "message~(x|y)*z");
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.err()).contains("(?s).*");
  }

  @Test
  void failedWorksOnAPipeAndOnLogsAlone() {
    String line =
        "{\"time\":\"2026-03-01T09:00:00Z\",\"level\":\"%s\",\"msg\":\"%s\",\"trace_id\":\"%s\"}\n";
    String input =
        line.formatted("info", "before", "a".repeat(32))
            + line.formatted("info", "other", "b".repeat(32))
            + line.formatted("error", "failed", "a".repeat(32));
    assertThat(
            Cli.messages(
                Cli.runOn(input.getBytes(UTF_8), "cat", "-", "--failed", "--format=json").ok()))
        .containsExactly("before", "failed");
  }

  @Test
  void everySelectedSpanHasTheStatusAndDurationThatItHasInTheInput() throws IOException {
    Random random = new Random(17);
    Path file = folder.resolve("random.tlog");
    MovableClock clock = new MovableClock("2026-01-01T00:00:00Z", "UTC");
    try (RootLogger log = Tlog.builder().output(file.toString()).clock(clock).build()) {
      List<Span> open = new ArrayList<>();
      for (int step = 0; step < 400; step++) {
        clock.advance(Duration.ofSeconds(random.nextInt(9)));
        int which = random.nextInt(open.size() + 2);
        Span span = which < open.size() ? open.get(which) : null;
        switch (span == null ? 0 : random.nextInt(4)) {
          case 0 ->
              open.add(
                  (span == null
                          ? log.start("root", "a", random.nextInt(3))
                          : span.spawn("child", "a", random.nextInt(3)))
                      .detach());
          case 1 -> span.info("step", "b", random.nextInt(3));
          default ->
              open.remove(which)
                  .finish("b", random.nextInt(3), "err", random.nextInt(6) == 0 ? "broken" : null);
        }
      }
    }
    byte[] input = Files.readAllBytes(file);
    Map<String, List<String>> spans = spansOf(EventReader.readAll(file));
    int partial = 0;
    for (int round = 0; round < 60; round++) {
      List<Object> call =
          new ArrayList<>(List.of("cat", "--format=json", round % 3 == 0 ? "-" : file));
      List<String> options =
          new ArrayList<>(
              List.of(
                  "--where=a=" + random.nextInt(3),
                  "--where=b!=" + random.nextInt(3),
                  "--where=b>0",
                  "--where=err",
                  "--where=duration<40s",
                  "--grep=child",
                  "--failed",
                  "--slower=1m",
                  "--level=warn",
                  "--since=2026-01-01T00:0" + random.nextInt(10) + "Z",
                  "--until=2026-01-01T00:1" + random.nextInt(10) + "Z"));
      Collections.shuffle(options, random);
      call.addAll(options.subList(0, 1 + random.nextInt(3)));
      Map<String, List<String>> selected =
          spansOf(Cli.events(Cli.runOn(input, call.toArray()).ok()));
      assertThat(spans).as("%s", call).containsAllEntriesOf(selected);
      partial += !selected.isEmpty() && selected.size() < spans.size() ? 1 : 0;
    }
    assertThat(partial).isGreaterThan(45);
  }

  private static Map<String, List<String>> spansOf(List<Event> events) {
    return events.stream()
        .filter(event -> event.kind() != Event.Kind.LOG)
        .collect(
            Collectors.groupingBy(
                Event::spanId,
                Collectors.mapping(
                    event -> event.kind() + " " + event.time() + event.elapsed() + event.failed(),
                    Collectors.toList())));
  }
}
