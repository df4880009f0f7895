package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Child;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What {@code keep} and rotation do beyond one process and one plain file. */
class KeptFilesTest {
  private static final String EXPIRED = "app.20200101T000000Z-000.log";

  @TempDir Path folder;

  private static List<String> names(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.map(file -> file.getFileName().toString()).toList();
    }
  }

  @Test
  void expiredFilesGoWhileNothingIsLogged() throws IOException {
    try (RootLogger log =
        Tlog.builder().output(folder.resolve("app.log") + "?rotate=1s&keep=3s").build()) {
      Path old = Files.writeString(folder.resolve(EXPIRED), "old");
      await().until(() -> !Files.exists(old));
    }
  }

  static final class CannotWrite {
    private CannotWrite() {}

    public static void main(String[] arguments) throws IOException {
      Tlog.flush();
      Path old = Files.createFile(Path.of(EXPIRED));
      Tlog.info("no room");
      System.exit(Files.exists(old) ? 1 : (int) (Tlog.counters().get("dropped") - 1));
    }
  }

  @Test
  void expiredFilesGoAfterAFailedWrite() throws Exception {
    Child.of(CannotWrite.class)
        .jvm("-XX:-UsePerfData")
        .in(folder)
        .after("ulimit -f 0")
        .env("TLOG_OUTPUT", "app.log?rotate=daily&keep=3d")
        .run();
    assertThat(names(folder)).containsExactly("app.log");
  }

  static final class Writes {
    private Writes() {}

    public static void main(String[] arguments) throws IOException {
      Tlog.info("started");
      System.out.println("writing");
      int unused = System.in.read();
    }
  }

  @Test
  void keepCoversTheFilesOfProcessesThatOverlappedAndHaveGone() throws Exception {
    String output = folder.resolve("app.tlog.ez") + "?rotate=1MB&keep=10KB";
    try (Child first = Child.of(Writes.class).env("TLOG_OUTPUT", output).start()) {
      first.awaitOutput("writing");
      try (Child second = Child.of(Writes.class).env("TLOG_OUTPUT", output).start()) {
        second.awaitOutput("writing");
        for (String name :
            List.of(
                "app.pid1.tlog.ez",
                "app.pid2.20200101T000000Z-000.tlog.ez",
                "other.pid1.tlog.ez")) {
          Files.write(folder.resolve(name), new byte[20_000]);
        }
        try (StandardError err = new StandardError();
            RootLogger third = Tlog.builder().output(output).build()) {
          assertThat(names(folder))
              .containsExactlyInAnyOrder(
                  "app.tlog.ez",
                  "other.pid1.tlog.ez",
                  "app.pid" + second.process().pid() + ".tlog.ez",
                  "app.pid" + ProcessHandle.current().pid() + ".tlog.ez");
        }
      }
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void rotationLeavesALinkInPlace(boolean relative) throws IOException {
    Path volume = Files.createDirectory(folder.resolve("volume"));
    Path link =
        Files.createSymbolicLink(
            folder.resolve("app.log"),
            relative ? Path.of("volume/real.log") : volume.resolve("real.log"));
    try (RootLogger log = Tlog.builder().output(link + "?rotate=1KB&keep=2").build()) {
      IntStream.range(0, 200).forEach(i -> log.info("line " + i));
    }
    assertThat(link).isSymbolicLink().content().contains("line 199");
    assertThat(names(folder)).hasSize(2);
    assertThat(names(volume)).hasSize(3);
  }
}
