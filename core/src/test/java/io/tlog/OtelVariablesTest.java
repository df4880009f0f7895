package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** OpenTelemetry's variables where there is neither an SDK nor the exporter's jar. */
class OtelVariablesTest {
  static final class Service {
    private Service() {}

    public static void main(String[] arguments) {
      try (Span span = Tlog.start("request")) {
        span.inject((name, value) -> System.out.print(name + value.substring(value.length() - 3)));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "OTEL_PROPAGATORS, b3multi, needs io.tlog:tlog-otlp-exporter",
    "OTEL_PROPAGATORS, 'tracecontext,xray', xray",
    "OTEL_CONFIG_FILE, otel.yaml, only an SDK reads it",
    "OTEL_TRACES_EXPORTER, zipkin, TLOG_OUTPUT chooses",
    "OTEL_EXPORTER_OTLP_ENDPOINT, http://127.0.0.1:1, names no otlp destination"
  })
  void variableWithNoEffectIsOneNotice(String variable, String value, String cause)
      throws Exception {
    Child service =
        Child.of(Service.class).env("TLOG_OUTPUT", "discard").env(variable, value).run();
    assertThat(service.err()).containsOnlyOnce("tlog: ").contains(variable, cause);
    assertThat(service.out()).isEqualTo("traceparent-03");
  }

  @Test
  void randomFlagIsSetOnlyWhereTheIdIsRandom() {
    try (RootLogger random = Tlog.builder().output("discard").build();
        RootLogger supplied =
            Tlog.builder()
                .output("discard")
                .idSource(() -> Id.parse("4bf92f3577b34da6a3ce929d0e0e4736"))
                .build()) {
      assertThat(flags(random.start("root"))).isEqualTo("03");
      assertThat(flags(supplied.start("root"))).isEqualTo("01");
      for (String received : List.of("00", "01", "02", "03")) {
        Map<String, String> headers =
            Map.of(
                "traceparent", "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-" + received);
        assertThat(flags(random.span("child").continueFrom(headers::get).start()))
            .isEqualTo(received);
      }
    }
  }

  private static String flags(Span span) {
    try (span) {
      Map<String, String> headers = new HashMap<>();
      span.inject(headers::put);
      return headers.get("traceparent").substring(53);
    }
  }
}
