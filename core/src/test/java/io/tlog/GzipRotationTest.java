package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tlog.testing.Child;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GzipRotationTest {
  private static final String OLD = "a.20200101T000000Z-000.tlog";
  @TempDir Path folder;

  static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) throws InterruptedException {
      try (RootLogger log = Tlog.builder().output(arguments[0]).build()) {
        log.info("up");
        Thread.currentThread().join();
      }
    }
  }

  @Test
  void nextRunRedoesWhatAKillLeft() throws Exception {
    byte[] content = new byte[12 << 20];
    new Random(1).nextBytes(content);
    Files.write(folder.resolve(OLD), content);
    try (Child child =
        Child.of(Writer.class, folder.resolve("a.tlog") + "?rotate=1MB&compress=gz").start()) {
      await(() -> !child.process().isAlive() || names().toString().contains(".tmp"));
    }
    assertThat(names()).contains(OLD).anyMatch(name -> name.endsWith(".tmp"));
    try (RootLogger log = open("a.tlog?rotate=1MB&compress=gz")) {
      log.info("again");
      await(() -> names().equals(List.of(OLD + ".gz", "a.tlog")));
    }
    try (InputStream in = new GZIPInputStream(Files.newInputStream(folder.resolve(OLD + ".gz")))) {
      assertThat(Arrays.equals(in.readAllBytes(), content)).isTrue();
    }
  }

  @Test
  void keepCountsCompressedFilesAndTheThreadEnds() throws Exception {
    Files.writeString(folder.resolve(OLD + ".gz"), "old");
    try (RootLogger log = open("a.tlog?rotate=1KB&keep=2&compress=gz")) {
      for (int i = 0; i < 20; i++) {
        log.info("x".repeat(400));
      }
      await(
          () ->
              Thread.getAllStackTraces().keySet().stream()
                  .noneMatch(thread -> thread.getName().equals("tlog-file-gzip")));
      assertThat(names())
          .hasSize(3)
          .doesNotContain(OLD + ".gz")
          .filteredOn(name -> name.endsWith(".gz"))
          .hasSize(2);
    }
  }

  @Test
  void bothFormsCountOnce() throws IOException {
    Files.writeString(folder.resolve(OLD), "old");
    Files.writeString(folder.resolve(OLD + ".gz"), "old");
    open("a.tlog?rotate=1KB&keep=1&compress=off").close();
    assertThat(names()).contains(OLD, OLD + ".gz");
  }

  @Test
  void failureKeepsTheOriginal() throws Exception {
    Files.writeString(folder.resolve(OLD), "old");
    Files.createDirectories(folder.resolve(OLD + ".gz/obstacle"));
    try (Child child =
        Child.of(Writer.class, folder.resolve("a.tlog") + "?rotate=1MB&compress=gz").start()) {
      child.awaitOutput("cannot compress");
    }
    assertThat(names()).containsExactly(OLD, OLD + ".gz", "a.tlog");
  }

  @Test
  void wrongOptionsAreRefused() {
    assertThatThrownBy(() -> open("a.tlog?compress=gz"))
        .hasMessageContaining("needs the option rotate");
    assertThatThrownBy(() -> open("a.tlog.ez?rotate=1KB&compress=gz"))
        .hasMessageContaining("compressed already");
    assertThatThrownBy(() -> open("a.tlog?rotate=1KB&compress=zip"))
        .hasMessageContaining("gz or off");
  }

  private RootLogger open(String name) {
    return Tlog.builder().output(folder + "/" + name).build();
  }

  private List<String> names() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> String.valueOf(file.getFileName())).sorted().toList();
    }
  }

  private static void await(Callable<Boolean> condition) throws Exception {
    long start = System.nanoTime();
    while (!condition.call()) {
      assertThat(System.nanoTime() - start).isLessThan(30_000_000_000L);
      LockSupport.parkNanos(2_000_000);
    }
  }
}
