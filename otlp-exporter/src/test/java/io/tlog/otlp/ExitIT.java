package io.tlog.otlp;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Tlog;
import io.tlog.jdk.TlogHandler;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@ParameterizedClass
@EnumSource(Protocol.class)
class ExitIT {
  private final Protocol protocol;
  @TempDir Path folder;

  ExitIT(Protocol protocol) {
    this.protocol = protocol;
  }

  private String deadBackend() throws IOException {
    return "otlp?endpoint=http://127.0.0.1:"
        + Project.freePort()
        + "&protocol="
        + protocol.setting();
  }

  @ParameterizedTest
  @ValueSource(strings = {"return", "exit", "wait"})
  void allArrivesAtTheExit(String ending) throws Exception {
    try (Backend backend = new Backend(protocol);
        Child child = Producer.of(backend.destination(), 1000, ending).start()) {
      child.awaitOutput("recorded");
      if (ending.equals("wait")) {
        child.terminate();
      } else {
        assertThat(child.exitStatus()).isZero();
      }
      assertThat(backend.spans()).hasSize(ending.equals("wait") ? 1001 : 1000);
      assertThat(child.err()).isEmpty();
    }
  }

  @Test
  void deadBackendDelaysTheExitByABoundedTime() throws Exception {
    assertThat(Producer.of(deadBackend(), 10, "return").within(Duration.ofSeconds(28)).run().err())
        .contains("10 events were not delivered and are lost");
  }

  @Test
  void spoolOutlastsAnOutageAndACleanRestartRepeatsNothing() throws Exception {
    // Two backends, or a last request of the outage could arrive just after it.
    try (Backend failing = new Backend(protocol).answer(request -> Reply.UNAVAILABLE);
        Backend backend = new Backend(protocol)) {
      assertThat(
              Producer.of(failing.destination(), 1000, "return")
                  .env("TLOG_SPOOL", folder)
                  .run()
                  .err())
          .contains("the next run sends them");
      Child.of(OnlyFlushes.class)
          .env("TLOG_OUTPUT", backend.destination())
          .env("TLOG_SPOOL", folder)
          .run();
      assertThat(backend.spans()).hasSize(1000);
      Producer.of(backend.destination(), 1, "return").env("TLOG_SPOOL", folder).run();
      assertThat(backend.spans()).hasSize(1001);
      assertThat(folder.toFile().list()).as("only the last run's folder").hasSize(1);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"halt", "wait"})
  void spoolOutlastsACrashUnderTheFirstIdsTimesAndResource(String ending) throws Exception {
    Path file = folder.resolve("a.tlog");
    Path spool = folder.resolve("spool");
    try (Child child =
        Producer.of(file + "," + deadBackend(), 1000, ending)
            .env("TLOG_SPOOL", spool)
            .env("OTEL_SERVICE_NAME", "first")
            .start()) {
      child.awaitOutput("recorded");
    }
    try (Stream<Path> files = Files.walk(spool)) {
      for (Path made : files.toList()) {
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(made)))
            .endsWith("------");
      }
    }
    try (Backend backend = new Backend(protocol)) {
      Tlog.builder().output(backend.destination() + "&spool=" + spool).build().close();
      assertThat(
              backend.spans().stream()
                  .map(
                      span ->
                          Otlp.hex(span.getSpanId())
                              + Instant.ofEpochSecond(0, span.getStartTimeUnixNano()))
                  .sorted())
          .hasSize(1001)
          .isEqualTo(
              EventReader.readAll(file).stream()
                  .filter(event -> event.kind() == Event.Kind.SPAN_START)
                  .map(event -> event.spanId() + event.time().orElseThrow())
                  .sorted()
                  .toList());
      assertThat(Otlp.toMap(Otlp.named(backend.spans(), "open").getAttributesList()))
          .containsEntry("tlog.unfinished", true);
      assertThat(backend.logs()).hasSize(1);
      assertThat(backend.resourceSpans())
          .allMatch(
              resource ->
                  Otlp.toMap(resource.getResource().getAttributesList())
                      .get("service.name")
                      .equals("first"));
    }
  }

  static final class DiesWithARequestInFlight {
    public static void main(String[] arguments) throws InterruptedException {
      for (String name : List.of("delivered", "in flight")) {
        for (int i = 0; i < 100; i++) {
          Tlog.start(name).close();
        }
        Tlog.flush(Duration.ofMinutes(1));
      }
    }
  }

  @Test
  void crashRepeatsOnlyWhatWasInFlight() throws Exception {
    CompletableFuture<Reply> held = new CompletableFuture<>();
    try (Backend first = new Backend(protocol);
        Backend second = new Backend(protocol)) {
      first.answer(
          request -> request.body().toStringUtf8().contains("in flight") ? held.join() : Reply.OK);
      try (Child child =
          Child.of(DiesWithARequestInFlight.class)
              .env("TLOG_OUTPUT", first.destination())
              .env("TLOG_SPOOL", folder)
              .start()) {
        await().atMost(60, SECONDS).until(() -> held.getNumberOfDependents() > 0);
      } finally {
        held.complete(Reply.UNAVAILABLE);
      }
      Tlog.builder().output(second.destination() + "&spool=" + folder).build().close();
      assertThat(first.spans()).hasSize(100).allMatch(span -> span.getName().equals("delivered"));
      assertThat(second.spans()).hasSize(100).allMatch(span -> span.getName().equals("in flight"));
    }
  }

  static final class OnlyFlushes {
    public static void main(String[] arguments) {
      Tlog.flush();
    }
  }

  static final class RoutesTransportLogs {
    public static void main(String[] arguments) {
      TlogHandler.install();
      Tlog.info("the only one");
      await().until(() -> Tlog.counters().get("otlp.retried") >= 2);
      long queued = Tlog.counters().get("otlp.queued");
      await().until(() -> Tlog.counters().get("otlp.retried") >= 4);
      System.out.println(Tlog.counters().get("otlp.queued") - queued);
      Runtime.getRuntime().halt(0);
    }
  }

  @Test
  void transportsOwnLogsFormNoLoop() throws Exception {
    Path file = folder.resolve("a.tlog");
    try (Backend backend = new Backend(protocol).answer(request -> Reply.UNAVAILABLE)) {
      Child child =
          Child.of(RoutesTransportLogs.class)
              .env("TLOG_VERBOSITY", "*")
              .env("TLOG_LEVEL", "io.grpc=trace")
              .env("TLOG_JMX", "off")
              .env("TLOG_OUTPUT", file + "," + backend.destination() + "&logs=records")
              .run();
      // Our HTTP client logs nothing.
      assertThat(
              EventReader.readAll(file).stream()
                  .anyMatch(event -> event.loggerName().startsWith("io.grpc")))
          .isEqualTo(protocol == Protocol.GRPC);
      // It may shrink: logs from before the first failure are sorted out later.
      assertThat(Long.parseLong(child.out().strip())).as("growth of the queue").isNotPositive();
    }
  }
}
