package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentSelector;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.SdkMeterProviderBuilder;
import io.opentelemetry.sdk.metrics.View;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.opentelemetry.sdk.trace.samplers.SamplingDecision;
import io.tlog.Event;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The bridge and the processors together, around an SDK that was built in code. */
class OneProcessTest {
  private final StandardError err = new StandardError();
  private final LoggedEvents events = new LoggedEvents();
  private final RootLogger log =
      Tlog.builder().sink(events).level(Level.INFO).hold("debug").build();

  @AfterEach
  void close() {
    log.close();
    err.close();
  }

  @ParameterizedTest
  @EnumSource
  void logInASpanOfTheSdkIsWrittenOnce(LogsMode mode) {
    try (Host host = new Host(log);
        OtelBridge bridge = OtelBridge.install(host.sdk, mode, log)) {
      var request = host.start("request");
      try (Scope scope = request.makeCurrent()) {
        log.info("from tlog");
        request.addEvent("from the host");
        log.run("inner", inner -> inner.warn("deeper"));
      }
      request.end();
    }
    assertThat(events.all().toString())
        .containsOnlyOnce("from tlog")
        .containsOnlyOnce("from the host")
        .containsOnlyOnce("deeper");
    assertThat(err.notices()).isEmpty();
  }

  @Test
  void everyEventHasTheHostsResourceFromTheFirstOn() {
    Resource resource =
        Resource.getDefault().toBuilder().put("service.name", "shop").put("team", "tea").build();
    try (OpenTelemetrySdk sdk =
            OpenTelemetrySdk.builder()
                .setTracerProvider(
                    SdkTracerProvider.builder()
                        .setResource(resource)
                        .addSpanProcessor(TlogSpanProcessor.create(log))
                        .build())
                .build();
        OtelBridge bridge = OtelBridge.install(sdk, LogsMode.AUTO, log)) {
      log.info("before any span");
      log.start("ours").close();
      sdk.getTracer("host").spanBuilder("theirs").startSpan().end();
    }
    Map<String, Object> ofSdk = events.single("theirs").labels();
    assertThat(ofSdk).containsEntry("service", "shop").containsEntry("team", "tea");
    assertThat(events.all())
        .hasSize(5)
        .allSatisfy(event -> assertThat(event.labels()).containsAllEntriesOf(ofSdk));
  }

  @Test
  void consoleShowsTheSdksResourceWithoutTheMarkOfItsSchema(@TempDir Path folder)
      throws IOException {
    Path console = folder.resolve("console.log");
    try (RootLogger text = Tlog.builder().output(console.toString()).build();
        Host host = new Host(text);
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.AUTO, text)) {
      text.start("ours").close();
    }
    assertThat(console).content().contains("telemetry.sdk.language=java").doesNotContain("_schema");
  }

  private static OpenTelemetrySdk withView(SdkMeterProviderBuilder meters) {
    return OpenTelemetrySdk.builder()
        .setMeterProvider(
            meters
                .registerView(
                    InstrumentSelector.builder().setName("orders").build(),
                    View.builder().setAttributeFilter(key -> !key.equals("user")).build())
                .registerView(
                    InstrumentSelector.builder().setName("old").build(),
                    View.builder().setName("new").build())
                .registerView(
                    InstrumentSelector.builder().setName("noise").build(),
                    View.builder().setAggregation(Aggregation.drop()).build())
                .build())
        .build();
  }

  @Test
  void viewsApplyToOurMetrics() {
    try (OpenTelemetrySdk sdk =
        withView(
            SdkMeterProvider.builder()
                .registerMetricReader(
                    PeriodicMetricReader.create(TlogMetricExporter.create(log))))) {
      OtelBridge.install(sdk, LogsMode.AUTO, log);
      log.counter("orders", "").observe(1, "user", "ann", "region", "eu");
      log.counter("orders", "").observe(2, "user", "bob", "region", "eu");
      log.counter("old", "").observe(1);
      log.counter("noise", "").observe(1);
    }
    log.flush();
    assertThat(events.all()).extracting(Event::message).containsExactlyInAnyOrder("orders", "new");
    assertThat(events.single("orders").toString()).contains("eu").doesNotContain("ann", "bob");
    assertThat(err.notices()).isEmpty();
  }

  @Test
  void viewsThatCannotApplyAreANotice() {
    try (OpenTelemetrySdk sdk =
            withView(
                SdkMeterProvider.builder().registerMetricReader(InMemoryMetricReader.create()));
        OtelBridge bridge = OtelBridge.install(sdk, LogsMode.AUTO, log)) {
      log.counter("orders", "").observe(1, "user", "ann");
      log.info("next");
    }
    assertThat(err.notices()).singleElement().asString().contains("views do not apply");
  }

  @Test
  void unsampledSpanThatFailsReleasesTheHoldAndStaysUnsampled() {
    Set<String> sampled = new HashSet<>();
    try (Host host = new Host(log, Sampler.parentBased(Sampler.traceIdRatioBased(0.01)));
        OtelBridge bridge = OtelBridge.install(host.sdk, LogsMode.RECORDS, log)) {
      for (int i = 0; i < 200; i++) {
        var request = host.start("request");
        try (Scope scope = request.makeCurrent()) {
          log.debug(i % 2 == 0 ? "failed" : "well");
          Map<String, String> headers = new HashMap<>();
          host.sdk
              .getPropagators()
              .getTextMapPropagator()
              .inject(Context.current(), headers, Map::put);
          String trace = request.getSpanContext().getTraceId();
          boolean chosen =
              Sampler.traceIdRatioBased(0.01)
                      .shouldSample(
                          Context.root(),
                          trace,
                          "",
                          io.opentelemetry.api.trace.SpanKind.INTERNAL,
                          Attributes.empty(),
                          List.of())
                      .getDecision()
                  != SamplingDecision.DROP;
          assertThat(Integer.parseInt(headers.get("traceparent").substring(53), 16) & 1)
              .isEqualTo(chosen ? 1 : 0);
          if (chosen) {
            sampled.add(trace);
          }
          request.setStatus(i % 2 == 0 ? StatusCode.ERROR : StatusCode.OK);
        }
        request.end();
      }
      assertThat(host.spans.getFinishedSpanItems())
          .extracting(SpanData::getTraceId)
          .containsExactlyInAnyOrderElementsOf(sampled);
    }
    assertThat(events.messages()).filteredOn("failed"::equals).hasSize(100);
    assertThat(events.messages()).doesNotContain("well");
    assertThat(events.of(Event.Kind.SPAN_FINISH)).hasSameSizeAs(sampled);
  }

  @Test
  void watchFollowsTheHostThatRacingThreadsLeave() {
    try (Host first = new Host(log);
        Host second = new Host(log)) {
      log.gauge("size", "").watch(() -> 1);
      for (int round = 0; round < 100; round++) {
        CompletableFuture<OtelBridge> other =
            CompletableFuture.supplyAsync(
                () -> OtelBridge.install(first.sdk, LogsMode.RECORDS, log));
        OtelBridge.install(second.sdk, LogsMode.RECORDS, log);
        other.join();
        first.logs.reset();
        log.info("who has it");
        Host present = first.logs.getFinishedLogRecordItems().isEmpty() ? second : first;
        assertThat(present.metrics.collectAllMetrics())
            .extracting(MetricData::getName)
            .contains("size");
      }
    }
  }

  @Test
  void holdRecordsNoSpanThatTheSdkWouldThenExport() {
    InMemorySpanExporter exported = InMemorySpanExporter.create();
    Tlog.setHold("debug");
    try (OpenTelemetrySdk sdk =
        AutoConfiguredOpenTelemetrySdk.builder()
            .disableShutdownHook()
            .addPropertiesSupplier(
                () ->
                    Map.of(
                        "otel.traces.sampler",
                        "always_off",
                        "otel.traces.exporter",
                        "none",
                        "otel.logs.exporter",
                        "none",
                        "otel.metrics.exporter",
                        "none"))
            .addTracerProviderCustomizer(
                (traces, config) ->
                    traces.addSpanProcessor(
                        SimpleSpanProcessor.builder(exported)
                            .setExportUnsampledSpans(true)
                            .build()))
            .build()
            .getOpenTelemetrySdk()) {
      sdk.getTracer("host").spanBuilder("dropped").startSpan().end();
      assertThat(exported.getFinishedSpanItems()).isEmpty();
    } finally {
      Tlog.setHold("");
    }
  }
}
