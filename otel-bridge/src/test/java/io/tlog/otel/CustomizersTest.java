package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdkBuilder;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentSelector;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.View;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.DelegatingSpanData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Event;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an application's customizers drop or change in an autoconfigured SDK stays so. */
class CustomizersTest {
  private static final AttributeKey<String> EMAIL = AttributeKey.stringKey("email");

  private final LoggedEvents events = new LoggedEvents();

  @BeforeEach
  void configure() {
    Tlog.configure("", events);
  }

  @AfterEach
  void reset() {
    Tlog.setMask("");
    Tlog.configure("stderr");
  }

  private static AutoConfiguredOpenTelemetrySdkBuilder builder() {
    return AutoConfiguredOpenTelemetrySdk.builder()
        .disableShutdownHook()
        .addPropertiesSupplier(
            () ->
                Map.of(
                    "otel.traces.exporter",
                    "tlog",
                    "otel.logs.exporter",
                    "tlog",
                    "otel.metrics.exporter",
                    "tlog"));
  }

  private record Spans(SpanExporter inner) implements SpanExporter {
    @Override
    public CompletableResultCode export(Collection<SpanData> spans) {
      return inner.export(
          spans.stream()
              .filter(span -> !span.getName().equals("dropped"))
              .map(Spans::scrubbed)
              .toList());
    }

    private static SpanData scrubbed(SpanData span) {
      return new DelegatingSpanData(span) {
        @Override
        public Attributes getAttributes() {
          return span.getAttributes().toBuilder().put(EMAIL, "scrubbed").build();
        }
      };
    }

    @Override
    public CompletableResultCode flush() {
      return inner.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return inner.shutdown();
    }
  }

  private record Logs(LogRecordExporter inner) implements LogRecordExporter {
    @Override
    public CompletableResultCode export(Collection<LogRecordData> logs) {
      return inner.export(
          logs.stream().filter(log -> log.getAttributes().get(EMAIL) == null).toList());
    }

    @Override
    public CompletableResultCode flush() {
      return inner.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return inner.shutdown();
    }
  }

  private record Metrics(MetricExporter inner) implements MetricExporter {
    @Override
    public CompletableResultCode export(Collection<MetricData> metrics) {
      return inner.export(
          metrics.stream().filter(metric -> !metric.getName().equals("dropped")).toList());
    }

    @Override
    public AggregationTemporality getAggregationTemporality(InstrumentType type) {
      return AggregationTemporality.DELTA;
    }

    @Override
    public CompletableResultCode flush() {
      return inner.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return inner.shutdown();
    }
  }

  private static OpenTelemetrySdk customized() {
    return builder()
        .addSpanExporterCustomizer((exporter, config) -> new Spans(exporter))
        .addLogRecordExporterCustomizer((exporter, config) -> new Logs(exporter))
        .addMetricExporterCustomizer((exporter, config) -> new Metrics(exporter))
        .build()
        .getOpenTelemetrySdk();
  }

  private void assertOnlyTheCustomizersResult() {
    assertThat(events.all().toString()).doesNotContain("ann@example.com", ":\"dropped\"");
    assertThat(events.single("kept span").fields()).containsEntry("email", "scrubbed");
    assertThat(events.of(Event.Kind.SPAN_START)).isEmpty();
    assertThat(events.all()).extracting(Event::message).containsOnlyOnce("kept log", "kept.metric");
  }

  @Test
  void sdksDataIsWrittenOnlyAsTheExporterCustomizersLeaveIt() {
    try (OpenTelemetrySdk sdk = customized()) {
      sdk.getTracer("app")
          .spanBuilder("kept span")
          .setAttribute(EMAIL, "ann@example.com")
          .startSpan()
          .end();
      sdk.getTracer("app").spanBuilder("dropped").startSpan().end();
      sdk.getLogsBridge().get("app").logRecordBuilder().setBody("kept log").emit();
      sdk.getLogsBridge()
          .get("app")
          .logRecordBuilder()
          .setAttribute(EMAIL, "ann@example.com")
          .emit();
      sdk.getMeter("app").counterBuilder("kept.metric").build().add(1);
      sdk.getMeter("app").counterBuilder("dropped").build().add(1);
    }
    assertOnlyTheCustomizersResult();
  }

  @Test
  void ownEventsGoThroughThemTooUntilTheSdkHasShutDown() {
    OpenTelemetrySdk sdk = customized();
    try (OtelBridge bridge = OtelBridge.install(sdk)) {
      Tlog.start("kept span", "email", "ann@example.com").finish();
      Tlog.start("dropped").finish();
      Tlog.info("kept log");
      Tlog.info("sent", "email", "ann@example.com");
      Tlog.logger("io.opentelemetry.sdk.Queue").warn("never given to the host");
      Tlog.counter("kept.metric", "").observe(1);
      Tlog.counter("dropped", "").observe(1);
      sdk.close();
      Tlog.info("after the shutdown");
    }
    assertOnlyTheCustomizersResult();
    assertThat(events.messages()).containsOnlyOnce("never given to the host", "after the shutdown");
  }

  @Test
  void processorCustomizerIsObeyedToo() {
    try (OpenTelemetrySdk sdk =
        builder()
            .addSpanProcessorCustomizer(
                (processor, config) ->
                    new SpanProcessor() {
                      @Override
                      public void onStart(Context parent, ReadWriteSpan span) {}

                      @Override
                      public boolean isStartRequired() {
                        return false;
                      }

                      @Override
                      public void onEnd(ReadableSpan span) {
                        if (span.getName().equals("kept")) {
                          processor.onEnd(span);
                        }
                      }

                      @Override
                      public boolean isEndRequired() {
                        return true;
                      }

                      @Override
                      public CompletableResultCode shutdown() {
                        return processor.shutdown();
                      }
                    })
            .build()
            .getOpenTelemetrySdk()) {
      Stream.of("kept", "health")
          .forEach(name -> sdk.getTracer("app").spanBuilder(name).startSpan().end());
    }
    assertThat(events.all())
        .filteredOn(event -> event.kind() != Event.Kind.METRIC)
        .extracting(Event::message)
        .containsExactly("kept");
  }

  @Test
  void customizerThatLeavesOurExporterAloneKeepsTheEarlyStarts() {
    try (OpenTelemetrySdk sdk =
        builder()
            .addSpanExporterCustomizer((exporter, config) -> exporter)
            .build()
            .getOpenTelemetrySdk()) {
      var span = sdk.getTracer("app").spanBuilder("slow").startSpan();
      assertThat(events.single("slow").kind()).isEqualTo(Event.Kind.SPAN_START);
      span.end();
    }
    assertThat(events.of(Event.Kind.SPAN_FINISH)).hasSize(1);
  }

  /** The oracle is the SDK's own result for the same values under one set of attributes. */
  @ParameterizedTest
  @ValueSource(strings = {"authorization", "user"})
  void seriesThatDifferOnlyInWhatIsHiddenAreOnePoint(String key) {
    Tlog.setMask("email");
    List<List<String>> runs = new ArrayList<>();
    for (List<String> values :
        List.of(
            List.of("a@example.com", "b@example.com"), List.of("a@example.com", "a@example.com"))) {
      LoggedEvents points = new LoggedEvents();
      Tlog.configure("", points);
      try (SdkMeterProvider meters =
          SdkMeterProvider.builder()
              .registerMetricReader(PeriodicMetricReader.create(TlogMetricExporter.create()))
              .registerView(
                  InstrumentSelector.builder().setName("scaled").build(),
                  View.builder()
                      .setAggregation(Aggregation.base2ExponentialBucketHistogram())
                      .build())
              .build()) {
        for (int i = 0; i < 2; i++) {
          Attributes attributes =
              Attributes.builder().put(key, values.get(i)).put("has_password", true).build();
          meters.get("app").counterBuilder("logins").build().add(2 + i, attributes);
          meters.get("app").histogramBuilder("sizes").build().record(4 + 500 * i, attributes);
          meters.get("app").histogramBuilder("scaled").build().record(3 + 500 * i, attributes);
        }
      }
      assertThat(points.single("logins").fields()).containsEntry("has_password", true);
      runs.add(
          points.all().stream()
              .map(point -> point.toString().replaceAll("\\d{4}-\\d\\d-\\d\\dT[\\d:.]+Z", ""))
              .sorted()
              .toList());
    }
    assertThat(runs.get(0)).hasSize(3).isEqualTo(runs.get(1));
    assertThat(runs.toString()).contains("\"_v\":5").doesNotContain("example.com");
  }
}
