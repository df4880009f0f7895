package io.tlog.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.PatternLayout;
import ch.qos.logback.classic.spi.LoggingEvent;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.logging.LogRecord;
import java.util.logging.SimpleFormatter;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What is found in the lines of text logs. */
class TextLogsTest {
  private static final String TRACE = "0af7651916cd43dd8448eb211c80319c";
  private static final String SPAN = "b7ad6b7169203331";
  private static final String BOOT_TIME = "%d{yyyy-MM-dd'T'HH:mm:ss.SSSXXX,Asia/Kolkata}";
  private static final String FIRST = "2026-03-01 09:00:00Z ERROR shop.Pay - failed\n";

  @TempDir Path folder;

  static Stream<String> patterns() {
    return Stream.of(
        // Boot 2, with Sleuth; Boot 3.0; Boot 3.4 and 4, without and with colours.
        "%d{yyyy-MM-dd HH:mm:ss.SSS} %5p 71 --- [%15.15t] %-40.40logger{39} : %m%n",
        "%d{yyyy-MM-dd HH:mm:ss.SSS} %5p [shop,%X{traceId},%X{spanId}] 71 --- [%15.15t] %-40.40logger{39} : %m%n",
        BOOT_TIME + " %5p 71 --- [%15.15t] %-40.40logger{39} : %m%n",
        BOOT_TIME
            + " %5p 71 --- [shop] [sales] [%15.15t] [%X{traceId}-%X{spanId}] %-40.40logger{39} : %m%n%n",
        "%gray("
            + BOOT_TIME
            + ") %highlight(%5p) %magenta(71) %gray(--- [shop] [%15.15t] [%49X{none}]) %cyan(%-40.40logger{39}) %gray(:) %m%n",
        "%d{HH:mm:ss.SSS} [%thread] %-5level %logger{36} -%kvp- %msg%n",
        "%d [%thread] %-5level %logger - %msg%n",
        "%d %-5p [%t] %c: %m%n",
        "%d %5p %c:41 [%t] - %m%n",
        "%d %-5p [%c] \\(%t\\) %m%n",
        "%-5p [%d] [%t] %c: %m%n",
        "[%d][%-5p][%c] [%t] %m%n",
        "%d | %-5p | %t | %c | %m%n",
        "%-5p | %d | %t | %c | %m%n",
        "%d [%t] trace_id=%X{traceId} span_id=%X{spanId} %5p %c - %m%n",
        "%d{dd-MMM-yyyy HH:mm:ss.SSS,UTC,en} UTC %p [%t] %c %m%n",
        "%d{dd.MM.yyyy HH:mm:ss,UTC}Z %p [%t] [%X{traceId},%X{spanId}] %c - %m%n");
  }

  @ParameterizedTest
  @MethodSource("patterns")
  void readsWhatLogbackWrote(String pattern) throws IOException {
    LoggerContext context = new LoggerContext();
    PatternLayout layout = new PatternLayout();
    layout.setContext(context);
    layout.setPattern(pattern);
    layout.start();
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    Exception error = new IllegalStateException("declined:\ntry later", new IOException("reset"));
    StringBuilder text = new StringBuilder();
    for (boolean failed : List.of(false, true)) {
      LoggingEvent log =
          new LoggingEvent(
              "",
              context.getLogger("com.shop.Orders"),
              failed ? ch.qos.logback.classic.Level.ERROR : ch.qos.logback.classic.Level.INFO,
              failed ? "payment failed\nfor order 7" : "[cart] no ERROR - all well: 1",
              failed ? error : null,
              null);
      log.setInstant(now);
      log.setThreadName("exec-1");
      log.setMDCPropertyMap(Map.of("traceId", TRACE, "spanId", SPAN));
      text.append(layout.doLayout(log));
    }

    List<Event> logs = Cli.events(text.toString());
    assertThat(logs)
        .extracting(Event::level, Event::message)
        .containsExactly(
            tuple(Level.INFO, "[cart] no ERROR - all well: 1"),
            tuple(Level.ERROR, "payment failed\nfor order 7"));
    for (Event log : logs) {
      assertThat(log.time()).contains(now);
      assertThat(log.loggerName()).isEqualTo("com.shop.Orders");
      assertThat(log.toString()).contains("\"_h\":\"exec-1\"");
      assertThat(log.traceId() + log.spanId())
          .isEqualTo(pattern.contains("traceId") ? TRACE + SPAN : "");
      assertThat(log.labels().get("service")).isEqualTo(pattern.contains("[shop") ? "shop" : null);
    }
    assertThat(logs.get(1).toString())
        .contains(
            "\"type\":\"java.lang.IllegalStateException\",\"message\":\"declined:\\ntry later\"",
            "Caused by: java.io.IOException: reset");
  }

  @Test
  void readsWhatJulWrote() throws IOException {
    LogRecord log = new LogRecord(java.util.logging.Level.SEVERE, "payment failed");
    log.setInstant(Instant.parse("2026-03-01T21:00:05Z"));
    log.setSourceClassName("com.shop.Orders");
    log.setSourceMethodName("pay");
    log.setThrown(new IOException("reset"));
    assertThat(Cli.events(new SimpleFormatter().format(log).repeat(2), "--where=err.message=reset"))
        .extracting(
            Event::level, Event::message, Event::loggerName, event -> event.time().orElseThrow())
        .hasSize(2)
        .containsOnly(tuple(Level.ERROR, "payment failed", "com.shop.Orders", log.getInstant()));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          2026-03-01 09:00:00,123 FATAL [IPC handler 3 on 80] org.shop.Task: exited: 1 ~ FATAL ~ org.shop.Task ~ IPC handler 3 on 80 ~ exited: 1
          2026-03-01 09:00:00,123 - WARN  [Peer[myid=1]/0:0:2181:Election$Vote@77] - lost ~ WARN ~ Election$Vote ~ Peer[myid=1]/0:0:2181 ~ lost
          26/03/01 09:00:00 INFO Executor: Running task 1 ~ INFO ~ Executor ~ ~ Running task 1
          260301 090000 148 WARN dfs.Node$Responder: slow ~ WARN ~ dfs.Node$Responder ~ ~ slow
          01-Mar-2026 09:00:00.123 SEVERE [main] org.apache.Catalina.start Cannot start ~ ERROR ~ org.apache.Catalina.start ~ main ~ Cannot start
          [2026-03-01 09:00:00,123] INFO [Server id=0] started (kafka.server.Server) ~ INFO ~ kafka.server.Server ~ ~ [Server id=0] started
          INFO  [main] 2026-03-01 09:00:00,123 Daemon.java:12 - up ~ INFO ~ Daemon.java ~ main ~ up
          2026-03-01 09:00:00,123 - shop.pay - WARNING - slow ~ WARN ~ shop.pay ~ ~ slow
          2026-03-01T09:00:00.123Z ERROR 1 --- [ner[0]-0-C-1]] o.a.c.c.C.[.[.[/].[servlet] : x ~ ERROR ~ o.a.c.c.C.[.[.[/].[servlet] ~ ner[0]-0-C-1] ~ x
          [Sun Mar 01 09:00:00 2026] [error] child died ~ ERROR ~ ~ ~ child died
          [09:00:00 WRN] Retrying: no answer ~ WARN ~ ~ ~ Retrying: no answer
          2026/03/01 09:00:00 DEBUG www.shop.com is up ~ DEBUG ~ ~ ~ www.shop.com is up
          09:00:00 ERROR java.io.IOException: reset ~ ERROR ~ ~ ~ java.io.IOException: reset
          time="2026-03-01T09:00:00Z" level=warning msg="a \\"b\\"" logger=pay ~ WARN ~ pay ~ ~ a "b"
          2026-03-01_09:00:00.123456   -1  main.go:62          query       rows=1 ~ DEBUG ~ ~ ~ query
          """)
  void readsOtherShapes(String line, Level level, String logger, String thread, String message)
      throws IOException {
    assertThat(Cli.events(line))
        .extracting(Event::level, Event::loggerName, Event::message)
        .containsExactly(tuple(level, logger == null ? "" : logger, message));
    assertThat(Cli.events(line, thread == null ? "--where=_l" : "--where=_h=" + thread)).hasSize(1);
  }

  @Test
  void aTimeInAMessageIsNotTheLogs() throws IOException {
    assertThat(Cli.events("2026-03-01T09:00:00Z INFO next run 09:15:10"))
        .extracting(Event::message, log -> log.time().orElseThrow().toString())
        .containsExactly(tuple("next run 09:15:10", "2026-03-01T09:00:00Z"));
  }

  @Test
  void readsTextAsPeopleSaveIt() throws IOException {
    String text = FIRST + "java.io.IOException: größe\n\tat a.B.c(B.java:1)\n" + FIRST;
    String expected = Cli.events(text).toString();
    assertThat(expected).contains("\"message\":\"größe\"");
    for (byte[] saved :
        List.of(
            text.replace("\n", "\r\n").getBytes(UTF_8),
            text.replace('\n', '\r').getBytes(UTF_8),
            text.replace(FIRST, FIRST.replace(' ', '\u00A0')).getBytes(UTF_8),
            ("\uFEFF" + text).getBytes(UTF_8),
            text.getBytes(UTF_16),
            text.getBytes(ISO_8859_1))) {
      assertThat(Cli.events(saved)).hasToString(expected);
    }
  }

  @Test
  void aPrettyPrintedEventAfterALogIsItsOwn() throws IOException {
    assertThat(Cli.events(FIRST + "{\n  \"level\": \"warn\",\n  \"msg\": \"json\"\n}\n".repeat(2)))
        .extracting(Event::message)
        .containsExactly("failed", "json", "json");
  }

  @Test
  void aBannerNeedsNoNoticeButMuchOtherTextDoes() {
    assertThat(Cli.runOn(("a\n".repeat(9) + FIRST).getBytes(UTF_8), "cat", "-").err()).isEmpty();
    assertThat(Cli.runOn(("a\n".repeat(99) + FIRST).getBytes(UTF_8), "cat", "-").err())
        .contains("a guess at their level");
  }

  @Test
  void readsBootsFile() throws IOException {
    assertThat(
            Cli.events(
                Files.readAllBytes(Project.fixture("other-tools/boot.log")),
                "--level=error",
                "--where=service=shop",
                "--where=err.type=java.lang.IllegalStateException",
                "--where=err.message=declined"))
        .extracting(Event::message, Event::loggerName, log -> log.time().orElseThrow().toString())
        .containsExactly(tuple("payment failed", "com.shop.Orders", "2026-03-01T09:00:01.123Z"));
  }

  private List<Event> writeOurs(String options) throws IOException {
    Path original = folder.resolve("a.tlog");
    try (RootLogger root =
        Tlog.builder()
            .output(original + "," + folder.resolve("a.txt") + "?" + options)
            .labels("service", "shop")
            .build()) {
      root.info("listening", "port", 8080);
      Logger log = root.named("shop.Pay");
      log.warn("slow", "user", "Ann \"A\"  Lee", "rate", 0.5, "id", Long.MAX_VALUE, "new", true);
      log.info("");
      log.info("a=b");
      root.info("a-message-of-one-word-that-is-long", "n", 1);
      log.error("two\nlines", "err", new IllegalStateException("declined", new IOException("why")));
      if (options.contains("logfmt")) {
        log.run("request", span -> log.info("7"));
      }
    }
    return EventReader.readAll(original);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", "&color=on", "&date=off", "&caller=on", "&levelwidth=5", "&thread=off"})
  void readsOurConsoleBack(String option) throws IOException {
    Function<Event, List<Object>> essentials =
        log ->
            List.of(
                log.time().orElseThrow().toEpochMilli(),
                log.level(),
                log.message(),
                log.loggerName(),
                log.labels().get("service"),
                log.fields().entrySet().stream()
                    .filter(field -> !field.getKey().matches("err|caller"))
                    .toList());
    List<Event> written = writeOurs("format=text" + option);
    byte[] text = Files.readAllBytes(folder.resolve("a.txt"));
    List<Event> read = Cli.events(text);
    // A blank message leaves nothing to tell its logger from a message.
    assertThat(read).hasSameSizeAs(written);
    assertThat(Stream.of(0, 1, 3, 4, 5).map(read::get).map(essentials))
        .isEqualTo(Stream.of(0, 1, 3, 4, 5).map(written::get).map(essentials).toList());
    assertThat(Cli.events(text, "--where=err.message=declined"))
        .singleElement()
        .asString()
        .contains("\"type\":\"java.lang.IllegalStateException\"", "Caused by: java.io.IOException");
  }

  @Test
  void readsOurLogfmtBackWithItsSpans() throws IOException {
    List<Event> written = writeOurs("format=logfmt");
    assertThat(Cli.events(Files.readAllBytes(folder.resolve("a.txt"))).toString())
        .isEqualTo(written.toString());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\n  \"timestamp\": 1,\n  \"status\": 500,\n  \"message\": \"no\"\n}",
        "{\"order\":7}",
        "{\"never\": {\"closed\": 1,",
        "[\n]",
        "first\n\nsecond",
        "Reason: at 2026-03-01 09:00:00 ERROR was set",
        "    2026-03-01 09:00:00 INFO quoted from another log",
        "2026-13-45 09:00:00 INFO no such date"
      })
  void whatFollowsALogContinuesItsMessage(String further) throws IOException {
    assertThat(Cli.events(FIRST + further + "\n" + FIRST))
        .extracting(Event::message)
        .containsExactly("failed\n" + further, "failed");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          java.lang.NullPointerException: null ~ java.lang.NullPointerException ~ null
          shop.Declined: no/\tat a.B.c(B.java:1) ~ shop.Declined ~ no
          \tjava.io.IOException: no/\t\tat a.B.c(B.java:1) ~ java.io.IOException ~ no
          ! java.io.IOException: no/! at a.B.c(B.java:1) ~ java.io.IOException ~ no
          Traceback (most recent call last):/  File "a.py"/ValueError: no ~ ValueError ~ no
          """)
  void aStackTraceIsTheError(String stack, String type, String message) throws IOException {
    assertThat(Cli.events(FIRST + stack.replace('/', '\n')))
        .singleElement()
        .asString()
        .contains(
            "\"_m\":\"failed\"", "\"type\":\"%s\",\"message\":\"%s\"".formatted(type, message));
  }

  @Test
  void aBannerACrashAndJsonStandApartFromTheLogs() throws IOException {
    String crash =
        "Exception in thread \"main\" java.lang.OutOfMemoryError: heap\n\tat a.B.c(B.java:1)";
    String json = "{\"time\":\"2026-03-01T09:00:00Z\",\"level\":\"warn\",\"msg\":\"json\"}\n";
    String text = ":: Shop ::\n" + FIRST + json + FIRST + crash;
    assertThat(Cli.events(text, "--since=2026-03-01T09:00:00Z"))
        .extracting(Event::message)
        .containsExactly(":: Shop ::", "failed", "json", "failed", crash);
    assertThat(Cli.events(text, "--where=err.type=java.lang.OutOfMemoryError")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Dear Ann,\nthe ERROR is mine.",
        "10.0.0.1 - - [01/Mar/2026:09:00:00 +0000] \"GET /error HTTP/1.1\" 500 1",
        "Mar 01, 2026 9:00:00 AM lunch",
        "port=80\nhost=shop"
      })
  void otherTextIsRejectedWithTheReason(String text) {
    Cli.Result result = Cli.runOn(text.getBytes(UTF_8), "cat", "-");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).contains("no line has a time and a level");
  }

  @ParameterizedTest
  @ValueSource(strings = {" ", "[", "a.", "a=b  ", "\"  a=", "a=\"  ", "a.BError ", "@1:"})
  @Timeout(20)
  void longLinesTakeLinearTime(String unit) throws IOException {
    String filler = unit.repeat(250_000 / unit.length()) + "!";
    String console = "2026-03-01_09:00:00.000000  INF  m  ";
    assertThat(
            Cli.events(
                console
                    + filler
                    + "\n"
                    + FIRST.strip()
                    + filler
                    + "\n\tat a.B.c(B)\n"
                    + FIRST
                    + filler))
        .hasSize(3);
  }
}
