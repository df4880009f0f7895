package io.tlog.compat;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.File;
import java.util.Collection;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OldestApiIT {
  static final class WithApiAlone {
    public static void main(String[] arguments) {
      OtelBridge.install(OpenTelemetry.noop());
      Tlog.run("span", span -> span.info("log"));
      Tlog.gauge("gauge", "").observe(1);
      System.out.print(Tlog.flush());
    }
  }

  static final class WithSdk {
    public static void main(String[] arguments) {
      SpanExporter printer =
          new SpanExporter() {
            @Override
            public CompletableResultCode export(Collection<SpanData> spans) {
              spans.forEach(
                  span ->
                      System.out.println(
                          span.getName() + span.getAttributes() + span.getEvents().size()));
              return flush();
            }

            @Override
            public CompletableResultCode flush() {
              return CompletableResultCode.ofSuccess();
            }

            @Override
            public CompletableResultCode shutdown() {
              return flush();
            }
          };
      try (OpenTelemetrySdk sdk =
          OpenTelemetrySdk.builder()
              .setTracerProvider(
                  SdkTracerProvider.builder()
                      .addSpanProcessor(SimpleSpanProcessor.create(printer))
                      .addSpanProcessor(TlogSpanProcessor.create())
                      .build())
              .setLoggerProvider(
                  SdkLoggerProvider.builder()
                      .addLogRecordProcessor(TlogLogRecordProcessor.create())
                      .build())
              .setMeterProvider(
                  SdkMeterProvider.builder()
                      .registerMetricReader(
                          PeriodicMetricReader.create(TlogMetricExporter.create()))
                      .build())
              .build()) {
        OtelBridge.install(sdk);
        try (Span span =
            Tlog.span("ours")
                .continueFrom(name -> null)
                .put("n", 1)
                .put("map", Map.of("a", 1))
                .start()) {
          span.info("log", "bytes", new byte[1]);
          span.inject((name, value) -> {});
          Tlog.gauge("gauge", "").observe(1);
          sdk.getTracer("host").spanBuilder("their span").startSpan().end();
        }
        sdk.getLogsBridge().get("host").logRecordBuilder().setBody("their log").emit();
        sdk.getMeter("host").histogramBuilder("their_metric").build().record(1);
      }
    }
  }

  private static Child run(Class<?> main, String... folders) throws Exception {
    String jars =
        Stream.of(folders)
            .map(name -> File.pathSeparator + Project.path("compat-tests/target/" + name) + "/*")
            .collect(joining());
    Child child =
        Child.java(
                "-cp",
                Programs.classPath(Tlog.class, OtelBridge.class, main) + jars,
                main.getName())
            .run();
    assertThat(child.err()).doesNotContain("tlog:");
    return child;
  }

  @Test
  void bridgeNeedsOnlyTheApi() throws Exception {
    assertThat(run(WithApiAlone.class, "oldest-api").out()).isEqualTo("true");
  }

  @Test
  void bothDirectionsWork() throws Exception {
    Child child = run(WithSdk.class, "oldest-api", "oldest-sdk");
    assertThat(child.out()).contains("n=1", "map={\"a\":1}").containsPattern("(?m)^ours.*}1$");
    assertThat(child.err()).contains("their span", "their log", "their_metric");
  }
}
