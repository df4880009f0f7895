package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.Dialect;
import io.tlog.Event;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.input.Progress;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PipedInputStream;
import java.io.PipedOutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.TimeZone;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where text logs come from, and how their times and a follower's place are kept. */
class TextSourcesTest {
  private static final String STACK = "java.io.IOException: reset\n\tat a.B.c(B.java:1)\n\n";

  @TempDir Path folder;

  private static String line(String message) {
    return "2026-03-01T09:00:00.123Z ERROR 1 --- [main] shop.Pay : " + message + "\n";
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      textBlock =
          """
          2026-03-01 09:00:00.5 +0200;2026-03-01 09:00:00 EST ~ 2026-03-01T07:00:00.5;2026-03-01T14:00:00 ~
          2026-03-01 09:00:00;2026-07-01 09:00:00 ~ 2026-03-01T08:00:00;2026-07-01T07:00:00 ~ no zone, so they are read in Europe/Berlin
          2025-10-26 02:50:00;2025-10-26 02:10:00 ~ 2025-10-26T00:50:00;2025-10-26T01:10:00 ~ no zone
          23:59:59;00:00:01;23:59:59;00:00:02 ~ 2026-03-01T22:59:59;2026-03-01T23:00:01;2026-03-01T22:59:59;2026-03-01T23:00:02 ~ no date, so the first is taken to be on 2026-03-01
          Dec 31 09:00:00;Jan  1 09:00:00 ~ 2025-12-31T08:00:00;2026-01-01T08:00:00 ~ no year
          03/01/2026 12:00:00 AM ~ 2026-02-28T23:00:00 ~ the first is read as 2026-03-01
          28/02/2026 09:00:00Z;01/03/2026 09:00:00Z ~ 2026-02-28T09:00:00;2026-03-01T09:00:00 ~ the first is read as 2026-03-01
          """)
  void oneNoticeSaysWhatWasAssumedOfTheTimes(String written, String utc, String notice)
      throws IOException {
    Path file = Files.writeString(folder.resolve("a"), (written + ";").replace(";", " INFO m\n"));
    Files.setLastModifiedTime(file, FileTime.from(Instant.parse("2026-03-02T05:00:00Z")));
    TimeZone zone = TimeZone.getDefault();
    TimeZone.setDefault(TimeZone.getTimeZone("Europe/Berlin"));
    try {
      Cli.Result result = Cli.run("cat", file, "--format=json");
      assertThat(Pattern.compile("\"_t\":\"(.*?)\\.?0{8,9}Z").matcher(result.ok()).results())
          .extracting(time -> time.group(1))
          .containsExactly(utc.split(";", -1));
      assertThat(result.err())
          .hasLineCount(notice == null ? 0 : 1)
          .contains(notice == null ? "" : notice);
    } finally {
      TimeZone.setDefault(zone);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-03-01T09:00:00.2Z stdout F %s",
        "{\"log\":\"%s\\n\",\"stream\":\"stdout\",\"time\":\"2026-03-01T09:00:00.2Z\"}",
        "2026-03-01T09:00:00.2Z %s",
        "shop-1  | 2026-03-01T09:00:00.2Z %s"
      })
  void aWrapperSuppliesTheDateAndTheZone(String wrapper) throws IOException {
    String text =
        ("14:30:00.123 [main] ERROR shop.Pay - failed\n" + STACK + "14:30:00.124 INFO next")
            .lines()
            .map(
                line ->
                    wrapper.formatted(wrapper.startsWith("{") ? line.replace("\t", "\\t") : line))
            .collect(Collectors.joining("\n"));
    assertThat(Cli.events(Cli.gzip(text.getBytes(UTF_8))))
        .extracting(
            Event::message,
            Event::level,
            log -> log.time().orElseThrow().toString(),
            log -> log.fields().containsKey("err"))
        .containsExactly(
            tuple("failed", Level.ERROR, "2026-03-01T09:00:00.123Z", true),
            tuple("next", Level.INFO, "2026-03-01T09:00:00.124Z", false));
    assertThat(Cli.runOn(text.getBytes(UTF_8), "cat", "-").err()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @Timeout(20)
  void theLastLogOfAQuietPipeIsNotKeptWaiting(boolean gzip) throws IOException {
    InputStream stdin = System.in;
    try (PipedOutputStream pipe = new PipedOutputStream()) {
      System.setIn(new PipedInputStream(pipe));
      OutputStream writer = gzip ? new GZIPOutputStream(pipe, true) : pipe;
      writer.write((line("failed") + STACK + "2026-03").getBytes(UTF_8));
      writer.flush();
      try (EventSource logs = new Inputs(List.of(Path.of("-")), Dialect.CURRENT).merged()) {
        EventView log = logs.next();
        assertThat(Event.parse(log.bytes(), log.offset(), log.length()).fields())
            .containsKey("err");
        writer.write(line("next").substring("2026-03".length()).getBytes(UTF_8));
        writer.flush();
        assertThat(logs.next().text(Key.MESSAGE)).isEqualTo("next");
      }
    } finally {
      System.setIn(stdin);
    }
  }

  @Test
  void aFoldersLogFilesAreReadAndThoseThatAreNoLogsFailNothing() throws IOException {
    Files.writeString(folder.resolve("gc.log"), "Using G1\n");
    Files.write(folder.resolve("odd.log"), HexFormat.of().parseHex("28b52ffd0400"));
    assertThat(Cli.run("cat", folder).status()).isEqualTo(1);

    Files.writeString(folder.resolve("a.log.1"), line("one"));
    Files.writeString(folder.resolve("a.log"), line("two").replace("00.123", "01.123"));
    Files.writeString(folder.resolve("b.json"), "{\"_t\":1,\"_m\":\"json\"}\n");
    Cli.Result result = Cli.run("cat", folder, "--format=json");
    assertThat(Cli.messages(result.ok())).containsExactly("json", "one", "two");
    assertThat(result.err()).hasLineCount(2).contains("gc.log", "odd.log");
    assertThat(Cli.run("cat", folder.resolve("gc.log")).status()).isEqualTo(1);
  }

  @Test
  void anOutputAmongAFoldersLogFilesIsNotRead() throws IOException {
    Files.writeString(folder.resolve("a.log"), line("one"));
    Path output = Files.writeString(folder.resolve("out.log"), line("earlier"));
    Inputs inputs = new Inputs(List.of(folder), Dialect.CURRENT);
    inputs.refuseAsOutput(output);
    try (EventSource logs = inputs.follow(new Progress(), false)) {
      assertThat(drain(logs)).containsExactly("one");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a.2026-03-01.log", "a-2026-03-01-1.log.gz", "a.log.2026-03-01", "a.1.log"})
  void aFoldersStateKnowsATextLogUnderItsRotatedName(String name) throws IOException {
    Path file = Files.writeString(folder.resolve("a.log"), line("one"));
    Files.writeString(folder.resolve("replica.log"), line("one"));
    assertThat(resume(folder)).containsExactly("one", "one");
    Files.move(Files.writeString(file, line("two"), APPEND), folder.resolve(name));
    assertThat(resume(folder)).containsExactly("two");
  }

  @Test
  void aFoldersStateKnowsAContainersLogAfterTheKubeletRenamedIt() throws IOException {
    String wrapped = "2026-03-01T09:00:00.2Z stdout F ";
    String lines = wrapped + line("%1$s") + wrapped + "{\"level\":\"info\",\"msg\":\"%1$s\"}\n";
    Path file = Files.writeString(folder.resolve("0.log"), lines.formatted("one"));
    assertThat(resume(folder)).containsExactly("one", "one");
    Files.writeString(file, lines.formatted("two"), APPEND);
    Files.move(file, folder.resolve("0.log.20260301-090000"));
    assertThat(resume(folder)).containsExactly("two", "two");
  }

  @ParameterizedTest
  @CsvSource({
    "app.json, real.json, false",
    "app.tlog, app.tlog, false",
    "app.log, real.log, false",
    "app.json, real.json, true"
  })
  void aStateFollowsARotationBehindALink(String name, String target, boolean namesTheFolder)
      throws IOException {
    Files.createDirectory(folder.resolve("volume"));
    Path logs = Files.createDirectory(folder.resolve("logs"));
    Path link = Files.createSymbolicLink(logs.resolve(name), Path.of("../volume", target));
    Path input = namesTheFolder ? logs : link;
    try (RootLogger log = Tlog.builder().output(link + "?rotate=2KB").build()) {
      Cli.numbers(0, 3).forEach(log::info);
      assertThat(resume(input)).isEqualTo(Cli.numbers(0, 3));
      Cli.numbers(3, 200).forEach(log::info);
    }
    assertThat(folder.resolve("volume").toFile().list()).hasSizeGreaterThan(2);
    assertThat(resume(input)).containsExactlyInAnyOrderElementsOf(Cli.numbers(3, 200));
    assertThat(resume(input)).isEmpty();
  }

  @Test
  void followingALinkLeavesOutOnlyWhatWasRotatedBefore() throws Exception {
    Path link = Files.createSymbolicLink(folder.resolve("app.json"), Path.of("real.json"));
    try (RootLogger log = Tlog.builder().output(link + "?rotate=2KB").build()) {
      Cli.numbers(0, 100).forEach(log::info);
      try (EventSource logs =
          new Inputs(List.of(link), Dialect.CURRENT).follow(new Progress(), false)) {
        assertThat(drain(logs)).endsWith("99").doesNotContain("0");
        Cli.numbers(100, 200).forEach(log::info);
        logs.awaitMore();
        assertThat(drain(logs)).isEqualTo(Cli.numbers(100, 200));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.1.log", "a-2026-03-01.0.log", "a.log.2026-03-01"})
  void aFileThatMayBeAPredecessorIsNamedInANotice(String name) throws IOException {
    Path file = Files.writeString(folder.resolve("a.log"), line("new"));
    Files.writeString(folder.resolve("a.log.1"), line("rotated"));
    Files.writeString(folder.resolve("another.log"), line("unrelated"));
    Path unsure = Files.writeString(folder.resolve(name), line("unsure"));
    try (StandardError err = new StandardError()) {
      assertThat(resume(file)).containsExactlyInAnyOrder("rotated", "new");
      assertThat(err.text()).containsOnlyOnce(unsure + " may have been rotated from " + file);
    }
  }

  private static List<String> drain(EventSource logs) throws IOException {
    List<String> messages = new ArrayList<>();
    for (EventView log = logs.next(); log != null; log = logs.next()) {
      messages.add(log.text(Key.MESSAGE));
    }
    return messages;
  }

  /** One run of ship with a state. */
  private List<String> resume(Path input) throws IOException {
    Progress progress = Progress.load(folder.resolve("state"));
    try (EventSource logs = new Inputs(List.of(input), Dialect.CURRENT).follow(progress, true)) {
      List<String> messages = drain(logs);
      progress.save(folder.resolve("state"), List.of());
      return messages;
    }
  }

  @Test
  void followingGivesTheLastLogAtOnceAndAHalfLineLater() throws Exception {
    Path file = Files.writeString(folder.resolve("a.log"), line("one") + STACK + line("t").strip());
    try (EventSource logs =
        new Inputs(List.of(file), Dialect.CURRENT).follow(new Progress(), false)) {
      assertThat(drain(logs)).containsExactly("one");
      Files.writeString(file, "wo\n", APPEND);
      logs.awaitMore();
      assertThat(drain(logs)).containsExactly("two");
    }
  }

  @Test
  void aStateKeepsItsPlaceWhileTheFileGrowsAndRotates() throws IOException {
    Path file = Files.writeString(folder.resolve("a.log"), "banner\n" + line("one") + STACK);
    assertThat(resume(file)).containsExactly("banner", "one");
    Files.writeString(file, "{\"_t\":1,\"_m\":\"json\"}\n" + line("two"), APPEND);
    assertThat(resume(file)).containsExactly("json", "two");
    Files.writeString(file, line("three"), APPEND);
    Files.write(folder.resolve("a.log.2026-03-01.0.gz"), Cli.gzip(Files.readAllBytes(file)));
    Files.writeString(file, "banner\n" + line("four"));
    assertThat(resume(file)).containsExactlyInAnyOrder("three", "banner", "four");
    assertThat(resume(file)).isEmpty();
  }

  @Test
  void aStateOfTheLastReleaseStillCountsTextAboveJson() throws IOException {
    String first = "2026-03-01 09:00:00 INFO one";
    Path file =
        Files.writeString(
            folder.resolve("a.log"),
            first + "\n" + STACK + "{\"_t\":5,\"_m\":\"json\"}\n" + line("two"));
    // That release knew the text by its first line, the time of the JSON and the path.
    EventWriter known = new EventWriter();
    known.beginLog(0);
    known.integer(Key.TIME, 5);
    known.key(Key.ORIGIN).text(first);
    known.end();
    known.add(file.toString().getBytes(UTF_8));
    String digest = HexFormat.of().formatHex(Progress.sha256().digest(known.toArray()), 0, 16);
    Files.writeString(folder.resolve("state"), "tlog ship state 1\n" + digest + " 3\n");
    assertThat(resume(file)).containsExactly("json", "two");
  }
}
