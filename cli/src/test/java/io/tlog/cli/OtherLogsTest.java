package io.tlog.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import com.fasterxml.jackson.core.JsonParser;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.cli.input.Progress;
import io.tlog.cli.otlp.OtlpJson;
import io.tlog.cli.otlp.Signal;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventWriter;
import io.tlog.testing.Backend;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class OtherLogsTest {
  private static final String OURS =
      "{\"_t\":\"2026-03-01T09:00:00.123Z\",\"_m\":\"größe\",\"_l\":2}";
  private static final String TIME = "2026-03-01T09:00:00.124000000Z";

  @TempDir Path folder;

  static Stream<String> realLines() throws IOException {
    return Files.readAllLines(Project.path("cli/src/test/resources/loggers.tsv")).stream().skip(1);
  }

  @ParameterizedTest
  @MethodSource("realLines")
  void findsWhatARealLoggerWrote(String sample) throws IOException {
    String line = sample.split("\t", 2)[1];
    Event log = Cli.events(line, "--level", "error", "--grep", "declined").get(0);
    assertThat(log.message()).startsWith("payment failed");
    // One of them has no zone, and so is local.
    assertThat(log.time().orElseThrow()).isBetween("2026-12-23T00:00:00Z", "2026-12-24T12:00:00Z");
    assertThat(log.fields().keySet()).anyMatch(key -> key.matches("err(or)?"));
    assertThat(log.toString()).containsPattern("order\":\"?7");
    assertThat(log.loggerName())
        .isEqualTo(
            line.contains("\"shop\"") ? "shop" : line.contains("__main__") ? "__main__" : "");
    assertThat(log.toString().matches("(?s).*\"_h\":\"(main|MainThread)\".*"))
        .isEqualTo(line.matches(".*\"(main|MainThread)\".*"));
    assertThat(Cli.runOn(line.getBytes(UTF_8), "cat", "-").err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "format=ecs",
        "format=logstash",
        "format=gcp",
        "format=gelf",
        "rename=_t:time;_m:message;_l:level",
        "rename=_m:msg",
        "rename=_l:level",
        "rename=_t:ts;_n:logger"
      })
  void readsOurOwnLayoutsBack(String option) throws IOException {
    Path original = folder.resolve("a.tlog");
    Path json = folder.resolve("a.json");
    try (RootLogger root =
        Tlog.builder()
            .output(original + "," + json + "?" + option)
            .labels("service", "shop")
            .build()) {
      Logger log = root.named("shop.Pay");
      log.run(
          "request",
          span -> {
            log.debug("detail", "order", 7);
            log.start("charge").finish(new IOException("why"));
            log.at(Level.FATAL).put("err", new IllegalStateException("declined")).log("failed");
          });
    }
    Function<Event, List<Object>> essentials =
        event ->
            List.of(
                event.kind(),
                event.time().orElseThrow().toEpochMilli(),
                event.level(),
                event.message(),
                event.loggerName(),
                event.traceId(),
                event.spanId(),
                event.parentSpanId(),
                event.elapsed(),
                event.failed(),
                event.labels().get("service"),
                event.fields().keySet());
    assertThat(Cli.events(Files.readAllBytes(json)).stream().map(essentials))
        .isEqualTo(EventReader.readAll(original).stream().map(essentials).toList());
    assertThat(
            Cli.events(
                Files.readAllBytes(json),
                "--where",
                "err.type=java.lang.IllegalStateException",
                "--where",
                "err.message=declined"))
        .hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"logstash.json", "ecs.json", "pino.json", "cri.log", "docker.json"})
  void levelFindsTheErrorInAnotherToolsFile(String name) throws IOException {
    assertThat(
            Cli.events(Files.readAllBytes(Project.fixture("other-tools/" + name)), "--level=error"))
        .extracting(Event::message, event -> event.time().orElseThrow().toString())
        .containsExactly(tuple("payment failed", "2026-03-01T09:00:01.123Z"));
  }

  @Test
  void theOtherLoggersKeysStillSelect() throws IOException {
    assertThat(
            Cli.events(
                "{\"@timestamp\":1772355600,\"message\":\"m\",\"level\":\"WARN\",\"logger_name\":\"a\",\"thread_name\":\"t\"}",
                "--where=logger_name=a",
                "--where=thread_name=t",
                "--where=level=WARN",
                "--where=message=m"))
        .hasSize(1);
  }

  @Test
  void fieldsThatOnlyLookSpecialStayFields() throws IOException {
    String line =
        "{\"time\":1772355600,\"level\":\"error\",\"result\":{\"batches\":[{}]},\"data\":{\"resourceSpans\":7},\"stack\":\"prod\",\"msg\":\"m\",\"traceId\":\"463ac35c9f6413ad\"}";
    assertThat(Cli.events(line, "--trace=463ac", "--where=traceId=463ac35c9f6413ad"))
        .flatExtracting(event -> event.fields().keySet())
        .containsExactly("result", "data", "stack");
  }

  @ParameterizedTest
  @ValueSource(strings = {"\"time\":\"2026-03-01T09:00:00Z\",", ""})
  void filesThatBeginAlikeAreShippedOnceEachAlsoAfterARotation(String time) throws Exception {
    String line = "{" + time + "\"level\":\"info\",\"msg\":\"%s\"}\n";
    Path a =
        Files.writeString(
            folder.resolve("a.json"), line.formatted("starting") + line.formatted("a"));
    Path b =
        Files.writeString(
            folder.resolve("b.json"), line.formatted("starting") + line.formatted("b"));
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Object[] ship = {
        "ship",
        a,
        b,
        "--state",
        folder.resolve("state"),
        "--endpoint",
        backend.url(),
        "--protocol=http/protobuf"
      };
      Cli.run(ship).ok();
      Files.move(a, folder.resolve("a.json.1"));
      Files.writeString(
          a, (line.formatted("starting") + line.formatted("new")).replace("09:00", "10:00"));
      Cli.run(ship).ok();
      assertThat(backend.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsExactlyInAnyOrder("starting", "starting", "starting", "a", "b", "new");
    }
  }

  @Test
  void unknownLayoutGetsOneNoticeAndKeepsItsKeys() {
    Cli.Result result =
        Cli.runOn(
            "{\"when\":1,\"level\":\"gold\",\"msg\":\"m\"}\n".repeat(3).getBytes(UTF_8),
            "cat",
            "-");
    assertThat(result.ok()).hasLineCount(3).contains("when=1", "level=gold");
    assertThat(result.err()).hasLineCount(1).contains("found no time or level");
  }

  static Stream<Arguments> wrapped() {
    String escaped = OURS.replace("\"", "\\\"");
    String docker = "{\"log\":\"%s\",\"stream\":\"stdout\",\"time\":\"" + TIME + "\"}\n";
    return Stream.of(
        Arguments.of(TIME + " stdout F " + OURS + "\r\n", ""),
        Arguments.of(
            docker.formatted(escaped.substring(0, 20))
                + docker.formatted(escaped.substring(20) + "\\n"),
            ""),
        Arguments.of(TIME + " " + OURS, ""),
        Arguments.of("[pod/shop-1/app] " + TIME + " " + OURS, "pod/shop-1/app"),
        Arguments.of("shop-1  | " + OURS, "shop-1"),
        Arguments.of("\u001B[36mshop_1 |\u001B[0m " + TIME + " " + OURS, "shop_1"),
        Arguments.of("\u001B[36mshop-1  | \u001B[0m" + OURS, "shop-1"),
        Arguments.of("shop-1 app " + OURS, "shop-1 app"),
        Arguments.of("Mar 01 09:00:00 web java[7]: " + OURS, "java"),
        Arguments.of(
            "{\"__REALTIME_TIMESTAMP\":\"1772355600124000\",\"PRIORITY\":\"6\",\"MESSAGE\":\""
                + escaped
                + "\"}",
            ""));
  }

  @ParameterizedTest
  @MethodSource("wrapped")
  void unwraps(String text, String container) throws IOException {
    assertThat(Cli.events(text))
        .extracting(
            Event::message, Event::level, event -> event.fields().getOrDefault("container", ""))
        .containsExactly(tuple("größe", Level.ERROR, container));
  }

  @Test
  void joinsALineThatIsSplitAnywhereWhileTheOtherStreamGoesOn() throws IOException {
    String bytes = new String(OURS.getBytes(UTF_8), ISO_8859_1);
    for (int cut = 0; cut <= bytes.length(); cut++) {
      String text =
          "%1$s stdout P %2$s\n%1$s stderr F plain\n%1$s stdout F %3$s\n"
              .formatted(TIME, bytes.substring(0, cut), bytes.substring(cut));
      assertThat(Cli.events(text.getBytes(ISO_8859_1)))
          .extracting(Event::message)
          .containsExactly("plain", "größe");
    }
  }

  @Test
  void plainLinesAreLogsAndAStackTraceIsOne() throws IOException {
    String crash =
        "Exception in thread \"main\" java.lang.OutOfMemoryError\n\tat Cart.load(Cart.java:31)\nCaused by: x\n\t... 3 more";
    String python = "Traceback (most recent call last):\n  File \"pay.py\"\nValueError: no";
    List<Event> events =
        Cli.events(
            "[main] Starting\n{app} ready\n"
                + OURS
                + "\n"
                + crash
                + "\n"
                + python
                + "\n12:00 WARN got {\"a\":1}\n"
                + OURS);
    assertThat(events)
        .extracting(Event::message, Event::level)
        .containsExactly(
            tuple("[main] Starting", Level.INFO),
            tuple("{app} ready", Level.INFO),
            tuple("größe", Level.ERROR),
            tuple(crash, Level.ERROR),
            tuple(python, Level.ERROR),
            tuple("12:00 WARN got {\"a\":1}", Level.WARN),
            tuple("größe", Level.ERROR));
    assertThat(events).extracting(Event::time).containsOnly(events.get(2).time());
  }

  @Test
  void readsJaegersDownload() throws IOException {
    assertThat(Cli.run("trace", Project.fixture("other-tools/jaeger.json")).ok())
        .containsPattern("7d1f0c52\\w+ .* 5ms +1 +FAILED +shop +GET /orders");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{\"result\":{\"resourceSpans\":[%s]}}",
        "{\"trace\":{\"resourceSpans\":[%s]},\"metrics\":{}}",
        "{\"batches\":[%s]}",
        "%s"
      })
  void readsOtlpInsideAWrapper(String wrapper) throws IOException {
    String resource =
        "{\"scopeSpans\":[{\"spans\":[{\"traceId\":\"AAAAAAAAAAAAAAAAAAAAAQ==\",\"spanId\":\"00000000000000ab\",\"name\":\"n\",\"startTimeUnixNano\":1,\"endTimeUnixNano\":3}]}]}";
    assertThat(Cli.events(wrapper.formatted(resource)))
        .extracting(Event::kind, Event::traceId)
        .containsExactly(
            tuple(Event.Kind.SPAN_START, "0".repeat(31) + "1"),
            tuple(Event.Kind.SPAN_FINISH, "0".repeat(31) + "1"));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      [[{"traceId":"a","id":"b","localEndpoint":{}}]] | Zipkin
      {"traceEvents":[]} | Chrome
      {"id":"a","trace_id":"1-b","start_time":1,"name":"n"} | X-Ray
      """)
  void namesAndRefusesOtherTraceFormats(String text, String format) {
    Cli.Result result = Cli.runOn(text.getBytes(UTF_8), "trace", "-");
    assertThat(result.status()).isEqualTo(1);
    assertThat(result.err()).hasLineCount(1).contains(format);
  }

  @Test
  void readsTheCollectorsProtobufOfEachSignal() throws IOException {
    ByteArrayOutputStream framed = new ByteArrayOutputStream();
    List<String> expected = new ArrayList<>();
    for (Signal signal : Signal.values()) {
      byte[] json =
          Files.readAllBytes(
              Project.fixture(
                  "otlp/" + Text.keyword(signal.name()).replace("traces", "trace") + ".json"));
      Cli.events(json).forEach(event -> expected.add(event.toString()));
      try (JsonParser parser = OtlpJson.JSON.createParser(json)) {
        parser.nextToken();
        byte[] request = OtlpJson.read(parser, signal).toByteArray();
        framed.write(
            ByteBuffer.allocate(4 + request.length).putInt(request.length).put(request).array());
      }
    }
    assertThat(Cli.events(framed.toByteArray()))
        .map(Event::toString)
        .hasSizeGreaterThan(5)
        .isEqualTo(expected);
    Cli.Result cut = Cli.runOn(Arrays.copyOf(framed.toByteArray(), framed.size() - 1), "cat", "-");
    assertThat(cut.status()).isEqualTo(1);
    assertThat(cut.err()).contains("an OTLP request is cut short");
  }

  @ParameterizedTest
  @CsvSource({
    "28b52ffd0400, zstd -dc",
    "0000002028b52ffd0400, compression setting",
    "fd377a585a0000, xz -dc"
  })
  void namesOtherCompression(String start, String advice) {
    assertThat(Cli.runOn(HexFormat.of().parseHex(start), "cat", "-").err())
        .contains("it is compressed with", advice);
  }

  @Test
  void shipStateOfTheFirstReleaseStillCountsAnotherLoggersFileWithPlainLines() throws Exception {
    String line = "{\"time\":\"2026-03-01T09:00:00Z\",\"level\":\"info\",\"msg\":\"%s\"}\n";
    Path file =
        Files.writeString(
            folder.resolve("a.json"),
            "banner\n" + line.formatted(1) + line.formatted(2) + "plain\n" + line.formatted(3));
    // That release passed over plain lines, and knew this file by its first line's fields and its
    // path.
    EventWriter first = new EventWriter();
    first.beginMap();
    Stream.of("time", "2026-03-01T09:00:00Z", "level", "info", "msg", "1").forEach(first::text);
    first.end();
    first.add(file.toString().getBytes(UTF_8));
    Path state =
        Files.writeString(
            folder.resolve("state"),
            "tlog ship state 1\n"
                + HexFormat.of().formatHex(Progress.sha256().digest(first.toArray()), 0, 16)
                + " 2\n");
    try (Backend backend = new Backend(Protocol.HTTP)) {
      for (int run = 0; run < 2; run++) {
        Cli.run(
                "ship",
                file,
                "--state",
                state,
                "--endpoint",
                backend.url(),
                "--protocol=http/protobuf")
            .ok();
      }
      assertThat(backend.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsExactly("banner", "plain", "3");
    }
  }

  @Test
  void shipKeepsASpanWholeAcrossRuns() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (Backend backend = new Backend(Protocol.HTTP);
        RootLogger log = Tlog.builder().output(file.toString()).build()) {
      Object[] ship = {
        "ship",
        file,
        "--where=status>=500",
        "--state",
        folder.resolve("state"),
        "--endpoint",
        backend.url(),
        "--protocol=http/protobuf"
      };
      Span slow = log.start("slow").detach();
      log.start("well").finish("status", 200);
      Cli.run(ship).ok();
      slow.finish("status", 500);
      Cli.run(ship).ok();
      assertThat(backend.spans()).extracting(span -> span.getName()).containsExactly("slow");
    }
  }
}
