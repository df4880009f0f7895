package io.tlog.cli;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Dialect;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.input.Progress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class GzipRotatedInputTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"tlog", "json"})
  void followReadsEachNewEventOnce(String ending) throws Exception {
    Path earlier = rotate(write(ending, 100), 0);
    Path live = write(ending, 3);
    try (EventSource events = inputs(live).follow(new Progress(), false)) {
      assertThat(count(events)).isEqualTo(3);
      compress(earlier);
      compress(rotate(write(ending, 4), 1));
      compress(rotate(write(ending, 5), 2));
      write(ending, 6);
      events.awaitMore();
      assertThat(count(events)).isEqualTo(15);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tlog", "json"})
  void stateResumesInACompressedFile(String ending) throws IOException {
    Progress progress = new Progress();
    Path live = write(ending, 3);
    try (EventSource events = inputs(live).follow(progress, true)) {
      assertThat(count(events)).isEqualTo(3);
    }
    compress(rotate(write(ending, 4), 0));
    write(ending, 5);
    try (EventSource events = inputs(live).follow(progress, true)) {
      assertThat(count(events)).isEqualTo(9);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"tlog", "json"})
  void bothFormsAreReadOnce(String ending) throws IOException {
    Path both = rotate(write(ending, 3), 0);
    Files.write(Path.of(both + ".gz"), Cli.gzip(Files.readAllBytes(both)));
    compress(rotate(write(ending, 4), 1));
    try (EventSource events = inputs(folder).merged()) {
      assertThat(count(events)).isEqualTo(7);
    }
  }

  private static Inputs inputs(Path path) {
    return new Inputs(List.of(path), Dialect.CURRENT);
  }

  private Path write(String ending, int events) {
    return Cli.write(
        folder.resolve("a." + ending),
        log -> Cli.numbers(0, events).forEach(number -> log.info(events + "." + number)));
  }

  private Path rotate(Path live, int number) throws IOException {
    return Files.move(
        live,
        folder.resolve(
            "a.20200101T000000Z-00" + number + String.valueOf(live.getFileName()).substring(1)));
  }

  private static void compress(Path file) throws IOException {
    Files.write(Path.of(file + ".gz"), Cli.gzip(Files.readAllBytes(file)));
    Files.delete(file);
  }

  private static int count(EventSource events) throws IOException {
    int count = 0;
    while (events.next() != null) {
      count++;
    }
    return count;
  }
}
