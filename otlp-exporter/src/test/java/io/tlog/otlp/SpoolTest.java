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
import java.util.BitSet;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;

class SpoolTest {
  private static final String KILOBYTE = "x".repeat(1000);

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
    backend.answer(request -> Reply.UNAVAILABLE);
    // The memory behind the spool is ample, so that no event is refused while the exporter lags.
    try (RootLogger log = open(folder, "&spoolsize=1MB&queue=32MB&maxrequest=32KB")) {
      AtomicInteger written = new AtomicInteger();
      Runnable writeOne = () -> log.info("" + written.getAndIncrement(), "ballast", KILOBYTE);
      writeOne.run();
      await().until(() -> !err.notices().isEmpty());
      await()
          .pollInterval(Duration.ofMillis(1))
          .atMost(Duration.ofMinutes(1))
          .until(
              () -> {
                IntStream.range(0, 10).forEach(i -> writeOne.run());
                assertThat(log.counters().get("otlp.spool_bytes")).isLessThanOrEqualTo(1 << 20);
                return log.counters().get("otlp.dropped.spool_full") > 3000;
              });
      backend.answer(request -> Reply.OK);
      Map<String, Long> counters = Books.settled(log);

      BitSet arrived = new BitSet();
      backend.logs().forEach(one -> arrived.set(Integer.parseInt(one.getBody().getStringValue())));
      assertThat(counters)
          .containsEntry("otlp.dropped.spool_full", (long) written.get() - arrived.cardinality());
      int newestLost = arrived.previousClearBit(written.get() - 1);
      assertThat(written.get() - newestLost).as("the newest, with no gap").isGreaterThan(700);
      // What is already in a batch is not given up, and two batches are about 64 events.
      assertThat(arrived.get(0, newestLost).cardinality()).as("older ones").isLessThan(70);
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
