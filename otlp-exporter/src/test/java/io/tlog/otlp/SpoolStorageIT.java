package io.tlog.otlp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import com.google.common.jimfs.Configuration;
import com.google.common.jimfs.Jimfs;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The spool on disks that misbehave, and on Windows. */
class SpoolStorageIT {
  static final class CutsItsSpool {
    public static void main(String[] arguments) throws IOException {
      try (RootLogger log =
          Tlog.builder().output(arguments[0] + "&spool=" + arguments[1]).build()) {
        for (int i = 0; i < 60_000; i++) {
          log.info("m");
          if (i == 50_000) {
            try (Stream<Path> files = Files.walk(Path.of(arguments[1]))) {
              for (Path file : files.filter(path -> path.toString().endsWith(".seg")).toList()) {
                Files.write(file, new byte[0]);
              }
            }
          }
        }
        Books.settled(log);
        IntStream.range(0, 100).forEach(i -> log.info("afterwards"));
        Map<String, Long> counters = Books.settled(log);
        System.out.print(counters.get("otlp.dropped") + counters.get("dropped"));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"GRPC, on", "HTTP, on", "HTTP, off"})
  void exportGoesOnWhenItsFilesAreCut(Protocol protocol, String mapped, @TempDir Path folder)
      throws Exception {
    try (Backend backend = new Backend(protocol)) {
      Child child =
          Child.java(
                  "-cp",
                  System.getProperty("java.class.path"),
                  CutsItsSpool.class.getName(),
                  backend.destination() + "&spoolmap=" + mapped,
                  folder)
              .run();
      assertThat(backend.logs())
          .hasSize(60_100 - Integer.parseInt(child.out()))
          .filteredOn(log -> log.getBody().getStringValue().equals("afterwards"))
          .hasSize(100);
    }
  }

  private static RootLogger open(Backend backend, OtlpSink.Builder sink) {
    return Tlog.builder().sink(sink.endpoint(backend.url()).queueBytes(2 << 20).build()).build();
  }

  /** Leaves many files to a second run, which must send them all and delete them. */
  private static void assertOutlastsAnOutage(
      Path folder, OtlpSink.Builder first, OtlpSink.Builder second) throws IOException {
    try (Backend wrong = new Backend(Protocol.GRPC).answer(request -> Reply.UNSUPPORTED);
        Backend backend = new Backend(Protocol.GRPC)) {
      try (RootLogger log = open(wrong, first.spool(folder))) {
        Thread.currentThread().interrupt();
        IntStream.range(0, 3000)
            .forEach(i -> log.start("span", "ballast", "x".repeat(1000)).close());
        assertThat(Thread.interrupted()).isTrue();
        assertThat(log.counters())
            .contains(entry("otlp.queue_bytes", 0L), entry("otlp.dropped", 0L));
      }
      try (RootLogger log = open(backend, second.spool(folder))) {
        assertThat(Books.settled(log)).containsEntry("otlp.delivered", 3000L);
      }
      assertThat(backend.spans()).hasSize(3000);
      assertThat(folder).isEmptyDirectory();
    }
  }

  @Test
  void worksOnAWindowsFileSystem() throws IOException {
    try (FileSystem windows = Jimfs.newFileSystem(Configuration.windows())) {
      assertOutlastsAnOutage(
          windows.getPath("C:\\spool"), OtlpSink.builder(Map.of()), OtlpSink.builder(Map.of()));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void filesAreTheSameWhetherMappedOrNot(boolean first, @TempDir Path folder) throws IOException {
    assertOutlastsAnOutage(
        folder,
        OtlpSink.builder(Map.of()).spoolMapped(first),
        OtlpSink.builder(Map.of()).spoolMapped(!first));
  }
}
