package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.tlog.jdk.TlogHandler;
import io.tlog.testing.Allocation;
import io.tlog.testing.Child;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.management.Attribute;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RepeatsTest {
  private final Recorded events = new Recorded();
  private final RootLogger log = events.builder().level(Level.INFO).hold("debug").build();
  @TempDir Path folder;

  @AfterEach
  void close() {
    log.close();
  }

  private static List<Event> summaries(List<Event> all) {
    return all.stream().filter(event -> event.fields().containsKey("tlog.suppressed")).toList();
  }

  private static long suppressed(List<Event> all) {
    return summaries(all).stream()
        .mapToLong(event -> (Long) event.fields().get("tlog.suppressed"))
        .sum();
  }

  @Test
  void limitIsForEachLoggerLevelAndPatternAndTheRestIsNotFormatted() {
    AtomicInteger formatted = new AtomicInteger();
    Object argument =
        new Object() {
          @Override
          public String toString() {
            return "n" + formatted.incrementAndGet();
          }
        };
    log.pipeline.repeats.set("2/1h");
    for (int i = 0; i < 5; i++) {
      log.named("a").warn("order {} failed", argument);
      log.named("b").warn("order {} failed", i);
      log.named("a").info("order {} failed", i);
      log.named("a").at(Level.WARN).put("i", i).log("built");
      log.named("a").printf("printed %d", i);
    }
    assertThat(events.all()).hasSize(10);
    assertThat(formatted).hasValue(2);
    assertThat(log.counters()).containsEntry("suppressed", 15L);
    log.pipeline.repeats.set("off");
    assertThat(summaries(events.all()))
        .extracting(event -> event.loggerName() + " " + event.level() + " " + event.message())
        .hasSize(5)
        .contains(
            "b WARN 3 more like this were suppressed: order {} failed",
            "a INFO 3 more like this were suppressed: printed %d");
    assertThat(log.counters()).containsEntry("suppressed", 15L);
  }

  @Test
  void eachLogIsWrittenOrCountedWhilePeriodsEnd() {
    log.pipeline.repeats.set("3/10ms");
    IntStream.range(0, 400_000).parallel().forEach(i -> log.warn(i % 2 == 0 ? "even" : "odd"));
    await()
        .until(
            () ->
                events.all().size() - summaries(events.all()).size() + suppressed(events.all())
                    == 400_000);
    assertThat(suppressed(events.all())).isGreaterThan(300_000);
  }

  @Test
  void stormIsLimitedAmongManyMessagesThatNeverRepeatAndMemoryIsBounded() {
    try (RootLogger quiet = Tlog.builder().output("discard").build()) {
      quiet.pipeline.repeats.set("5/1h");
      long before = Allocation.liveBytes();
      for (int i = 0; i < 100_000; i++) {
        quiet.info(i + " " + "x".repeat(2000));
        if (i >= 50_000) {
          quiet.error("storm");
        }
      }
      assertThat(Allocation.liveBytes() - before).isLessThan(4 << 20);
      assertThat(quiet.counters().get("suppressed")).isBetween(49_990L, 49_995L);
    }
  }

  @Test
  void suppressedErrorStillReleasesItsTraceAndSummaryHidesSecrets() {
    log.pipeline.repeats.set("1/1h");
    for (int i = 0; i < 3; i++) {
      log.run(
          "request",
          span -> {
            span.debug("detail");
            log.error("failed with password={}", "hunter2");
          });
    }
    log.close();
    assertThat(events.messages()).filteredOn("detail"::equals).hasSize(3);
    assertThat(suppressed(events.all())).isEqualTo(2);
    assertThat(events.all().toString()).doesNotContain("hunter2");
  }

  @ParameterizedTest
  @ValueSource(strings = {"100", "0/1s", "100/1", "x/1s", "1/1ms", "1/1s/2"})
  void mistakeChangesNothing(String limit) {
    log.pipeline.repeats.set(" 7 / 1S ");
    assertThatThrownBy(() -> log.pipeline.repeats.set(limit))
        .isInstanceOf(IllegalArgumentException.class);
    assertThat(log.pipeline.repeats).hasToString("7 / 1S");
  }

  static final class Service {
    private Service() {}

    public static void main(String[] arguments) throws Exception {
      TlogHandler.install();
      ObjectName bean = new ObjectName("io.tlog:type=Tlog");
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      storm("first {0}");
      Files.writeString(Path.of(arguments[0]), "tlog.repeats=2/1h");
      await().until(() -> server.getAttribute(bean, "Repeats").equals("2/1h"));
      storm("by file {0}");
      server.setAttribute(bean, new Attribute("Repeats", "3/1h"));
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(() -> IntStream.range(0, 10).forEach(i -> Tlog.warn("in a hook"))));
    }

    private static void storm(String pattern) {
      IntStream.range(0, 10)
          .forEach(
              i ->
                  java.util.logging.Logger.getLogger("jul")
                      .log(java.util.logging.Level.WARNING, pattern, i));
    }
  }

  @Test
  void changesThroughTheFileAndJmxAndReportsAtTheExit() throws Exception {
    Path settings = Files.writeString(folder.resolve("tlog.properties"), "tlog.repeats=1/1h");
    Path file = folder.resolve("app.tlog");
    Child.of(Service.class, settings)
        .env("TLOG_CONFIG", settings)
        .env("TLOG_JMX", "on")
        .env("TLOG_OUTPUT", file + "?buffer=1MB")
        .run();
    assertThat(summaries(EventReader.readAll(file)))
        .extracting(event -> event.fields().get("tlog.suppressed"))
        .containsExactly(9L, 8L, 7L);
  }

  @Test
  void periodsEndWhileASinkHoldsUpTheSummary() {
    CompletableFuture<Void> unstuck = new CompletableFuture<>();
    CountDownLatch stuck = new CountDownLatch(1);
    Sink slow =
        (bytes, offset, length) -> {
          if (Event.parse(bytes, offset, length).fields().containsKey("tlog.suppressed")) {
            stuck.countDown();
            unstuck.join();
          }
        };
    try (RootLogger both = events.builder().sink(slow).build()) {
      both.pipeline.repeats.set("1/10ms");
      await()
          .until(
              () -> {
                IntStream.range(0, 10).forEach(i -> both.warn("storm"));
                return stuck.getCount() == 0;
              });
      await()
          .until(
              () -> {
                both.info("ordinary");
                return Collections.frequency(events.messages(), "ordinary") >= 3;
              });
      unstuck.complete(null);
    }
  }
}
