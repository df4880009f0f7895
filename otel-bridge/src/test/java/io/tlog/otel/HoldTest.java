package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.tlog.Event;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class HoldTest {
  private final RootLogger log =
      Tlog.builder().output("discard").level(Level.INFO).hold("debug,slow:1h").build();

  @AfterEach
  void close() {
    log.close();
  }

  private static List<String> records(Host host) {
    return host.logs.getFinishedLogRecordItems().stream()
        .map(record -> record.getBodyValue().asString())
        .toList();
  }

  private static void inSpan(
      Host host, String name, Consumer<io.opentelemetry.api.trace.Span> work) {
    var span = host.start(name);
    try (Scope scope = span.makeCurrent()) {
      work.accept(span);
    } finally {
      span.end();
    }
  }

  @Test
  void releasedLogKeepsItsIdsAndIsAnEventOfASpanThatIsOpen() {
    try (Host host = new Host(log);
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.BOTH, log)) {
      inSpan(
          host,
          "root",
          root -> {
            log.debug("in the root");
            inSpan(host, "gone", gone -> log.debug("in a span that has left"));
            log.run(
                "ours",
                ours -> {
                  ours.debug("in ours");
                  ours.error("failed");
                });
          });
      assertThat(records(host))
          .containsExactly("in the root", "in a span that has left", "in ours", "failed");
      assertThat(host.logs.getFinishedLogRecordItems().get(1).getSpanContext().getSpanId())
          .isEqualTo(host.span("gone").getSpanId());
      assertThat(host.span("root").getEvents())
          .extracting(EventData::getName)
          .containsExactly("in the root", "in a span that has left");
      assertThat(host.span("ours").getEvents())
          .extracting(EventData::getName)
          .containsExactly("in ours", "failed");
    }
  }

  @Test
  void hostsErrorWithOnlyASeverityTextReleases() {
    try (Host host = new Host(log);
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.RECORDS, log)) {
      inSpan(
          host,
          "root",
          root -> {
            log.debug("held");
            host.log("declined", Severity.UNDEFINED_SEVERITY_NUMBER, "SEVERE");
          });
      assertThat(records(host)).containsExactlyInAnyOrder("held", "declined");
    }
  }

  @Test
  void processorTellsOfTheHostsFailuresAndEnds() {
    try (Host host = new Host(log);
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.RECORDS, log)) {
      inSpan(host, "well", span -> log.debug("discarded"));
      assertThat(log.counters()).containsEntry("hold.discarded", 1L);
      inSpan(
          host,
          "fails",
          span -> {
            log.debug("by the status");
            span.setStatus(StatusCode.ERROR);
          });
      inSpan(
          host,
          "logs",
          span -> {
            log.debug("by the host's log");
            host.sdk
                .getLogsBridge()
                .get("host")
                .logRecordBuilder()
                .setSeverity(Severity.ERROR)
                .setBody("error")
                .emit();
          });
      assertThat(records(host))
          .containsExactlyInAnyOrder("by the status", "by the host's log", "error");
    }
  }

  @Test
  void manyReleasedLogsLeaveRoomForTheError() {
    try (Host host = new Host(log);
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.BOTH, log)) {
      inSpan(
          host,
          "root",
          root -> {
            IntStream.range(0, 300).forEach(i -> log.debug("step " + i));
            log.error("failed");
          });
      assertThat(records(host)).hasSize(301);
      assertThat(host.span("root").getEvents())
          .extracting(EventData::getName)
          .endsWith("step 299", "failed");
    }
  }

  @Test
  void unsampledTraceStillReleases() {
    try (Host host = new Host(log, Sampler.alwaysOff());
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.BOTH, log)) {
      inSpan(
          host,
          "root",
          root -> {
            log.debug("detail");
            log.error("failed");
          });
      assertThat(records(host)).containsExactly("detail", "failed");
    }
  }

  @Test
  void withTheApiAloneAnOpenSpanIsFoundSlowAndAnEndedOneIsNot() {
    LoggedEvents events = new LoggedEvents();
    try (RootLogger quick =
            Tlog.builder().sink(events).level(Level.INFO).hold("debug,slow:1s").build();
        Host host = new Host(log);
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.RECORDS, quick)) {
      // The host's processors feed another logger, so this one learns nothing from them.
      inSpan(host, "ended", span -> quick.debug("of the ended one"));
      inSpan(
          host,
          "hangs",
          span -> {
            quick.debug("of the open one");
            await().until(() -> !events.of(Event.Kind.LOG).isEmpty());
          });
      assertThat(events.of(Event.Kind.LOG))
          .extracting(Event::message)
          .containsExactly("of the open one");
    }
  }
}
