package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.xml.sax.SAXParseException;

class ConsoleTest {
  @TempDir Path folder;

  private List<String> lines(String options, Consumer<Logger> calls) throws IOException {
    Path file = Files.createTempFile(folder, "", ".log");
    try (RootLogger log =
        Tlog.builder()
            .output(file + "?" + options)
            .clock(Clock.fixed(Instant.EPOCH, ZoneOffset.UTC))
            .build()) {
      calls.accept(log);
    }
    return Files.readAllLines(file);
  }

  private List<String> bare(String options, Consumer<Logger> calls) throws IOException {
    return lines("date=off&time=off&messagewidth=0&" + options, calls);
  }

  @Test
  void showsThreadAndLoggerAndACallerOnlyWhenAsked() throws IOException {
    Consumer<Logger> call =
        log ->
            CompletableFuture.runAsync(
                    () -> log.named("org.apache.kafka.clients.NetworkClient").warn("down"),
                    work -> new Thread(work, "io-1").start())
                .join();
    assertThat(bare("", call)).containsExactly("WAR  [io-1]        o.a.k.c.NetworkClient     down");
    for (String option : List.of("caller", "file=short", "method")) {
      assertThat(bare("thread=off&" + option, call))
          .singleElement()
          .asString()
          .matches("WAR  o.a.k.c.NetworkClient +ConsoleTest.java:\\d+ .*down");
    }
  }

  @Test
  void threadWithNoNameShowsItsId() throws IOException {
    assertThat(
            lines(
                "format=json&thread=on",
                log ->
                    CompletableFuture.runAsync(
                            () -> log.info("x"), work -> new Thread(work, "").start())
                        .join()))
        .singleElement()
        .asString()
        .containsPattern("\"_h\":\"\\d+\"");
  }

  @Test
  void finishNamesItsSpanAndItsDuration() throws IOException {
    List<String> lines =
        bare(
            "thread=off",
            log -> {
              try (Span outer = log.start("checkout")) {
                log.start("pay").finish("err", new Quiet());
              }
            });
    assertThat(lines)
        .extracting(line -> line.replaceAll("  span=.*", ""))
        .containsExactly(
            "INF  checkout started",
            "INF  pay started",
            "ERR  pay failed after 0ns",
            "INF  checkout finished in 0ns");
  }

  private static final class Quiet extends RuntimeException {
    Quiet() {
      super("declined", null, false, false);
    }
  }

  @Test
  void furtherLinesAreIndentedAndCannotPassForEvents() throws IOException {
    assertThat(
            bare(
                "thread=off",
                log -> log.info("report:\r\n\nERR  forged\n\tdetail \033[2J\n", "n", 1)))
        .containsExactly(
            "INF  report:  n=1", "    |", "    | ERR  forged", "    |     detail \\u001b[2J");
  }

  static Stream<Throwable> oddThrowables() {
    Throwable deep = new IOException("the root cause");
    for (int i = 0; i < 40; i++) {
      deep = new IllegalStateException("level " + i, deep);
    }
    Throwable first = new IOException("first");
    first.initCause(new IOException("second", first));
    Throwable parse = new SAXParseException("bad tag", null, "orders.xml", 41, 7);
    Throwable suppressing = new IOException("", parse);
    suppressing.addSuppressed(
        new Exception() {
          @Override
          public String getLocalizedMessage() {
            return "kaputt";
          }
        });
    return Stream.of(
        parse,
        suppressing,
        deep,
        first,
        new Exception("own") {
          @Override
          public void printStackTrace(PrintWriter out) {
            super.printStackTrace(out);
            out.println("SQL state 23505");
          }
        },
        new Exception("frameless") {
          @Override
          public StackTraceElement[] getStackTrace() {
            throw new UnsupportedOperationException();
          }
        });
  }

  @ParameterizedTest
  @MethodSource("oddThrowables")
  void keepsWhatPrintStackTraceShows(Throwable error) throws IOException {
    StringWriter printed = new StringWriter();
    error.printStackTrace(new PrintWriter(printed));
    List<String> expected = printed.toString().lines().map(String::strip).toList();

    List<String> lines = bare("thread=off", log -> log.error("x", error));
    assertThat(lines.get(0)).contains(expected.get(0));
    assertThat(lines.stream().skip(1).map(String::strip))
        .containsExactlyElementsOf(expected.subList(1, expected.size()));
  }

  @Test
  void framesCutsEachThrowableAndSaysHowManyAreLeftOut() throws IOException {
    Throwable cause = new IOException("inner");
    Throwable error = new IllegalStateException("outer", cause);
    for (Throwable each : List.of(error, cause)) {
      each.setStackTrace(
          IntStream.range(0, 5)
              .mapToObj(i -> new StackTraceElement("C", each.getMessage(), "C.java", i))
              .toArray(StackTraceElement[]::new));
    }
    assertThat(bare("frames=1", log -> log.error("x", error)).stream().skip(1).map(String::strip))
        .containsExactly(
            "at C.outer(C.java:0)",
            "... 4 frames omitted",
            "Caused by: java.io.IOException: inner",
            "at C.inner(C.java:0)",
            "... 4 frames omitted");
    assertThat(lines("frames=1&format=json", log -> log.error("x", "all", List.of(error))))
        .singleElement()
        .asString()
        .contains(
            "\"stack\":[\"C.outer(C.java:0)\"],\"omitted\":4",
            "\"stack\":[\"C.inner(C.java:0)\"],\"omitted\":4");
  }
}
