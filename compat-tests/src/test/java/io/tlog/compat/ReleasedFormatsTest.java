package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.cli.Main;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Opens what each release stored. Those files never change. */
class ReleasedFormatsTest {
  @TempDir Path folder;

  @BeforeEach
  void copy() throws IOException {
    Path released = Project.path("compat-tests/src/test/resources/released");
    try (Stream<Path> files = Files.walk(released)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, folder.resolve(released.relativize(file)));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0.1.0/app.tlog",
        "0.1.0/app.tlog.ez",
        "0.2.0/app.tlog",
        "0.2.0/app.tlog.ez",
        "0.3.0/app.tlog",
        "0.3.0/app.tlog.ez",
        "0.3.0/levels.tlog"
      })
  void fileGivesItsValues(String name) throws IOException {
    Path file = folder.resolve(name);
    assertThat(EventReader.readAll(file))
        .extracting(Event::toString)
        .isEqualTo(Files.readAllLines(folder.resolve(name.replaceFirst("\\.tlog.*", ".jsonl"))));
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1.0", "0.2.0", "0.3.0"})
  void spoolIsSent(String release) throws IOException {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Tlog.builder()
          .output(backend.destination() + "&spool=" + folder.resolve(release + "/spool"))
          .build()
          .close();
      assertThat(backend.spans())
          .extracting(span -> span.getName())
          .containsExactlyInAnyOrder("checkout", "query", "open");
      assertThat(backend.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsExactly("values");
      assertThat(backend.metrics())
          .extracting(metric -> metric.getSum().getDataPoints(0).getAsDouble())
          .containsExactly(2.0);
    }
  }

  @Test
  void checkpointOfAKilledRunIsSent() throws IOException {
    Path spool = folder.resolve("0.3.0/checkpoint-spool");
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Tlog.builder().output(backend.destination() + "&spool=" + spool).build().close();
      assertThat(backend.metrics())
          .extracting(
              metric -> metric.getName(), metric -> metric.getSum().getDataPoints(0).getAsDouble())
          .containsExactly(tuple("orders", 2.0));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.1.0", "0.2.0", "0.3.0"})
  void shipStateResumes(String release) throws Exception {
    Path file = folder.resolve(release + "/app.tlog");
    try (RootLogger log = Tlog.builder().output(file.toString()).build()) {
      log.info("new");
    }
    try (Backend backend = new Backend(Protocol.GRPC)) {
      Child.of(
              Main.class,
              "ship",
              file,
              "--endpoint",
              backend.url(),
              "--state",
              folder.resolve(release + "/ship.state"))
          .run();
      assertThat(backend.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsExactly("new");
    }
  }
}
