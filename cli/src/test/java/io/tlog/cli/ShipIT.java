package io.tlog.cli;

import static io.tlog.cli.Cli.numbers;
import static io.tlog.cli.Cli.tlog;
import static io.tlog.cli.Cli.write;
import static io.tlog.cli.SdkTraffic.spansOf;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.grpc.Status;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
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

  private static List<String> bodies(Backend backend) {
    return backend.logs().stream().map(record -> record.getBody().getStringValue()).toList();
  }

  /** Behaves as Loki does. */
  private static Backend logsOnly(Protocol protocol) throws IOException {
    Reply empty = Reply.of(422, Status.Code.INVALID_ARGUMENT);
    return new Backend(protocol)
        .answer(
            request ->
                !request.signal().equals("logs")
                    ? Reply.UNSUPPORTED
                    : request.body().isEmpty() ? empty : Reply.OK);
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void logsOnlyBackendGetsTheLogsAndIsNotWaitedForOverTraces(Protocol protocol) throws Exception {
    Path file = write(folder.resolve("a.tlog"), log -> log.info("alone"));
    try (Backend backend = logsOnly(protocol)) {
      Object[] arguments = {file, "--state", folder.resolve("state"), "--wait=1h"};
      assertThat(ship(backend, protocol, arguments).run().err()).contains("1 delivered");
      write(file, log -> log.run("span", span -> span.info("inside")));
      Child withSpan = ship(backend, protocol, arguments).within(Duration.ofSeconds(25)).start();
      assertThat(withSpan.exitStatus()).isEqualTo(1);
      assertThat(withSpan.err()).contains("1 delivered, 1 queued");
      assertThat(backend.requests("traces")).hasSizeLessThan(10);
      assertThat(bodies(backend)).containsExactly("alone", "inside");
      backend.answer(request -> Reply.OK);
      ship(backend, protocol, arguments).run();
      assertThat(backend.spans()).hasSize(1);
      assertThat(bodies(backend)).containsExactly("alone", "inside");
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void tracesThatFillTheQueueDoNotKeepLogsFromALogsOnlyBackend(Protocol protocol) throws Exception {
    Path file = folder.resolve("a.tlog");
    write(
        Path.of(file + "?buffer=1MB"),
        log -> {
          for (String number : numbers(0, 20_000)) {
            log.start("span", "ballast", "x".repeat(3000)).close();
            log.info(number);
          }
        });
    try (Backend backend = logsOnly(protocol)) {
      Child ship = ship(backend, protocol, file).start();
      assertThat(ship.exitStatus()).isEqualTo(1);
      assertThat(ship.err()).contains("20000 delivered").doesNotContain("giving up");
      assertThat(new HashSet<>(bodies(backend))).isEqualTo(new HashSet<>(numbers(0, 20_000)));
    }
  }

  @Test
  void givesUpWhenTheQueueIsFullAndTheBackendTakesNothing() throws Exception {
    Path file = folder.resolve("a.tlog");
    write(
        Path.of(file + "?buffer=1MB"),
        log -> numbers(0, 10_000).forEach(number -> log.info("x".repeat(3000))));
    try (Backend backend = new Backend(Protocol.HTTP).answer(request -> Reply.UNAVAILABLE)) {
      Child ship = ship(backend, Protocol.HTTP, file, "--wait=500ms").start();
      assertThat(ship.exitStatus()).isEqualTo(1);
      assertThat(ship.err()).contains("giving up, because the backend accepts nothing");
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void nextRunDeliversWhatARefusedTokenHeldBack(Protocol protocol) throws Exception {
    Path file = folder.resolve("a.tlog");
    write(
        Path.of(file + "?buffer=1MB"),
        log -> numbers(0, 20_000).forEach(number -> log.run("span", span -> span.info(number))));
    try (Backend backend = new Backend(protocol)) {
      backend.answer(request -> Reply.of(401, Status.Code.UNAUTHENTICATED));
      Object[] arguments = {file, "--state", folder.resolve("state")};
      Child refused = ship(backend, protocol, arguments).arguments("--wait=2s").start();
      assertThat(refused.exitStatus()).isEqualTo(1);
      assertThat(refused.err())
          .contains("0 delivered, 40000 queued")
          .containsPattern("401|UNAUTHENTICATED");
      backend.answer(request -> Reply.OK);
      assertThat(ship(backend, protocol, arguments).run().err()).contains("40000 delivered");
      assertThat(backend.spans()).hasSize(20_000);
      assertThat(bodies(backend)).hasSize(20_000);
      assertThat(new HashSet<>(bodies(backend))).isEqualTo(new HashSet<>(numbers(0, 20_000)));
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void rejectedEventsCanBeShippedLater(Protocol protocol) throws Exception {
    Path file = write(folder.resolve("a.tlog"), log -> log.info("m"));
    Path rejected = folder.resolve("state.spool/rejected");
    try (Backend backend = new Backend(protocol).answer(request -> Reply.BAD_REQUEST)) {
      Child first = ship(backend, protocol, file, "--state", folder.resolve("state")).start();
      assertThat(first.exitStatus()).isEqualTo(1);
      assertThat(first.err()).contains("1 rejected events are kept in " + rejected);
      backend.answer(request -> Reply.OK);
      ship(backend, protocol, rejected).run();
      assertThat(bodies(backend)).containsExactly("m");
    }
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
        // A slow start saves its place before it has read the span.
        await()
            .atMost(30, SECONDS)
            .until(() -> Files.exists(state) && Files.readString(state).endsWith(" 1\n"));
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
