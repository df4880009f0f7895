package io.tlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchiveNamesTest {
  private final MovableClock clock = new MovableClock("2026-01-31T21:30:00Z", "Europe/Berlin");

  @TempDir Path folder;

  private RootLogger open(String archive, String options) {
    return Tlog.builder()
        .clock(clock)
        .output(folder.resolve("app.log") + "?archive=" + folder + "/" + archive + options)
        .build();
  }

  private List<String> names() throws IOException {
    try (Stream<Path> files = Files.walk(folder)) {
      return files
          .filter(Files::isRegularFile)
          .map(file -> folder.relativize(file).toString())
          .sorted()
          .toList();
    } catch (UncheckedIOException e) {
      return names(); // A file was compressed during the walk.
    }
  }

  private void create(String... names) throws IOException {
    for (String name : names) {
      Files.createDirectories(folder.resolve(name).getParent());
      Files.writeString(folder.resolve(name), "earlier\n");
    }
  }

  @Test
  void fileIsNamedForTheDayOfItsLinesAndCountsOnFromLogbacks() throws IOException {
    create("old/app.2026-01-31.0.log.gz", "old/app.2026-01-31.9.log.gz");
    try (RootLogger log = open("old/app.%d{yyyy-MM-dd}.%i.log.gz", "&rotate=1KB")) {
      log.info("first", "ballast", "x".repeat(1000));
      log.info("second");
      clock.advance(Duration.ofDays(3));
      log.info("third");

      await()
          .untilAsserted(
              () ->
                  assertThat(names())
                      .containsExactly(
                          "app.log",
                          "old/app.2026-01-31.0.log.gz",
                          "old/app.2026-01-31.10.log.gz",
                          "old/app.2026-01-31.11.log.gz",
                          "old/app.2026-01-31.9.log.gz"));
    }
    try (InputStream in =
        new GZIPInputStream(Files.newInputStream(folder.resolve("old/app.2026-01-31.11.log.gz")))) {
      assertThat(new String(in.readAllBytes(), UTF_8)).contains("second").hasLineCount(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "app.%d.log, PT90M, app.2026-01-31.log",
    "app-%d{yyyyMMddHH}-%3i.log, PT30M, app-2026013122-000.log",
    "%d{yyyy/MM;aux}/app.%d{yyyy-MM}.log, PT90M, 2026/01/app.2026-01.log",
    "app.%d{yyyy-MM-dd;UTC}.log, PT150M, app.2026-01-31.log",
    "a%26b%25.%d.log, PT90M, a&b%.2026-01-31.log"
  })
  void dateInTheNameSaysWhenToRotate(String archive, Duration left, String name)
      throws IOException {
    try (RootLogger log = open(archive, "")) {
      log.info("first");
      clock.advance(left.minusSeconds(1));
      log.info("second");
      assertThat(names()).containsExactly("app.log");
      clock.advance(Duration.ofSeconds(1));
      log.info("third");
    }

    assertThat(names()).containsExactlyInAnyOrder("app.log", name);
    assertThat(folder.resolve(name)).content().contains("first", "second").doesNotContain("third");
  }

  @Test
  void nameThatIsTakenIsNotOverwritten() throws IOException {
    create("app.2026-01-31.log");
    try (RootLogger log = open("app.%d.log", "")) {
      log.info("first");
      clock.advance(Duration.ofDays(1));
      log.info("second");
    }

    assertThat(folder.resolve("app.2026-01-31.log")).hasContent("earlier");
    assertThat(folder.resolve("app.2026-01-31.log.1")).content().contains("first");
  }

  @Test
  void keepCoversLogbacksFilesAndOurOwnNamesAndNoOthers() throws IOException {
    List<String> kept =
        List.of(
            "2026-01/app.2026-01-24.0.log",
            "app.20260130T000000Z-000.log",
            "2025-12/app.2025-12-01.notes.log",
            "2025-12/other.2025-12-01.0.log",
            "2025-12/app.2025-13-01.0.log");
    create(kept.toArray(new String[0]));
    create(
        "2026-01/app.2026-01-23.0.log",
        "2025-11/app.2025-11-30.12.log.gz",
        "app.20260120T000000Z-000.log.gz");

    open("%d{yyyy-MM;aux}/app.%d.%i.log", "&keep=7d").close();

    assertThat(names()).containsAll(kept).hasSize(kept.size() + 1);
    assertThat(folder.resolve("2025-11")).doesNotExist();
  }

  @Test
  void countAloneGoesUpAndTheOldestFilesGoFirst() throws IOException {
    create("app.1.log", "app.2.log");
    // Logback's window has its oldest file at the highest number.
    Files.setLastModifiedTime(folder.resolve("app.1.log"), FileTime.fromMillis(2_000_000));
    Files.setLastModifiedTime(folder.resolve("app.2.log"), FileTime.fromMillis(1_000_000));
    try (RootLogger log = open("app.%i.log", "&rotate=1KB&keep=2")) {
      log.info("first", "ballast", "x".repeat(1000));
      log.info("second");
    }

    assertThat(names()).containsExactly("app.1.log", "app.3.log", "app.log");
  }

  @ParameterizedTest
  @CsvSource({
    "old.log, &rotate=daily, it needs %d or %i",
    "app.%d.log, &rotate=1MB, needs a %i",
    "app.%d.log, &rotate=hourly, needs a %i",
    "app.%i.log, '', or the option rotate",
    "app.%d.zip, '', only as .gz",
    "app.%x.%d, '', is not %d or %i",
    "app.%d{bogus}, '', option archive: Unknown pattern letter",
    "app.%d{yyyy;Mars}, '', not aux or a time zone"
  })
  void mistakeIsNamed(String archive, String options, String message) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> open(archive, options))
        .withMessageContaining(message);
  }
}
