package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.testing.exporter.InMemoryLogRecordExporter;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProcessorsTest {
  @TempDir Path folder;

  @Test
  void startIsInTheFileBeforeTheEndAndFinishHasWhatChanged() throws IOException {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log = Tlog.builder().output(file.toString()).build();
        Host host = new Host(log)) {
      io.opentelemetry.api.trace.Span span =
          host.sdk.getTracer("host").spanBuilder("hung").setAttribute("early", 1).startSpan();
      assertThat(EventReader.readAll(file))
          .extracting(Event::traceId, Event::spanId, Event::fields)
          .containsExactly(
              tuple(
                  span.getSpanContext().getTraceId(),
                  span.getSpanContext().getSpanId(),
                  Map.of("early", 1L)));
      span.updateName("renamed").setAttribute("late", 2).setStatus(StatusCode.ERROR).end();
      assertThat(EventReader.readAll(file))
          .last()
          .extracting(Event::message, Event::fields, Event::failed)
          .containsExactly("renamed", Map.of("late", 2L), true);
    }
  }

  @Test
  void nothingIsThrownIntoTheHost() {
    try (RootLogger log =
            Tlog.builder()
                .sink(
                    (event, offset, length) -> {
                      throw new AssertionError("broken");
                    })
                .build();
        Host host = new Host(log)) {
      host.start("span").end();
      host.log("log");
      assertThat(host.spans.getFinishedSpanItems()).hasSize(1);
      assertThat(log.counters()).containsEntry("dropped", 3L);
    }
  }

  @Test
  void fileReplaysIntoSdkExportersUnderItsFirstIdsAndTimes() throws IOException {
    Path file = folder.resolve("a.tlog");
    InMemorySpanExporter spans = InMemorySpanExporter.create();
    InMemoryLogRecordExporter logs = InMemoryLogRecordExporter.create();
    try (RootLogger log = Tlog.builder().output(file.toString()).build();
        Host host = new Host(log)) {
      host.start("done").addEvent("event").setAttribute("n", 1).end();
      host.start("open");
      host.log("log");
      try (Sink spanSink = SdkExporterSink.forSpans(spans);
          Sink logSink = SdkExporterSink.forLogs(logs)) {
        for (Event event : EventReader.readAll(file)) {
          event.writeTo(spanSink);
          event.writeTo(logSink);
        }
      }
      Function<SpanData, List<Object>> essentials =
          span ->
              List.of(
                  span.getSpanContext().getTraceId(),
                  span.getSpanId(),
                  span.getStartEpochNanos(),
                  span.getEndEpochNanos(),
                  span.getAttributes().asMap(),
                  span.getEvents(),
                  span.getResource());
      assertThat(essentials.apply(spans.getFinishedSpanItems().get(0)))
          .isEqualTo(essentials.apply(host.span("done")));
      assertThat(
              spans
                  .getFinishedSpanItems()
                  .get(1)
                  .getAttributes()
                  .get(AttributeKey.booleanKey("tlog.unfinished")))
          .isTrue();
      assertThat(logs.getFinishedLogRecordItems())
          .extracting(LogRecordData::getObservedTimestampEpochNanos)
          .containsExactly(
              host.logs.getFinishedLogRecordItems().get(0).getObservedTimestampEpochNanos());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "UNDEFINED_SEVERITY_NUMBER, ERROR, ERROR",
    "UNDEFINED_SEVERITY_NUMBER, Warning, WARN",
    "UNDEFINED_SEVERITY_NUMBER, FATAL3, FATAL",
    "UNDEFINED_SEVERITY_NUMBER, ERROR+2, ERROR",
    "UNDEFINED_SEVERITY_NUMBER, audit, INFO",
    "WARN, ERROR, WARN"
  })
  void severityTextGivesTheLevelOfALogWithNoNumber(Severity severity, String text, Level level)
      throws IOException {
    Path file = folder.resolve("a.tlog");
    try (RootLogger log = Tlog.builder().output(file.toString()).level(level).build();
        Host host = new Host(log)) {
      host.log("passes", severity, text);
      host.log("is below the level", Severity.UNDEFINED_SEVERITY_NUMBER, "FINE");
    }
    List<Event> events = EventReader.readAll(file);
    assertThat(events).extracting(Event::level).containsExactly(level);

    InMemoryLogRecordExporter logs = InMemoryLogRecordExporter.create();
    try (Sink sink = SdkExporterSink.forLogs(logs)) {
      events.get(0).writeTo(sink);
    }
    assertThat(logs.getFinishedLogRecordItems())
        .extracting(LogRecordData::getSeverity, LogRecordData::getSeverityText)
        .containsExactly(tuple(severity, text));
  }

  static final class Autoconfigured {
    public static void main(String[] arguments) {
      OpenTelemetry otel = AutoConfiguredOpenTelemetrySdk.initialize().getOpenTelemetrySdk();
      otel.getTracer("app").spanBuilder("never ends").startSpan();
      otel.getLogsBridge().get("app").logRecordBuilder().setBody("log").emit();
      otel.getMeter("app").counterBuilder("orders").build().add(3);
    }
  }

  @Test
  void threeVariablesAreAllThatAutoconfigureNeeds() throws Exception {
    Path file = folder.resolve("a.tlog");
    Child.of(Autoconfigured.class)
        .env("OTEL_TRACES_EXPORTER", "tlog")
        .env("OTEL_LOGS_EXPORTER", "tlog")
        .env("OTEL_METRICS_EXPORTER", "tlog")
        .env("OTEL_SERVICE_NAME", "shop")
        .env("TLOG_OUTPUT", file)
        .run();
    assertThat(EventReader.readAll(file))
        .allMatch(event -> "shop".equals(event.labels().get("service")))
        .extracting(Event::kind, Event::message)
        .containsOnlyOnce(
            tuple(Event.Kind.SPAN_START, "never ends"),
            tuple(Event.Kind.LOG, "log"),
            tuple(Event.Kind.METRIC, "orders"));
  }
}
