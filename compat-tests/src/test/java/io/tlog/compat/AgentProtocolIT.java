package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.GlobalOpenTelemetry;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** In the agent's extension, the default protocol is the agent's. */
class AgentProtocolIT {
  /** It does not use tlog, so only the extension's copy exports. */
  static final class Traced {
    public static void main(String[] arguments) {
      GlobalOpenTelemetry.getTracer("shop").spanBuilder("checkout").startSpan().end();
    }
  }

  /** It only reads the settings, and sends nothing. */
  static final class DefaultEndpoint {
    public static void main(String[] arguments) {
      System.out.print(ExportSettings.defaults().endpoint(OtlpSink.Signal.TRACES).uri());
    }
  }

  @ParameterizedTest
  @CsvSource({"HTTP,", "GRPC, grpc"})
  void extensionSendsHttpUnlessAProtocolIsSet(Protocol spoken, String setting) throws Exception {
    try (Backend backend = new Backend(spoken)) {
      Child program =
          Child.of(Traced.class)
              .jvm(
                  "-javaagent:"
                      + Project.path("compat-tests/target/dependency/opentelemetry-javaagent.jar"),
                  AgentService.extension())
              .env("OTEL_TRACES_EXPORTER", "tlog")
              .env("OTEL_LOGS_EXPORTER", "none")
              .env("OTEL_METRICS_EXPORTER", "none")
              .env("OTEL_EXPORTER_OTLP_ENDPOINT", backend.url())
              .env("TLOG_OUTPUT", "otlp");
      if (setting != null) {
        program.env("OTEL_EXPORTER_OTLP_PROTOCOL", setting);
      }
      assertThat(program.run().err()).doesNotContain("tlog:");
      assertThat(backend.spans()).extracting(span -> span.getName()).containsExactly("checkout");
    }
  }

  @Test
  void defaultPortFollowsTheDefaultProtocol() throws Exception {
    String withExtension =
        Jars.path(
            Project.path("agent-extension/target/tlog-agent-extension.jar"),
            System.getProperty("java.class.path"));
    assertThat(Child.java("-cp", withExtension, DefaultEndpoint.class.getName()).run().out())
        .isEqualTo("http://localhost:4318/v1/traces");
    assertThat(Child.of(DefaultEndpoint.class).run().out()).isEqualTo("http://localhost:4317");
  }
}
