package io.tlog.otlp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Secret;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Phaser;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
  @TempDir Path folder;
  private final StandardError err = new StandardError();
  private Backend backend;

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(Protocol.GRPC);
  }

  @AfterEach
  void stop() {
    backend.close();
    err.close();
  }

  private RootLogger open(Path spool, String options) {
    return Spools.open(backend, spool, options);
  }

  @Test
  void damagedRecordCostsOnlyItself() throws IOException {
    Path segment = Spools.leftOver(folder);
    assertThat(
            Spools.replay(
                backend,
                folder,
                segment,
                Files.readString(segment, ISO_8859_1).replace("two", "twO").getBytes(ISO_8859_1)))
        .containsExactly("one", "three");
    assertThat(err.notices()).last().asString().contains("damaged", "offset");
  }

  @Test
  void laterVersionIsLeftAlone() throws IOException {
    Path segment = Spools.leftOver(folder);
    byte[] later = Files.readAllBytes(segment);
    later[8]++;
    assertThat(Spools.replay(backend, folder, segment, later)).isEmpty();
    assertThat(segment).hasBinaryContent(later);
    assertThat(err.notices()).last().asString().contains("format version 2");
  }

  @Test
  void twoProcessesShareAFolder() throws Exception {
    try (Backend failing = Spools.failing();
        Child first =
            Producer.of(failing.destination(), 500, "wait").env("TLOG_SPOOL", folder).start();
        Child second =
            Producer.of(failing.destination(), 500, "wait").env("TLOG_SPOOL", folder).start()) {
      first.awaitOutput("recorded");
      second.awaitOutput("recorded");
      try (RootLogger third = open(folder, "")) {
        assertThat(Books.settled(third)).containsEntry("otlp.emitted", 0L);
      }
    }
    open(folder, "").close();
    assertThat(backend.spans()).hasSize(1002).doesNotHaveDuplicates();
  }

  @Test
  void fullSpoolDropsItsOldest() {
    try (RootLogger log = open(folder, "&spoolsize=1MB&queue=2MB")) {
      log.info("first");
      Books.settled(log);
      // While a lone batch is retried, the exporter reads another, and that one outlives the drops.
      // So two batches of the earliest events fail together, and it reads no more.
      Phaser together = new Phaser(2);
      backend.answer(
          request -> {
            together.arriveAndAwaitAdvance();
            together.forceTermination();
            return Reply.UNAVAILABLE;
          });
      for (int i = 0; i < 5000; i++) {
        log.info("" + i, "ballast", "x".repeat(1000));
        if (i == 100) {
          await().until(() -> !err.notices().isEmpty());
        }
        if (i % 50 == 0) {
          // The spool holds about a thousand; far more would fill the memory behind it too.
          await()
              .pollInterval(Duration.ofMillis(1))
              .until(() -> log.counters().get("otlp.queued") < 1200);
          assertThat(log.counters().get("otlp.spool_bytes")).isLessThanOrEqualTo(1 << 20);
        }
      }
      backend.answer(request -> Reply.OK);
      assertThat(Books.settled(log).get("otlp.dropped.spool_full"))
          .isGreaterThan(3000)
          .isEqualTo(5001L - backend.logs().size());
      assertThat(backend.logs())
          .extracting(record -> record.getBody().getStringValue())
          .contains("4999")
          .doesNotContain("1000");
    }
  }

  @Test
  void unwritableFolderDegradesToMemory() throws IOException {
    try (RootLogger log = open(Files.createFile(folder.resolve("file")).resolve("spool"), "")) {
      log.info("m");
    }
    assertThat(backend.logs()).hasSize(1);
    assertThat(err.notices()).singleElement().asString().contains("events wait in memory");
  }

  @Test
  @EnabledOnOs(org.junit.jupiter.api.condition.OS.LINUX)
  void fullDiskDegradesToMemory() throws Exception {
    assertThat(
            Producer.of(backend.destination(), 100, "return")
                .env("TLOG_SPOOL", folder)
                .after("ulimit -f 200")
                .run()
                .err())
        .containsOnlyOnce("events wait in memory");
    assertThat(backend.spans()).hasSize(100);
  }

  @Test
  void secretsDoNotReachTheSpool() throws IOException {
    try (RootLogger log = open(folder, "")) {
      log.info("visible", "card", Secret.of("hunter2"));
      StringBuilder stored = new StringBuilder();
      try (Stream<Path> files = Files.walk(folder)) {
        for (Path file : files.filter(path -> path.toString().endsWith("1.seg")).toList()) {
          stored.append(Files.readString(file, ISO_8859_1));
        }
      }
      assertThat(stored.indexOf("visible")).isPositive();
      assertThat(stored.indexOf("hunter2")).isNegative();
    }
  }
}
