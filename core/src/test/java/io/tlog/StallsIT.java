package io.tlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Child;
import io.tlog.testing.FullHeap;
import java.io.FileInputStream;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Consoles that nobody reads, user code that hangs and a full heap, each in a JVM of its own. */
class StallsIT {
  /** Far over the exit's five seconds, for a slow machine, and far under a wait for ever. */
  private static final Duration SOON = Duration.ofSeconds(20);

  private static final String LINE = "x".repeat(200);

  @TempDir Path folder;

  private static void forEver() {
    while (true) {
      LockSupport.park();
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work);
    thread.setDaemon(true);
    return thread;
  }

  /**
   * Leads standard output, and with {@code both} standard error too, into a pipe that is open and
   * not read.
   */
  private Child onPipe(Child child, boolean both) {
    return child
        .in(folder)
        .after("mkfifo pipe; exec 3<>pipe >pipe" + (both ? " 2>pipe" : ""))
        .within(SOON);
  }

  static final class Exits {
    private Exits() {}

    public static void main(String[] arguments) throws Exception {
      switch (arguments[0]) {
        case "counter" -> {
          Tlog.counter("orders", "").observe(1);
          for (int i = 0; i < 1 << 16; i++) {
            System.out.write(
                '\n'); // Exactly what the pipe holds, so our hook is the first to wait.
          }
        }
        case "buffer" -> IntStream.range(0, 2000).forEach(i -> Tlog.info(LINE));
        case "sink" -> {
          Tlog.configure(
              "",
              new Sink() {
                @Override
                public synchronized void write(byte[] event, int offset, int length) {
                  System.exit(0);
                }

                @Override
                public synchronized boolean flush(Duration timeout) {
                  return true;
                }
              });
          Tlog.fatal("the end");
        }
        case "watch" -> {
          Object lock = new Object();
          Tlog.gauge("pool.size", "")
              .watch(
                  () -> {
                    synchronized (lock) {
                      return 1;
                    }
                  });
          synchronized (lock) {
            System.exit(0);
          }
        }
        default -> {
          Tlog.counter("orders", "").observe(1);
          // With many hooks, some come after ours.
          for (int i = 0; i < 20; i++) {
            Thread builtEarlier = daemon(StallsIT::forEver);
            Runtime.getRuntime().addShutdownHook(new Thread(builtEarlier::start));
          }
        }
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "counter, stdout, stopped waiting for a destination of metrics",
    "buffer, stdout?buffer=1MB, lines were not written to stdout",
    "sink, stdout, stopped waiting for the sink",
    "watch, stdout, the supplier of \"pool.size\" has not returned",
    "daemon, stderr, orders"
  })
  void exitEndsSoonAndSaysWhatItLeft(String cause, String output, String notice) throws Exception {
    assertThat(onPipe(Child.of(Exits.class, cause), false).env("TLOG_OUTPUT", output).run().err())
        .contains(notice);
  }

  static final class LateHook {
    private LateHook() {}

    public static void main(String[] arguments) {
      StringBuilder held = new StringBuilder();
      Tlog.configure(
          "stderr?buffer=1MB",
          new Sink() {
            @Override
            public synchronized void write(byte[] event, int offset, int length) {
              held.append(Event.parse(event, offset, length).message());
            }

            @Override
            public synchronized boolean flush(Duration timeout) {
              String text = held.toString();
              held.delete(0, text.length());
              System.out.print(text);
              System.out.flush();
              return true;
            }
          });
      for (int i = 0; i < 20; i++) {
        Runtime.getRuntime()
            .addShutdownHook(
                daemon(
                    () -> {
                      LockSupport.parkNanos(7_000_000_000L); // The slowness is the point.
                      Tlog.info("late;");
                    }));
      }
    }
  }

  @Test
  void logsOfHooksThatOutlastOursStillArrive() throws Exception {
    Child child = Child.of(LateHook.class).run();
    assertThat(child.out()).isEqualTo("late;".repeat(20));
    assertThat(child.err().lines()).hasSize(20).allMatch(line -> line.contains("late;"));
  }

  /** Many threads log, and it writes to a file how long the slowest call that returned took. */
  static final class Crowd {
    private Crowd() {}

    public static void main(String[] arguments) throws Exception {
      int threads = Integer.parseInt(arguments[0]);
      LongAccumulator slowest = new LongAccumulator(Math::max, 0);
      AtomicInteger done = new AtomicInteger();
      long end = System.nanoTime() + Long.parseLong(arguments[1]) * 1_000_000_000;
      for (int i = 0; i < threads; i++) {
        daemon(
                () -> {
                  for (long now = System.nanoTime(); end - now > 0; now = System.nanoTime()) {
                    Tlog.info(LINE.repeat(3));
                    slowest.accumulate(System.nanoTime() - now);
                    LockSupport.parkNanos(1_000_000);
                  }
                  done.incrementAndGet();
                })
            .start();
      }
      // Without a buffer, one thread is in the write itself.
      await().forever().until(() -> done.get() >= threads - Integer.parseInt(arguments[2]));
      Files.writeString(
          Path.of("result"), slowest.get() / 1_000_000 + " " + Tlog.counters().get("dropped"));
      Runtime.getRuntime().halt(0);
    }
  }

  private void assertSlowestCall(long mostMillis) throws IOException {
    String[] result = Files.readString(folder.resolve("result")).split(" ", 2);
    assertThat(Long.parseLong(result[0])).as("the slowest call, in ms").isLessThan(mostMillis);
    assertThat(Long.parseLong(result[1])).as("dropped").isPositive();
  }

  @ParameterizedTest
  @CsvSource({"stdout, 1, 8000", "stdout?format=json, 1, 8000", "stdout?buffer=64KB, 0, 3000"})
  void stalledReaderHoldsOnlyTheThreadThatIsWriting(String output, int stuck, long mostMillis)
      throws Exception {
    onPipe(Child.of(Crowd.class, 4, 3, stuck), true).env("TLOG_OUTPUT", output).run();
    assertSlowestCall(mostMillis);
  }

  @Test
  void fullBufferIsTold() throws Exception {
    assertThat(
            onPipe(Child.of(Crowd.class, 4, 2, 0), false)
                .env("TLOG_OUTPUT", "stdout?buffer=64KB")
                .run()
                .err())
        .containsOnlyOnce("its buffer is full");
  }

  @Test
  void waitForASlowReaderIsBoundedAndTold() throws Exception {
    try (Child child =
        onPipe(Child.of(Crowd.class, 200, 3, 0), false).env("TLOG_OUTPUT", "stdout").start()) {
      await().until(() -> Files.exists(folder.resolve("pipe")));
      try (FileInputStream pipe = new FileInputStream(folder.resolve("pipe").toFile())) {
        while (pipe.read(new byte[4096]) >= 0 && !child.process().waitFor(1, TimeUnit.SECONDS)) {}
      }
      assertThat(child.exitStatus()).isZero();
      assertThat(child.err()).contains("a call has waited five seconds");
      assertSlowestCall(9000);
    }
  }

  static final class FailsOnce {
    private FailsOnce() {}

    public static void main(String[] arguments) throws IOException {
      while (Tlog.counters().get("dropped") < 3) {
        Tlog.info(LINE);
      }
      try (FileChannel file = FileChannel.open(Path.of("out"), StandardOpenOption.WRITE)) {
        file.truncate(50);
      }
      List.of("one", "two").forEach(Tlog::info);
      System.err.println("dropped " + Tlog.counters().get("dropped") + ".");
    }
  }

  @Test
  void consoleThatWorksAgainHasWholeLinesAndTrueCounts() throws Exception {
    Child child =
        Child.of(FailsOnce.class)
            .jvm("-XX:-UsePerfData")
            .in(folder)
            .after("ulimit -f 16; exec >>out")
            .env("TLOG_OUTPUT", "stdout?format=json")
            .run();
    assertThat(child.err()).contains("dropped 3.");
    assertThat(Files.readAllLines(folder.resolve("out"), UTF_8).stream().skip(1))
        .map(line -> StrictJson.parse(line).get("_m").asText())
        .containsExactly("one", "two");
  }

  static final class SurvivesFullHeap {
    private SurvivesFullHeap() {}

    public static void main(String[] arguments) throws IOException {
      Tlog.gauge("size", "").watch(() -> 1);
      Tlog.info("before");
      Set<String> before = ourThreads();
      FullHeap.hold(Duration.ofSeconds(3), () -> {});
      System.err.println(before + " " + ourThreads().containsAll(before));
      Files.writeString(Path.of("tlog.properties"), "tlog.level=warn");
      await().until(() -> !Tlog.logger().enabled(Level.INFO));
      try (Span span = Tlog.start("hangs")) {
        span.debug("held");
        await().until(() -> Files.readString(Path.of("app.json")).contains("held"));
      }
    }

    private static Set<String> ourThreads() {
      return Thread.getAllStackTraces().keySet().stream()
          .map(Thread::getName)
          .filter(name -> name.matches("tlog-(?!start|watch|notices).*"))
          .collect(Collectors.toCollection(TreeSet::new));
    }
  }

  @Test
  void everyThreadOfOursSurvivesAFullHeap() throws Exception {
    Child child =
        Child.of(SurvivesFullHeap.class)
            .jvm("-Xmx32m")
            .in(folder)
            .env(
                "TLOG_CONFIG",
                Files.writeString(folder.resolve("tlog.properties"), "tlog.level=info"))
            .env("TLOG_OUTPUT", "app.json?buffer=64KB&rotate=1h&keep=1h,stdout?buffer=64KB")
            .env("TLOG_HOLD", "debug,slow:100ms")
            .env("TLOG_REPEATS", "10/100ms")
            .env("TLOG_JMX", "off")
            .env("OTEL_METRIC_EXPORT_INTERVAL", 500)
            .run();
    assertThat(child.err())
        .contains(
            "[tlog-console, tlog-file-flush, tlog-file-keep, tlog-hold, tlog-metrics, tlog-repeats, tlog-repeats-log, tlog-settings] true");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void traceIsHeldAgainSomeTimeAfterItsRelease(boolean byError) {
    Recorded events = new Recorded();
    try (RootLogger log =
            events.builder().level(Level.INFO).hold(byError ? "debug" : "debug,slow:50ms").build();
        Span loop = log.start("consume")) {
      loop.debug("first");
      if (byError) {
        loop.error("failed");
      }
      await().until(() -> events.messages().contains("first"));
      loop.debug("passes");
      assertThat(events.last().message()).isEqualTo("passes");
      await()
          .atMost(SOON)
          .until(
              () -> {
                int before = events.all().size();
                loop.debug("probe");
                return events.all().size() == before;
              });
      loop.debug("held again");
      await().during(Duration.ofMillis(300)).until(() -> !events.messages().contains("held again"));
      loop.error("failed again");
      assertThat(events.messages()).endsWith("held again", "failed again");
    }
  }
}
