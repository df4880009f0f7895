package io.tlog.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Logger;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.cli.terminal.Stdout;
import io.tlog.testing.Child;
import io.tlog.testing.StandardError;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** Runs the command in a small heap, and makes files for it. */
final class Cli {
  private Cli() {}

  static Child tlog(Object... arguments) {
    return Child.of(Main.class, arguments).jvm("-Xmx64m").within(Duration.ofSeconds(60));
  }

  /** What a command printed, and its status. */
  record Result(int status, String out, String err) {
    /** Returns the output, and fails unless the status was 0. */
    String ok() {
      assertThat(status).as(err).isZero();
      return out;
    }
  }

  /** Runs the command in this JVM, which takes a fraction of the time. Not for concurrent tests. */
  static Result run(Object... arguments) {
    return runOn(new byte[0], arguments);
  }

  static Result runOn(byte[] input, Object... arguments) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Stdout.sendTo(out);
    InputStream stdin = System.in;
    System.setIn(new ByteArrayInputStream(input));
    try (StandardError err = new StandardError()) {
      int status = Main.run(Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
      return new Result(status, out.toString(UTF_8), err.text());
    } finally {
      System.setIn(stdin);
    }
  }

  /** Returns events as the command reads them from this text. */
  static List<Event> events(String text, Object... options) throws IOException {
    return events(text.getBytes(UTF_8), options);
  }

  static List<Event> events(byte[] input, Object... options) throws IOException {
    Path folder = Files.createTempDirectory("tlog-cli");
    Path in = Files.write(folder.resolve("in"), input);
    Path out = folder.resolve("out.tlog");
    try {
      runOn(
              new byte[0],
              Stream.concat(Stream.of("cat", in, "-o", out), Stream.of(options)).toArray())
          .ok();
      return Files.exists(out) ? EventReader.readAll(out) : List.of();
    } finally {
      for (Path file : List.of(in, out, folder)) {
        Files.deleteIfExists(file);
      }
    }
  }

  static Path write(Path file, Consumer<Logger> work) {
    try (RootLogger log =
        Tlog.builder().output(file.toString()).labels("service", "shop").build()) {
      work.accept(log);
    }
    return file;
  }

  static List<String> messages(String jsonLines) {
    return Pattern.compile("\"_m\":\"([^\"]*)\"")
        .matcher(jsonLines)
        .results()
        .map(found -> found.group(1))
        .toList();
  }

  static List<String> numbers(int from, int to) {
    return IntStream.range(from, to).mapToObj(Integer::toString).toList();
  }

  static byte[] gzip(byte[] plain) throws IOException {
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out = new GZIPOutputStream(packed)) {
      out.write(plain);
    }
    return packed.toByteArray();
  }
}
