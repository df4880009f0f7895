package io.tlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.tlog.testing.MovableClock;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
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
    "app.%d{\"yyyy-MM-dd\";UTC}.log, PT150M, app.2026-01-31.log",
    "app.%d{'yyyy-MM-dd'}.log, PT90M, app.2026-01-31.log",
    "app.%d{yyyy-MM-dd'T'HH; GMT%2B8}.log, PT30M, app.2026-02-01T05.log",
    "${shop.unset:-old}/${CONTEXT_NAME}.%d.log, PT90M, old/default.2026-01-31.log",
    "old%20items/app.%d.log, PT90M, old items/app.2026-01-31.log",
    "a%26i%25i%3Bi%25d.%d%20%02i.log, PT90M, a&i%i;i%d.2026-01-31 00.log",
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

  @ParameterizedTest
  @CsvSource({
    "app.%d{yyyyMMdd}%i.log, app.2026010112.log, app.2026013012.log",
    "app.%d{uuuuMMdd}%i.log, app.202601010.log, app.202601300.log",
    "app.%i%d{yyyyMMdd}.log, app.1220260101.log, app.1220260130.log",
    "%d//app.log, 2026-01-01/app.log, 2026-01-30/app.log",
    "%d{/yyyy//MM/;aux}/%d.log, 2026/01/2026-01-01.log, 2026/01/2026-01-30.log"
  })
  void keepReadsNamesWithAdjacentNumbersOrDoubledSlashes(String archive, String old, String recent)
      throws IOException {
    create(old, recent);

    open(archive, "&keep=7d").close();

    assertThat(names()).containsExactlyInAnyOrder("app.log", recent);
  }

  @ParameterizedTest
  @CsvSource({"caf%C3%A9, café", "%d0%b0%D0%B1, аб"})
  void escapesOfOneCharacterAreDecodedTogether(String encoded, String name) throws IOException {
    assumeTrue(
        Charset.forName(System.getProperty("sun.jnu.encoding")).newEncoder().canEncode(name));
    create(name + "/app.2026-01-01.log");

    open(encoded + "/app.%d.log", "&keep=7d").close();

    assertThat(names()).containsExactly("app.log");
  }

  @Test
  void hostNameIsFilledIn() throws IOException {
    try (RootLogger log = open("${HOSTNAME}.%d.log", "")) {
      log.info("first");
      clock.advance(Duration.ofDays(1));
      log.info("second");
    }

    assertThat(names()).hasSize(2).noneMatch(name -> name.contains("HOSTNAME"));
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
    "'app.%d{yyyy-MM-dd, GMT+8}.log', '', 'is never closed; a comma ends the destination, so write ;'",
    "app.%d{yyyy-M-d}%i.log, '', cannot be read back",
    "%d/../app.%i.log, '', cannot be read back",
    "app.%d.%10i.log, '', a width of 9 at most",
    "caf%C3/app.%d.log, '', not UTF-8",
    "app.%d{pd}.log, '', cannot be written",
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
