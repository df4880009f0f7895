package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.data.MetricDataType;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An SDK that variables or a YAML file configure, in a process of its own. */
class ConfiguredSdkIT {
  @TempDir Path folder;

  static final class Service {
    private Service() {}

    public static void main(String[] arguments) {
      try (OpenTelemetrySdk sdk =
          arguments.length == 0
              ? AutoConfiguredOpenTelemetrySdk.builder()
                  .disableShutdownHook()
                  .build()
                  .getOpenTelemetrySdk()
              : OpenTelemetrySdk.builder()
                  .setTracerProvider(
                      SdkTracerProvider.builder()
                          .addSpanProcessor(TlogSpanProcessor.create())
                          .build())
                  .build()) {
        Tracer tracer = sdk.getTracer("host");
        for (String path : List.of("/orders", "/actuator/health")) {
          var request =
              tracer.spanBuilder("GET " + path).setAttribute("url.path", path).startSpan();
          try (Scope scope = request.makeCurrent()) {
            tracer.spanBuilder("query " + path).startSpan().end();
            sdk.getLogsBridge().get("host").logRecordBuilder().setBody("log " + path).emit();
          }
          request.end();
        }
        sdk.getMeter("host").histogramBuilder("size").build().record(3);
      }
    }
  }

  private Child service(Object... arguments) {
    return Child.of(Service.class, arguments)
        .env("TLOG_OUTPUT", folder.resolve("app.tlog"))
        .env("OTEL_TRACES_EXPORTER", "tlog")
        .env("OTEL_LOGS_EXPORTER", "tlog")
        .env("OTEL_METRICS_EXPORTER", "tlog");
  }

  private Child withYaml(String text) throws IOException {
    return service()
        .env(
            "OTEL_CONFIG_FILE",
            Files.writeString(folder.resolve("otel.yaml"), "file_format: '1.0'\n" + text))
        .in(folder);
  }

  private List<String> names(String file) throws IOException {
    return EventReader.readAll(folder.resolve(file)).stream()
        .map(Event::message)
        .filter(name -> !name.isEmpty() && !name.startsWith("otel."))
        .toList();
  }

  @Test
  void yamlNamesExportersWithOutputsOfTheirOwn() throws Exception {
    Child service =
        withYaml(
                """
        tracer_provider:
          processors:
            - batch: {exporter: {tlog: {output: spans.tlog}}}
        logger_provider:
          processors:
            - simple:
                exporter:
                  tlog:
        meter_provider:
          readers:
            - periodic: {exporter: {tlog: {output: [one.tlog, two.tlog], colour: red}}}
        """)
            .run();
    assertThat(names("spans.tlog"))
        .containsExactlyInAnyOrder(
            "GET /orders", "query /orders", "GET /actuator/health", "query /actuator/health");
    assertThat(names("app.tlog")).containsExactly("log /orders", "log /actuator/health");
    assertThat(names("one.tlog")).containsExactly("size").isEqualTo(names("two.tlog"));
    assertThat(service.err()).containsOnlyOnce("tlog: ").contains("\"colour\"");
  }

  @Test
  void processorsThatNameOneOutputShareIt() throws Exception {
    Child service =
        withYaml(
                """
        tracer_provider: {processors: [{tlog: {output: both.tlog}}]}
        logger_provider: {processors: [{tlog: {output: both.tlog}}]}
        """)
            .env("TLOG_SKIP", "url.path=/actuator/*")
            .run();
    assertThat(names("both.tlog"))
        .containsExactly("GET /orders", "query /orders", "log /orders", "log /actuator/health");
    assertThat(service.err()).doesNotContain("tlog: ");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void skipHoldsForTheSdksSpansWithNoBridge(boolean inCode) throws Exception {
    (inCode ? service("code") : service())
        .env("TLOG_SKIP", "url.path=/actuator/*")
        .env("TLOG_BRIDGE", "off")
        .run();
    assertThat(EventReader.readAll(folder.resolve("app.tlog")))
        .filteredOn(event -> event.kind() == Event.Kind.SPAN_FINISH)
        .hasSize(2);
    assertThat(names("app.tlog"))
        .contains("GET /orders", "query /orders")
        .doesNotContain("GET /actuator/health", "query /actuator/health");
  }

  @ParameterizedTest
  @CsvSource({
    "BASE2_EXPONENTIAL_BUCKET_HISTOGRAM, EXPONENTIAL_HISTOGRAM",
    "explicit_bucket_histogram, HISTOGRAM",
    "'', HISTOGRAM"
  })
  void histogramsHaveTheAggregationThatTheVariableAsksFor(String value, MetricDataType type)
      throws Exception {
    service().env("OTEL_EXPORTER_OTLP_METRICS_DEFAULT_HISTOGRAM_AGGREGATION", value).run();
    String size =
        EventReader.readAll(folder.resolve("app.tlog")).stream()
            .filter(event -> event.message().equals("size"))
            .findFirst()
            .orElseThrow()
            .toString();
    assertThat(size.contains("scale"))
        .as(size)
        .isEqualTo(type == MetricDataType.EXPONENTIAL_HISTOGRAM);
  }
}
