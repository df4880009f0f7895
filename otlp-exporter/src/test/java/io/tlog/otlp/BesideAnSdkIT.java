package io.tlog.otlp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.context.Scope;
import io.opentelemetry.exporter.otlp.http.logs.OtlpHttpLogRecordExporter;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The otlp destination behind tlog's processors in an SDK. */
class BesideAnSdkIT {
  private final StandardError err = new StandardError();

  @AfterEach
  void stop() {
    err.close();
  }

  private static OpenTelemetrySdk sdk(RootLogger log, Sampler sampler) {
    Resource resource =
        Resource.getDefault().toBuilder().put("service.name", "shop").put("team", "tea").build();
    return OpenTelemetrySdk.builder()
        .setTracerProvider(
            SdkTracerProvider.builder()
                .setResource(resource)
                .setSampler(sampler)
                .addSpanProcessor(TlogSpanProcessor.create(log))
                .build())
        .setLoggerProvider(
            SdkLoggerProvider.builder()
                .setResource(resource)
                .addLogRecordProcessor(TlogLogRecordProcessor.create(log))
                .build())
        .build();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void logArrivesOnceAndAllHaveOneResource(boolean tracesOnly) throws IOException {
    try (Backend backend =
        tracesOnly ? new Backend(Protocol.GRPC).tracesOnly() : new Backend(Protocol.GRPC)) {
      try (RootLogger log = Tlog.builder().output(backend.destination()).build();
          OpenTelemetrySdk sdk = sdk(log, Sampler.alwaysOn());
          OtelBridge bridge = OtelBridge.install(sdk, LogsMode.AUTO, log)) {
        log.info("early");
        var request = sdk.getTracer("host").spanBuilder("request").startSpan();
        try (Scope scope = request.makeCurrent()) {
          log.info("inside");
          log.start("ours").close();
        }
        request.end();
      }
      assertThat(backend.spans()).hasSize(2);
      assertThat(Otlp.named(backend.spans(), "request").getEventsCount())
          .isEqualTo(tracesOnly ? 1 : 0);
      assertThat(backend.logs()).hasSize(tracesOnly ? 0 : 2);
      assertThat(Otlp.resources(backend.resourceSpans(), backend.resourceLogs(), List.of()))
          .singleElement()
          .asString()
          .contains("shop", "tea");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void flushAndShutdownArePendingWhileTheBackendIsDown(boolean shutdown) throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC).answer(request -> Reply.UNAVAILABLE);
        RootLogger log = Tlog.builder().output(backend.destination()).build()) {
      SdkTracerProvider traces = sdk(log, Sampler.alwaysOn()).getSdkTracerProvider();
      traces.get("host").spanBuilder("request").startSpan().end();
      CompletableResultCode result = shutdown ? traces.shutdown() : traces.forceFlush();
      assertThat(result.join(50, MILLISECONDS).isDone()).isFalse();
      backend.answer(request -> Reply.OK);
      assertThat(result.join(20, SECONDS).isSuccess()).isTrue();
      assertThat(backend.spans()).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({"0.01, true", "0, true", "1, false"})
  void keepBesideASamplerThatDropsIsANotice(double ratio, boolean told) throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC);
        RootLogger log = Tlog.builder().output(backend.destination() + "&keep=errors").build();
        OpenTelemetrySdk sdk = sdk(log, Sampler.parentBased(Sampler.traceIdRatioBased(ratio)));
        OtelBridge bridge = OtelBridge.install(sdk, LogsMode.AUTO, log)) {
      log.start("first").close();
      log.start("second").close();
    }
    assertThat(err.notices()).hasSize(told ? 1 : 0).allMatch(notice -> notice.contains("ratio:"));
  }

  static final class Alone {
    private Alone() {}

    public static void main(String[] arguments) {
      Tlog.start("request").close();
    }
  }

  @Test
  void keepBesideOurOwnSamplerIsANoticeToo() throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      assertThat(
              Child.of(Alone.class)
                  .env("TLOG_OUTPUT", backend.destination())
                  .env("TLOG_KEEP", "errors")
                  .env("OTEL_TRACES_SAMPLER", "parentbased_traceidratio")
                  .env("OTEL_TRACES_SAMPLER_ARG", "0.01")
                  .run()
                  .err())
          .containsOnlyOnce("ratio: in TLOG_KEEP");
    }
  }

  private static OpenTelemetrySdk withStockExporters(String url) {
    return OpenTelemetrySdk.builder()
        .setTracerProvider(
            SdkTracerProvider.builder()
                .addSpanProcessor(
                    BatchSpanProcessor.builder(
                            OtlpHttpSpanExporter.builder().setEndpoint(url + "/v1/traces").build())
                        .build())
                .build())
        .setLoggerProvider(
            SdkLoggerProvider.builder()
                .addLogRecordProcessor(
                    BatchLogRecordProcessor.builder(
                            OtlpHttpLogRecordExporter.builder()
                                .setEndpoint(url + "/v1/logs")
                                .build())
                        .build())
                .build())
        .build();
  }

  static final class SharesTheBackend {
    private SharesTheBackend() {}

    public static void main(String[] arguments) {
      OpenTelemetrySdk sdk = withStockExporters(arguments[0]);
      OtelBridge.install(sdk);
      Tlog.info("before");
      Tlog.start("before").close();
      if (Boolean.parseBoolean(arguments[1])) {
        sdk.close();
      }
      Tlog.info("after");
      Tlog.start("after").close();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void whatIsLeftToTheSdksExporterArrivesWhetherOrNotItIsClosed(boolean closes) throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      assertThat(
              Child.of(SharesTheBackend.class, backend.url(), closes)
                  .env("TLOG_OUTPUT", backend.destination())
                  .run()
                  .err())
          .doesNotContain("tlog:");
      assertThat(backend.spans())
          .extracting(span -> span.getName())
          .containsExactlyInAnyOrder("before", "after");
      assertThat(backend.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsExactlyInAnyOrder("before", "after");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void logsStayWithOurSpansThoughTheSdkExportsLogsThere(boolean tracesOnly) throws IOException {
    try (Backend backend =
        tracesOnly ? new Backend(Protocol.HTTP).tracesOnly() : new Backend(Protocol.HTTP)) {
      try (RootLogger log = Tlog.builder().output(backend.destination()).build();
          OpenTelemetrySdk sdk =
              OpenTelemetrySdk.builder()
                  .setTracerProvider(
                      SdkTracerProvider.builder()
                          .addSpanProcessor(TlogSpanProcessor.create(log))
                          .build())
                  .setLoggerProvider(withStockExporters(backend.url()).getSdkLoggerProvider())
                  .build();
          OtelBridge bridge = OtelBridge.install(sdk, LogsMode.RECORDS, log)) {
        log.run("job", span -> span.info("in the job"));
      }
      assertThat(Otlp.named(backend.spans(), "job").getEventsCount()).isEqualTo(tracesOnly ? 1 : 0);
      assertThat(backend.logs()).hasSize(tracesOnly ? 0 : 1);
    }
  }
}
