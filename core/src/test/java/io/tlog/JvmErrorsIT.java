package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import io.tlog.testing.StackEdge;
import java.io.File;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Errors of the JVM in the middle of a call. Each case has a JVM of its own, where no class is
 * initialised yet.
 */
class JvmErrorsIT {
  @TempDir Path folder;

  private static Child inMode(String mode, Class<?> main, Object... arguments) {
    return Child.java(
            mode, "-XX:+UseSerialGC", "-cp", System.getProperty("java.class.path"), main.getName())
        .arguments(arguments);
  }

  static final class LogsAtTheEdge {
    public static void main(String[] arguments) {
      try (RootLogger log = Tlog.builder().output(arguments[0]).build()) {
        List<String> list = List.of("a");
        StackEdge.onSmallStack(
            () -> {
              List<StackEdge> edges =
                  Stream.<Runnable>of(
                          () -> log.info("edge", "n", 1),
                          () -> log.at(Level.WARN).put("text", "x").put("n", 1).log("edge"),
                          () -> log.info("edge", "list", list))
                      .map(call -> new StackEdge(call).sweep(7))
                      .toList();
              log.info("same thread", "list", list);
              System.out.println(edges.stream().mapToInt(StackEdge::returned).sum());
            });
        log.info("other thread");
        System.out.println(log.counters().get("dropped"));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "-Xint, a.tlog",
    "-Xmixed, a.tlog",
    "-Xmixed, a.tlog.ez",
    "-Xint, a.tlog.ez?buffer=4KB&rotate=8KB",
    "-XX:TieredStopAtLevel=1, a.json",
    "-Xmixed, a.log"
  })
  void overflowAtAnyDepthCostsAtMostItsOwnEvent(String mode, String destination) throws Exception {
    Child child = inMode(mode, LogsAtTheEdge.class, folder + "/" + destination).run();
    List<Long> counts = child.out().lines().map(Long::valueOf).toList();
    List<String> written = new ArrayList<>();
    for (File file : Stream.of(folder.toFile().listFiles()).sorted().toList()) {
      if (destination.contains(".tlog")) {
        EventReader.readAll(file.toPath()).forEach(event -> written.add(event.toString()));
      } else {
        written.addAll(Files.readAllLines(file.toPath()));
      }
    }
    assertThat(counts.get(1)).as("dropped").isPositive();
    assertThat(written.stream().filter(line -> line.contains("edge")).count() + counts.get(1))
        .as("written and dropped")
        .isEqualTo(counts.get(0));
    assertThat(written.get(written.size() - 2))
        .contains("same thread")
        .containsPattern("\\[\"?a\"?]");
    assertThat(written.get(written.size() - 1)).contains("other thread");
    assertThat(child.err()).contains("an event was dropped");
  }

  /** A real overflow strikes inside a notice too seldom, so standard error throws one here. */
  static final class OverflowsInItsFirstNotices {
    static int writes;
    static int notices;

    public static void main(String[] arguments) {
      System.setErr(
          new PrintStream(System.err, true) {
            @Override
            public void println(String line) {
              if (++notices <= 2) {
                throw new StackOverflowError();
              }
              super.println(line);
            }
          });
      Sink failsOnce =
          (bytes, offset, length) -> {
            if (++writes == 1) {
              throw new StackOverflowError();
            }
          };
      RootLogger log = Tlog.builder().sink(failsOnce).build();
      for (int i = 0; i < 4; i++) {
        log.info("event");
      }
      System.out.println(writes + " writes, " + log.counters().get("dropped") + " dropped");
    }
  }

  @Test
  void noticeThatFailsIsTriedAgainAndCostsNoEvent() throws Exception {
    Child child = Child.of(OverflowsInItsFirstNotices.class).run();
    assertThat(child.out().strip()).isEqualTo("4 writes, 1 dropped");
    assertThat(child.err()).containsOnlyOnce("an event was dropped (1 so far)");
  }

  @SuppressWarnings("InfiniteRecursion")
  static final class NestsSpans {
    static final Logger LOG = Tlog.builder().output("discard").build();

    static void spans() {
      try (Span span = LOG.start("nested")) {
        spans();
      }
    }

    static void scopes(Span span) {
      try (Span.Scope scope = span.attach()) {
        scopes(span);
      }
    }

    public static void main(String[] arguments) {
      Span detached = LOG.start("detached").detach();
      StackEdge.onSmallStack(
          () -> {
            for (int i = 0; i < 20; i++) {
              if (i % 10 == 0) {
                new StackEdge(() -> LOG.start("edge").close()).sweep(1);
              }
              try {
                if (i % 2 == 0) {
                  spans();
                } else {
                  scopes(detached);
                }
              } catch (StackOverflowError e) {
                System.out.println(Tlog.currentSpan().spanId());
              }
            }
          });
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Xint", "-XX:TieredStopAtLevel=1", "-Xmixed", "-Xbatch"})
  void overflowLeavesNoSpanOrScopeCurrent(String mode) throws Exception {
    assertThat(inMode(mode, NestsSpans.class).run().out().lines())
        .hasSize(20)
        .containsOnly("0".repeat(16));
  }

  static final class LogsOnAFullHeap {
    static final List<long[]> BALLAST = new ArrayList<>(100_000);

    public static void main(String[] arguments) {
      RootLogger log = Tlog.builder().output(arguments[0]).build();
      String large = "x".repeat(500_000);
      log.at(Level.INFO).put("text", "x").log("before");
      try {
        while (true) {
          BALLAST.add(new long[1000]);
        }
      } catch (OutOfMemoryError e) {
        log.at(Level.INFO).put("text", large).log("full");
        BALLAST.clear();
      }
      log.info("after", "dropped", log.counters().get("dropped"));
    }
  }

  @Test
  void fullHeapCostsOnlyTheEventThatNeedsMemory() throws Exception {
    Path file = folder.resolve("a.tlog");
    assertThat(Child.of(LogsOnAFullHeap.class, file).jvm("-Xmx24m").run().err())
        .contains("an event was dropped (1 so far)");
    assertThat(EventReader.readAll(file))
        .extracting(Event::message)
        .containsExactly("before", "after");
  }
}
