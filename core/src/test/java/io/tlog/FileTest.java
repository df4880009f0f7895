package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Child;
import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class FileTest {
  @TempDir Path folder;
  private final MovableClock clock = new MovableClock("2026-10-24T20:30:00Z", "Europe/Berlin");

  private RootLogger open(String destination) {
    return Tlog.builder().output(folder + "/" + destination).clock(clock).build();
  }

  private List<Path> files() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }

  private List<String> messages() throws IOException {
    List<String> all = new ArrayList<>();
    for (Path file : files()) {
      all.addAll(wholeMessages(file));
    }
    return all;
  }

  private static List<String> wholeMessages(Path file) throws IOException {
    return Salvage.of(Files.readAllBytes(file)).events().stream().map(Event::message).toList();
  }

  private static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"a.tlog?rotate=1KB", "a.tlog.ez?rotate=1KB", "a.tlog?rotate=1KB&buffer=300B"})
  void rotatesOnInterruptedThread(String destination) throws IOException {
    Thread.currentThread().interrupt();
    try (RootLogger log = open(destination)) {
      numbers(1000).forEach(log::info);
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(files()).hasSizeGreaterThan(3).allMatch(file -> file.toFile().length() < 1100);
    assertThat(messages()).isEqualTo(numbers(1000));
  }

  @ParameterizedTest
  @CsvSource({"daily, 3", "hourly, 30"})
  void rotatesAcrossMidnightClockChangeAndRestarts(String period, int fileCount)
      throws IOException {
    for (int run = 0; run < 3; run++) {
      try (RootLogger log = open("a.tlog?rotate=" + period)) {
        for (int hour = 0; hour < 10; hour++) {
          log.info("" + (run * 10 + hour));
          clock.advance(Duration.ofHours(1));
        }
      }
      Files.setLastModifiedTime(
          folder.resolve("a.tlog"), FileTime.from(clock.instant().minusSeconds(3600)));
    }
    assertThat(files()).hasSize(fileCount);
    assertThat(messages()).isEqualTo(numbers(30));
  }

  @ParameterizedTest
  @CsvSource({"3, 4", "150m, 4", "3KB, 4"})
  void keepsByCountAgeOrSize(String keep, int fileCount) throws IOException {
    try (RootLogger log = open("a.tlog?rotate=hourly&keep=" + keep)) {
      for (String number : numbers(10)) {
        log.info(number, "ballast", "x".repeat(900));
        clock.advance(Duration.ofHours(1));
      }
    }
    assertThat(messages()).isEqualTo(numbers(10).subList(10 - fileCount, 10));
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.tlog", "a.tlog.ez"})
  void resumesAfterMoveAndTruncation(String name) throws IOException {
    Path file = folder.resolve(name);
    try (RootLogger log = open(name)) {
      AtomicInteger count = new AtomicInteger();
      log.info("" + count.getAndIncrement());
      Files.move(file, folder.resolve("a.moved"));
      await()
          .until(
              () -> {
                log.info("" + count.getAndIncrement());
                return Files.exists(file);
              });
      assertThat(messages()).isEqualTo(numbers(count.get()));
      Files.write(file, new byte[0]);
      log.info("after");
      assertThat(EventReader.readAll(file)).extracting(Event::message).containsExactly("after");
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void countsWhatFullDiskCostsAndResumes() throws Exception {
    Path file = folder.resolve("a.tlog");
    Child child =
        Child.of(FillsDisk.class, file).jvm("-XX:-UsePerfData").after("ulimit -f 16").run();
    int written = wholeMessages(folder.resolve("a.tlog.full")).size();
    assertThat(written).isBetween(1, 999);
    assertThat(child.out().strip()).isEqualTo("dropped " + (1000 - written));
    assertThat(child.err()).contains("File too large").hasLineCount(1);
    assertThat(wholeMessages(file)).containsExactly("freed");
  }

  static final class FillsDisk {
    public static void main(String[] arguments) throws IOException {
      Tlog.configure(arguments[0]);
      numbers(1000).forEach(Tlog::info);
      Files.move(Path.of(arguments[0]), Path.of(arguments[0] + ".full"));
      Tlog.info("freed");
      System.out.println("dropped " + Tlog.counters().get("dropped"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.tlog", "a.tlog.ez"})
  void appendsAfterEventTornAtAnyOffset(String name) throws IOException {
    Path file = folder.resolve(name);
    int first;
    try (RootLogger log = open(name)) {
      log.info("one");
      first = (int) Files.size(file);
      log.info("torn", "text", "some words ".repeat(30), "map", Map.of("k", List.of(1, 70_000)));
    }
    byte[] whole = Files.readAllBytes(file);
    for (int end = first; end < whole.length; end++) {
      Files.write(file, Arrays.copyOf(whole, end));
      try (RootLogger log = open(name)) {
        log.info("two");
        log.info("three");
      }
      assertThat(wholeMessages(file)).as("cut at %d", end).containsExactly("one", "two", "three");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.tlog", "a.tlog.ez"})
  void killLosesNothingThatWasLogged(String name) throws Exception {
    for (int run = 0; run < 2; run++) {
      try (Child child =
          Child.of(LogsForEver.class).env("TLOG_OUTPUT", folder.resolve(name)).start()) {
        child.awaitOutput("logged 1000");
      }
    }
    assertThat(messages()).filteredOn("999"::equals).hasSize(2);
  }

  static final class LogsForEver {
    public static void main(String[] arguments) {
      numbers(1000).forEach(Tlog::info);
      System.out.println("logged 1000");
      while (true) {
        Tlog.info("more", "ballast", new byte[3000]);
      }
    }
  }

  @Test
  void bufferIsWrittenSoonWithoutFlush() {
    try (RootLogger log = open("a.tlog?buffer=64KB")) {
      log.info("m");
      await().until(() -> messages().equals(List.of("m")));
    }
  }
}
