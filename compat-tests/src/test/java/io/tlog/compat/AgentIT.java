package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AgentIT {
  private static final List<String> LOGS = List.of("through tlog", "through slf4j", "through jul");

  private static List<String> bodies(Backend backend) {
    return backend.logs().stream().map(record -> record.getBody().getStringValue()).toList();
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void eachLogArrivesOnceAndOurExportsAreNotTraced(Protocol protocol) throws Exception {
    try (Backend agents = new Backend(Protocol.HTTP);
        Backend ours = new Backend(protocol)) {
      Child service =
          AgentService.underAgent()
              .env("OTEL_EXPORTER_OTLP_ENDPOINT", agents.url())
              .env("OTEL_LOGS_EXPORTER", "otlp")
              .env("OTEL_METRICS_EXPORTER", "otlp")
              .env("TLOG_OUTPUT", ours.destination())
              .run();
      assertThat(service.err()).doesNotContain("tlog:");
      assertThat(bodies(agents)).containsOnlyOnceElementsOf(LOGS);
      assertThat(bodies(ours)).containsOnlyOnceElementsOf(LOGS);
      assertThat(agents.spans())
          .extracting(span -> Otlp.hex(span.getTraceId()))
          .hasSize(4)
          .containsOnly(service.out().strip());
      assertThat(agents.metrics())
          .anyMatch(
              metric ->
                  metric.getName().equals("orders")
                      && metric.getSum().getDataPoints(0).getAsDouble() == 2);
      assertThat(Otlp.named(ours.spans(), "load_order").getSpanId())
          .isEqualTo(Otlp.named(agents.spans(), "load_order").getSpanId());
    }
  }

  @Test
  void extensionPutsTheAgentsSpansInTheFileOnce(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("app.tlog");
    String trace =
        AgentService.underAgent()
            .jvm(AgentService.extension())
            .env("OTEL_TRACES_EXPORTER", "tlog")
            .env("OTEL_LOGS_EXPORTER", "tlog")
            .env("OTEL_METRICS_EXPORTER", "tlog")
            .env("TLOG_OUTPUT", file)
            .run()
            .out()
            .strip();
    List<Event> events = EventReader.readAll(file);
    assertThat(events)
        .filteredOn(event -> event.kind() == Event.Kind.SPAN_START)
        .allMatch(event -> event.traceId().equals(trace))
        .extracting(Event::message)
        .hasSize(4)
        .contains("load_order");
    assertThat(events).filteredOn(event -> event.kind() == Event.Kind.SPAN_FINISH).hasSize(4);
    assertThat(events)
        .extracting(Event::message)
        .containsOnlyOnceElementsOf(LOGS)
        .contains("http.server.request.duration");
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void extensionStandsInForTheAgentsExporter(Protocol protocol) throws Exception {
    try (Backend backend = new Backend(protocol)) {
      AgentService.underAgent()
          .jvm(AgentService.extension())
          .env("OTEL_TRACES_EXPORTER", "tlog")
          .env("OTEL_BSP_SCHEDULE_DELAY", 1)
          .env("TLOG_OUTPUT", backend.destination())
          .run();
      assertThat(backend.spans()).hasSize(4);
    }
  }
}
