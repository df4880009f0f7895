package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.time.Duration;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One signal is stuck and another is slow, while the application records without a pause. */
class MemoryBoundIT {
  private static final long MB = 1 << 20;
  private static final long QUEUE = 8 * MB;

  /** A batch for each signal, and the steps in which the queue takes memory. */
  private static final long BATCHES = MB;

  /** The client library's buffers, which are outside the limit. The JDK's take about 2 MB. */
  private static final long UNCOUNTED = 3 * MB;

  static final class Overloads {
    public static void main(String[] arguments) throws IOException {
      RootLogger log = Tlog.builder().output(arguments[0]).build();
      log.run("first", span -> span.fail("so that it is kept").info("first"));
      Books.settled(log);
      long before = liveBytes();
      System.out.println("ready");
      System.in.read();

      String ballast = "x".repeat(500);
      // With keep, its children are held for as long as it is open.
      try (Span root = log.start("root")) {
        long end = System.nanoTime() + Duration.ofSeconds(10).toNanos();
        while (System.nanoTime() - end < 0) {
          for (int i = 0; i < 1000; i++) {
            log.start("span", "ballast", ballast).close();
            log.info("log", "ballast", ballast);
          }
          long reported = log.counters().get("otlp.memory_bytes");
          long live = liveBytes() - before;
          // The exporter goes on working, so the heap is compared with the counter on both sides.
          long reportedAfter = log.counters().get("otlp.memory_bytes");
          System.out.printf(
              "sample %d %d %d%n",
              live, Math.min(reported, reportedAfter), Math.max(reported, reportedAfter));
        }
      }
      System.out.println("overloaded");
      assertThat(Books.settled(log)).containsEntry("otlp.queued", 0L);
    }

    /**
     * As the collection left it, because busy threads at once claim large buffers to allocate in.
     */
    private static long liveBytes() {
      ManagementFactory.getMemoryMXBean().gc();
      return ManagementFactory.getMemoryPoolMXBeans().stream()
          .filter(pool -> pool.getType() == MemoryType.HEAP)
          .mapToLong(pool -> pool.getCollectionUsage().getUsed())
          .sum();
    }
  }

  private record Sample(long live, long leastReported, long mostReported) {
    static Sample parse(String line) {
      long[] numbers = Stream.of(line.split(" ", -1)).skip(1).mapToLong(Long::parseLong).toArray();
      return new Sample(numbers[0], numbers[1], numbers[2]);
    }
  }

  @ParameterizedTest
  @CsvSource({"GRPC, ''", "HTTP, ''", "GRPC, &keep=errors", "HTTP, &keep=errors"})
  void queueBoundsTheHeapAndTheCounterTellsTheTruth(Protocol protocol, String option)
      throws Exception {
    try (Backend backend = new Backend(protocol);
        Child child =
            Child.of(Overloads.class, backend.destination() + "&queue=8MB" + option)
                .jvm("-Xmx128m", "-XX:+ExitOnOutOfMemoryError")
                .start()) {
      child.awaitOutput("ready");
      backend.answer(
          request -> {
            if (request.signal().equals("traces")) {
              return Reply.UNAVAILABLE;
            }
            LockSupport.parkNanos(Duration.ofSeconds(3).toNanos());
            return Reply.OK;
          });
      child.process().getOutputStream().close();
      child.awaitOutput("overloaded");
      backend.answer(request -> Reply.OK);

      List<Sample> samples =
          child.out().lines().filter(line -> line.startsWith("sample")).map(Sample::parse).toList();
      LongSummaryStatistics live = samples.stream().mapToLong(Sample::live).summaryStatistics();
      LongSummaryStatistics reported =
          samples.stream().mapToLong(Sample::mostReported).summaryStatistics();
      System.out.printf("%s%s: live %s, reported %s%n", protocol, option, live, reported);
      assertThat(reported.getMax()).as("the counter's peak").isBetween(QUEUE / 2, QUEUE + BATCHES);
      assertThat(live.getMax()).as("the heap's peak").isLessThan(QUEUE + BATCHES + UNCOUNTED);
      assertThat(samples)
          .filteredOn(
              sample ->
                  sample.live() < sample.leastReported() - UNCOUNTED
                      || sample.live() > sample.mostReported() + UNCOUNTED)
          .as("samples in which the counter is far from the heap")
          .isEmpty();
      assertThat(child.exitStatus()).as("%s", child).isZero();
    }
  }
}
