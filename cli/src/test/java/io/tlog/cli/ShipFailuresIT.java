package io.tlog.cli;

import static io.tlog.cli.Cli.gzip;
import static io.tlog.cli.Cli.numbers;
import static io.tlog.cli.Cli.tlog;
import static io.tlog.cli.Cli.write;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;

/** These tests mostly wait for child JVMs, and share nothing, so they run side by side. */
@Execution(ExecutionMode.CONCURRENT)
class ShipFailuresIT {
  @TempDir Path folder;
  private Backend backend;

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(Protocol.HTTP);
  }

  @AfterEach
  void stop() {
    backend.close();
  }

  private Child ship(Object... arguments) {
    return tlog("ship", "--endpoint", backend.url(), "--protocol=http/protobuf")
        .arguments(arguments);
  }

  private List<String> bodies() {
    return backend.logs().stream().map(record -> record.getBody().getStringValue()).toList();
  }

  @Test
  void failsUnlessAllWasDelivered() throws Exception {
    Path file =
        write(
            folder.resolve("a.tlog"),
            log -> {
              log.info("outside");
              log.run("span", span -> span.info("inside"));
            });
    assertThat(ship(file).run().err().strip()).isEqualTo("tlog: 3 delivered");
    backend.tracesOnly();
    assertThat(ship(file).start().exitStatus()).isEqualTo(1);
    assertThat(ship(file, "--traces-only").run().err().strip()).isEqualTo("tlog: 2 delivered");
    backend.answer(request -> Reply.UNAVAILABLE);
    assertThat(ship(file, "--wait=100ms").start().exitStatus()).isEqualTo(1);
  }

  @Test
  void agentResumesAfterAKillWithoutAGap() throws Exception {
    Path state = folder.resolve("ship.state");
    try (RootLogger log =
        Tlog.builder().output(folder.resolve("a.tlog.ez") + "?rotate=2KB").build()) {
      Span across = log.start("across the restart", "n", 1).detach();
      numbers(0, 500).forEach(log::info);
      try (Child first = ship(folder, "--follow", "--state", state).start()) {
        await().atMost(30, SECONDS).until(() -> bodies().size() >= 500 && Files.exists(state));
        ship(folder, "--state", state).start().awaitOutput("another ship is using");
        backend.answer(request -> Reply.UNAVAILABLE);
        String before = Files.readString(state);
        numbers(500, 1000).forEach(log::info);
        await().until(() -> !Files.readString(state).equals(before));
      }
      numbers(1000, 1500).forEach(log::info);
      across.close();
    }
    backend.answer(request -> Reply.OK);
    ship(folder, "--state", state).run();
    assertThat(new HashSet<>(bodies())).isEqualTo(new HashSet<>(numbers(0, 1500)));
    assertThat(backend.spans())
        .singleElement()
        .satisfies(span -> assertThat(Otlp.toMap(span.getAttributesList())).containsOnlyKeys("n"));
    backend.forget();
    Files.write(folder.resolve("copy.gz"), gzip(Files.readAllBytes(folder.resolve("a.tlog.ez"))));
    assertThat(ship(folder, "--state", state).run().err().strip()).isEqualTo("tlog: 0 delivered");
  }

  @Test
  void wrongUrlDoesNotUseUpTheFiles() throws Exception {
    Path file = write(folder.resolve("a.tlog"), log -> log.info("m"));
    backend.answer(request -> Reply.UNSUPPORTED);
    assertThat(ship(file, "--state", folder.resolve("state"), "--wait=100ms").start().exitStatus())
        .isEqualTo(1);
    backend.answer(request -> Reply.OK);
    ship(file, "--state", folder.resolve("state")).run();
    assertThat(bodies()).containsExactly("m");
  }
}
