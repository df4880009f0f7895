package io.tlog.cli;

import static io.tlog.cli.Cli.tlog;
import static io.tlog.cli.SdkTraffic.spansOf;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import java.io.BufferedOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Execution;
import org.junit.jupiter.api.parallel.ExecutionMode;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Tests of {@code ship} that run it several times or sit out its waits. */
@Execution(ExecutionMode.CONCURRENT)
class ShipIT {
  @TempDir Path folder;

  private static Child ship(Backend backend, Protocol protocol, Object... arguments) {
    return tlog("ship", "--endpoint", backend.url(), "--protocol", protocol.setting())
        .arguments(arguments);
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void receivedLogsBecomeSpanEvents(Protocol protocol) throws Exception {
    Path file = folder.resolve("a.tlog");
    SdkTraffic.appendingTo(file).log(1, "early").log(3, "no span").span(1).span(2).log(1, "late");
    try (Backend backend = new Backend(protocol).tracesOnly()) {
      Object[] arguments = {file, "--traces-only", "--state", folder.resolve("state")};
      assertThat(ship(backend, protocol, arguments).run().err())
          .contains("4 delivered, 1 left out");
      assertThat(ship(backend, protocol, arguments).run().err().strip())
          .isEqualTo("tlog: 0 delivered");
      assertThat(spansOf(backend)).containsExactly("span 1 [early, late]", "span 2 []");
      assertThat(backend.requests("logs")).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({"GRPC, true", "HTTP, true", "HTTP, false"})
  void whatWaitsInMemoryIsReadAgainAfterAStop(Protocol protocol, boolean kill) throws Exception {
    Path file = folder.resolve("a.tlog");
    Path state = folder.resolve("state");
    SdkTraffic sdk = SdkTraffic.appendingTo(file).log(1, "early 1").log(2, "early 2").span(1);
    try (Backend backend = new Backend(protocol).tracesOnly()) {
      Object[] arguments = {file, "--traces-only", "--state", state};
      try (Child first = ship(backend, protocol, arguments).arguments("--follow").start()) {
        await().atMost(30, SECONDS).until(() -> Files.exists(state));
        if (!kill) {
          first.terminate();
        }
      }
      assertThat(Files.readString(state)).endsWith(" 1\n");
      sdk.log(1, "late 1").span(2);
      ship(backend, protocol, arguments).run();
      assertThat(spansOf(backend)).containsExactly("span 1 [early 1, late 1]", "span 2 [early 2]");
    }
  }

  @Test
  void followerSendsASpanThoughNothingComesAfterIt() throws Exception {
    Path file = folder.resolve("a.tlog");
    Path state = folder.resolve("state");
    SdkTraffic sdk = SdkTraffic.appendingTo(file).span(1);
    try (Backend backend = new Backend(Protocol.GRPC).tracesOnly();
        Child ship =
            ship(backend, Protocol.GRPC, file, "--traces-only", "--follow", "--state", state)
                .start()) {
      await().atMost(30, SECONDS).until(() -> Files.exists(state));
      sdk.log(1, "late");
      await()
          .atMost(30, SECONDS)
          .until(() -> !backend.spans().isEmpty() && Files.readString(state).endsWith(" 3\n"));
      assertThat(spansOf(backend)).as("%s", ship).containsExactly("span 1 [late]");
    }
  }

  @Test
  void idlePipeDoesNotHoldASpanBack() throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP).tracesOnly();
        Child ship = ship(backend, Protocol.HTTP, "-", "--traces-only").start()) {
      OutputStream pipe = ship.process().getOutputStream();
      new SdkTraffic(pipe::write).span(1).log(1, "late");
      pipe.flush();
      await().atMost(30, SECONDS).until(() -> !backend.spans().isEmpty());
      assertThat(spansOf(backend)).containsExactly("span 1 [late]");
    }
  }

  @Test
  void receivedFileLargerThanTheHeapKeepsItsLogs() throws Exception {
    Path file = folder.resolve("a.tlog");
    String body = "x".repeat(500);
    try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
      SdkTraffic sdk = new SdkTraffic(out::write);
      for (int first = 1; first < 60_000; first += 500) {
        for (int step = 0; step < 3; step++) {
          for (int span = first; span < first + 500; span++) {
            if (step == 1) {
              sdk.span(span);
            } else {
              sdk.log(span, body);
            }
          }
        }
      }
    }
    try (Backend backend = new Backend(Protocol.HTTP).tracesOnly()) {
      assertThat(ship(backend, Protocol.HTTP, file, "--traces-only").run().err().strip())
          .isEqualTo("tlog: 180000 delivered");
      assertThat(backend.spans()).hasSize(60_000).allMatch(span -> span.getEventsCount() == 2);
    }
  }
}
