package io.tlog.examples;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExamplesTest {
  @Test
  void exportsToABackendThatTakesTracesOnly() throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC).tracesOnly()) {
      assertThat(
              Child.of(ExportToJaeger.class)
                  .env("TLOG_OUTPUT", "stderr,otlp")
                  .env("OTEL_EXPORTER_OTLP_ENDPOINT", backend.url())
                  .run()
                  .err())
          .contains("items=[tea cup]");
      assertThat(Otlp.named(backend.spans(), "checkout").getEvents(0).getName())
          .isEqualTo("validated");
    }
  }

  @Test
  void sdkSpanLandsInAFile(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("app.tlog");
    Child.of(SdkProcessor.class).env("TLOG_OUTPUT", file).run();
    assertThat(EventReader.readAll(file))
        .extracting(Event::kind)
        .containsExactly(Event.Kind.SPAN_START, Event.Kind.SPAN_FINISH);
  }

  @Test
  void allThreeUsesMakeOneTrace() throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC).tracesOnly()) {
      String trace =
          Child.of(AllThree.class).env("TLOG_OUTPUT", backend.destination()).run().out().strip();
      assertThat(backend.spans())
          .hasSize(3)
          .allMatch(span -> Otlp.hex(span.getTraceId()).equals(trace));
    }
  }

  @Test
  void tlogSpanJoinsTheHostsTrace() throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      Child.of(InsideInstrumentedService.class)
          .env("OTEL_EXPORTER_OTLP_ENDPOINT", backend.url())
          .run();
      assertThat(Otlp.named(backend.spans(), "checkout").getParentSpanId())
          .isEqualTo(Otlp.named(backend.spans(), "POST /orders").getSpanId());
      assertThat(backend.logs()).hasSize(1);
    }
  }
}
