package io.tlog.cli;

import static io.tlog.cli.Cli.messages;
import static io.tlog.cli.Cli.numbers;
import static io.tlog.cli.Cli.tlog;
import static io.tlog.cli.Cli.write;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CatIT {
  @TempDir Path folder;

  private Path timed(String name, String... lines) throws IOException {
    return Files.write(
        folder.resolve(name),
        Stream.of(lines)
            .map(
                line ->
                    "{\"_t\":\"2026-01-01T00:00:0"
                        + line.charAt(0)
                        + "Z\",\"_m\":\""
                        + line.charAt(0)
                        + "\""
                        + line.substring(1)
                        + "}")
            .toList());
  }

  @ParameterizedTest
  @CsvSource({
    "--dialect current, 1 2 3 4",
    "--head 1, 1",
    "--tail 2, 3 4",
    "--level warn, 2",
    "--since 2026-01-01T00:00:02Z --until 2026-01-01T01:00:04+01:00, 2 3",
    "--trace ABC, 3",
    "--where _l=warn, 2",
    "--where _s=abc00000 --where span_id=abc0000000000000, 3",
    "--where n=7 --where _m!=4, 1"
  })
  void mergesByTimeAndSelects(String options, String expected) throws Exception {
    byte[] piped =
        Files.readAllBytes(timed("b", "2,\"_l\":1", "3,\"_s\":\"abc" + "0".repeat(29) + "\""));
    Object[] call =
        Stream.concat(
                Stream.of("cat", "--format=json", timed("a", "1,\"n\":7", "4,\"n\":7"), "-"),
                Stream.of(options.split(" ")))
            .toArray();
    assertThat(String.join(" ", messages(Cli.runOn(piped, call).ok()))).isEqualTo(expected);
  }

  @Test
  void damageIsReportedAndTheRestConverted() throws Exception {
    Path file = write(folder.resolve("a.tlog"), log -> log.info("one"));
    long size = Files.size(file);
    Files.write(file, HexFormat.of().parseHex("bf61765a7fffffff"), StandardOpenOption.APPEND);
    Child cat =
        tlog("cat", write(file, log -> log.info("two")), "-o", folder.resolve("b.tlog.ez")).start();
    assertThat(cat.exitStatus()).isEqualTo(1);
    assertThat(cat.err().strip())
        .isEqualTo("tlog: " + file + ": offset " + size + ": an event is over the limit of 16 MiB");
    assertThat(EventReader.readAll(folder.resolve("b.tlog.ez")))
        .extracting(Event::message)
        .containsExactly("one", "two");
  }

  @Test
  void otlpJsonGoesToAnyDestinationWithItsOptions() throws Exception {
    Path file =
        write(
            folder.resolve("a.tlog"),
            log -> {
              log.info("quiet");
              log.warn("loud");
            });
    Child toStderr = tlog("cat", file, "--format=otlp-json", "-o", "stderr?level=warn").run();
    assertThat(toStderr.out()).isEmpty();
    assertThat(toStderr.err()).contains("resourceLogs", "loud").doesNotContain("quiet");
    Path packed = folder.resolve("b.json.ez");
    tlog("cat", file, "--format=otlp-json", "-o", packed).run();
    assertThat(Files.readAllBytes(packed)).startsWith(0x80, 2, 'e', 'a', 'z', 'y');
    assertThat(messages(tlog("cat", packed, "--format=json").run().out()))
        .containsExactly("quiet", "loud");
  }

  @Test
  void reportIsReplacedOnlyByAWholeOne() throws IOException {
    Path report = folder.resolve("keep.html");
    Path good = timed("good", "1");
    Cli.run("cat", good, "-o", report).ok();
    String first = Files.readString(report);
    Path zipkin = Files.writeString(folder.resolve("late"), "{\"_m\":\"m\"}\n{\"traceEvents\":[]}");
    Path cut = Files.writeString(folder.resolve("cut"), "{\"_m\":\"m\"}\n{\"_m\":");
    for (Path bad : List.of(folder.resolve("missing"), zipkin, cut)) {
      assertThat(Cli.run("cat", good, bad, "-o", report).status()).isEqualTo(1);
      assertThat(report).hasContent(first);
    }
    assertThat(folder.toFile().list())
        .containsOnly("keep.html", "keep.partial.html", "good", "late", "cut");
    Cli.run("cat", timed("good", "2"), "-o", report).ok();
    assertThat(Files.readString(report)).isNotEqualTo(first).endsWith("</html>\n");
  }

  @ParameterizedTest
  @CsvSource({
    "cat missing, 1, missing (No such file",
    "cat a.tlog -o ./a.tlog, 2, also an input",
    "cat . -o b.json, 2, also an input",
    "cat a.tlog --since soon, 2, is not a time",
    "cat a.tlog --nope, 2, tlog cat --help",
    "cat a.tlog --format=otlp-json -o otlp, 2, has no format option",
    "trace a.tlog --id ff, 1, no trace starts with ff"
  })
  void mistakeIsOneLine(String call, int status, String message) throws Exception {
    write(folder.resolve("a.tlog"), log -> log.info("m"));
    Cli.Result child =
        Cli.run(
            Stream.of(call.split(" "))
                .map(word -> word.matches("missing|.*\\..*") ? folder.resolve(word) : word)
                .toArray());
    assertThat(child.status()).isEqualTo(status);
    assertThat(child.err()).hasLineCount(1).contains(message);
    assertThat(child.out()).isEmpty();
  }

  @Test
  @EnabledOnOs(org.junit.jupiter.api.condition.OS.LINUX)
  void closedPipeEndsItQuietlyButAFullDiskDoesNot() throws Exception {
    Path file = write(folder.resolve("a.tlog"), log -> numbers(0, 50_000).forEach(log::info));
    Child piped =
        tlog("cat", file).after("{ \"$@\"; echo status $? >&2; } | head -n 1; exit").run();
    assertThat(piped.out()).hasLineCount(1);
    assertThat(piped.err().strip()).isEqualTo("status 0");
    Child full = tlog("cat", file).after("exec >/dev/full").start();
    assertThat(full.exitStatus()).isEqualTo(1);
    assertThat(full.err()).contains("No space left");
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.tlog", "a.tlog.ez", "a.json"})
  void followsAcrossRotation(String name) throws Exception {
    try (RootLogger log = Tlog.builder().output(folder.resolve(name) + "?rotate=2KB").build()) {
      log.info("old");
      log.info("0");
      try (Child cat =
          tlog("cat", folder.resolve(name), "--follow", "--tail=1", "--format=json").start()) {
        cat.awaitOutput("\"0\"");
        numbers(1, 2000).forEach(log::info);
        cat.awaitOutput("\"1999\"");
        assertThat(messages(cat.out())).isEqualTo(numbers(0, 2000));
        assertThat(cat.err()).isEmpty();
      }
    }
  }

  @Test
  void helpVersionAndCompletion() throws Exception {
    assertThat(Cli.run("ship", "--help").ok()).contains("Examples:", "--state");
    assertThat(Cli.run("help", "cat").ok()).isEqualTo(Cli.run("cat", "--help").ok());
    for (String help : List.of(Cli.run("--help").ok(), Cli.run("cat", "--help").ok())) {
      assertThat(help.replaceAll("\\s+", " ")).contains("Logstash", "Jaeger", "= != > >= < <= ~");
    }
    assertThat(tlog("--version").run().out()).startsWith("tlog ");
    assertThat(Cli.run("completion").ok()).contains("complete -F", "--dialect");
  }
}
