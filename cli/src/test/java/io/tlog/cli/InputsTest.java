package io.tlog.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.Dialect;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.SpanContext;
import io.tlog.SpanKind;
import io.tlog.Tlog;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.internal.wire.EventView;
import io.tlog.testing.Project;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class InputsTest {
  private static final String ONE =
      "{\"_t\":\"2026-01-01T00:00:00Z\",\"_m\":\"ö😀\",\"n\":[1,{\"a\":\"}\\\"\"}]}";
  private static final String TWO = "{\"_m\":\"two\"}";
  @TempDir Path folder;
  private final StandardError err = new StandardError();

  @AfterEach
  void stop() {
    err.close();
  }

  private static List<Event> read(Path file) throws IOException {
    List<Event> events = new ArrayList<>();
    try (EventSource source = new Inputs(List.of(file), Dialect.CURRENT).merged()) {
      for (EventView event = source.next(); event != null; event = source.next()) {
        events.add(Event.parse(event.bytes(), event.offset(), event.length()));
      }
    }
    return events;
  }

  private List<Event> read(byte[] content) throws IOException {
    return read(Files.write(folder.resolve("no-ending"), content));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.tlog", "a.tlog.ez", "a.json", "a.json.ez"})
  void findsTheFormatFromTheContent(String name) throws IOException {
    Path original = folder.resolve("original.tlog");
    try (RootLogger log =
        Tlog.builder()
            .output(original + "," + folder.resolve(name))
            .caller(true)
            .labels("service", "shop")
            .build()) {
      log.span("span")
          .kind(SpanKind.SERVER)
          .link(SpanContext.of("1".repeat(32), "2".repeat(16), true))
          .start()
          .finish(new IOException("why"));
      log.tags("t").warn("log", "_t", 1, "big", BigInteger.TEN.pow(30));
      log.gauge("g", "").observe(Double.NaN);
    }
    byte[] content = Files.readAllBytes(folder.resolve(name));
    assertThat(read(content).toString())
        .isEqualTo(read(Cli.gzip(content)).toString())
        .isEqualTo(EventReader.readAll(original).toString());
    assertThat(read(content).get(1).failed()).isTrue();
    assertThat(read(content).get(0).labels()).containsEntry("service", "shop");
    assertThat(err.notices()).isEmpty();
  }

  static Stream<byte[]> savedForms() {
    String clean = ONE + "\n" + TWO + "\n";
    return Stream.of(
        ("\uFEFF" + clean).getBytes(UTF_8),
        clean.getBytes(UTF_16),
        ("\uFEFF" + clean).getBytes(UTF_16LE),
        clean.getBytes(UTF_16LE),
        clean.getBytes(UTF_16BE),
        clean.replace("\n", "\r\n\r\n").getBytes(UTF_8),
        (ONE + TWO).getBytes(UTF_8),
        clean.replace("00Z", "00+0000").getBytes(UTF_8),
        ("[\n" + ONE.replace("{", "{\n  ").replace(",", ",\n  ") + ",\n" + TWO + "]")
            .getBytes(UTF_8));
  }

  @ParameterizedTest
  @MethodSource("savedForms")
  void readsJsonAsPeopleSaveIt(byte[] saved) throws IOException {
    assertThat(read(saved).toString())
        .isEqualTo(read((ONE + "\n" + TWO).getBytes(UTF_8)).toString())
        .contains("ö😀", "two");
  }

  @Test
  void jsonLineCutAnywhereCostsOnlyItself() throws IOException {
    for (int cut = 1; cut < ONE.length(); cut++) {
      assertThat(
              read((TWO + "\n" + ONE.substring(0, cut) + "\n" + TWO + "\n" + TWO).getBytes(UTF_8)))
          .as("cut at %d", cut)
          .hasSize(3);
      assertThat(err.notices())
          .hasSize(cut)
          .last()
          .asString()
          .contains("no-ending: offset 13: line 2");
    }
  }

  @Test
  void namesWhatItCannotRead() throws IOException {
    assertThat(read("2026-01-01 INF hello\n".getBytes(UTF_8))).isEmpty();
    assertThat(read("{\"_m\":\"ö\"}\n{\"_t\":\"yesterday\"}".getBytes(ISO_8859_1)))
        .extracting(Event::message)
        .containsExactly("ö");
    assertThat(err.text())
        .contains(
            "no line has a time and a level", "read as Latin-1", "\"yesterday\" is not a time");
  }

  @Test
  void errorInPrettyJsonIsReportedWhereItIs() throws IOException {
    String text = TWO + "\n{\n  \"a\": 1,\n  \"b\": ?,\n  \"c\": 3\n}\n" + TWO;
    assertThat(read(text.getBytes(UTF_8))).hasSize(2);
    assertThat(err.text())
        .containsPattern(
            "offset (%d|%d): line 4: ".formatted(text.indexOf('?'), text.indexOf('?') + 1));
  }

  @Test
  void cutGzipGivesItsWholeEvents() throws IOException {
    byte[] packed =
        Cli.gzip(
            Files.readAllBytes(
                Cli.write(
                    folder.resolve("a.tlog"), log -> Cli.numbers(0, 5000).forEach(log::info))));
    List<Event> events = read(Arrays.copyOf(packed, packed.length / 2));
    assertThat(events)
        .hasSizeBetween(1000, 4000)
        .extracting(Event::message)
        .isEqualTo(Cli.numbers(0, events.size()));
    assertThat(err.text()).contains("gzip data is cut");
  }

  @ParameterizedTest
  @ValueSource(strings = {"v0.26.1/service", "v0.26.1/values"})
  void readsGosJsonLikeItsBinary(String name) throws IOException {
    Function<Event, List<Object>> essentials =
        event ->
            List.of(
                event.time(),
                event.kind(),
                event.level(),
                event.message(),
                event.traceId(),
                event.parentSpanId(),
                event.elapsed(),
                event.failed());
    assertThat(read(Project.fixture("go-tlog/" + name + ".jsonl")).stream().map(essentials))
        .isEqualTo(
            read(Project.fixture("go-tlog/" + name + ".tlog")).stream().map(essentials).toList());
  }

  @Test
  void levelsAndDurationsSurviveToolsThatRetypeNumbers() throws IOException {
    assertThat(read("{\"_l\":2.0,\"_e\":\"5\"}".getBytes(UTF_8)))
        .extracting(Event::level, Event::elapsed)
        .containsExactly(tuple(Level.ERROR, Optional.of(Duration.ofNanos(5))));
  }
}
