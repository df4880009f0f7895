package io.tlog.otel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.baggage.Baggage;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.trace.data.LinkData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.opentelemetry.sdk.trace.samplers.SamplingResult;
import io.tlog.Event;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BridgeTest {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  private static final String PARENT = "00f067aa0ba902b7";
  private final LoggedEvents events = new LoggedEvents();
  private final RootLogger log = Tlog.builder().sink(events).build();
  private final Host host = new Host(log);

  @BeforeEach
  void install() {
    OtelBridge.install(host.sdk, LogsMode.BOTH, log);
  }

  @AfterEach
  void leavesNothingCurrent() {
    assertThat(Context.current()).isSameAs(Context.root());
    host.close();
    log.close();
  }

  private Span continued(String flags) {
    return log.span("outer")
        .continueFrom(
            Map.of("traceparent", "00-" + TRACE + "-" + PARENT + "-" + flags, "baggage", "user=ann")
                ::get)
        .start();
  }

  @Test
  void mixedSpansAreOneTraceWithTheSameIdsOnBothSides() {
    try (Span outer = continued("01")) {
      io.opentelemetry.api.trace.Span middle = host.start("middle");
      try (Scope scope = middle.makeCurrent()) {
        log.start("inner").close();
      }
      middle.end();
    }
    String parent = PARENT;
    for (String name : List.of("outer", "middle", "inner")) {
      Event start = events.single(name);
      assertThat(List.of(start.traceId(), start.parentSpanId())).containsExactly(TRACE, parent);
      assertThat(
              List.of(
                  host.span(name).getTraceId(),
                  host.span(name).getParentSpanId(),
                  host.span(name).getSpanId()))
          .containsExactly(TRACE, parent, start.spanId());
      parent = start.spanId();
    }
  }

  @Test
  void spanStartedDetachedLeavesTheHostsContextAlone() {
    try (Span outer = continued("01")) {
      Context before = Context.current();
      try (Span async = log.span("async").startDetached()) {
        assertThat(Context.current()).isSameAs(before);
      }
    }
    assertThat(host.span("async").getParentSpanId()).isEqualTo(host.span("outer").getSpanId());
  }

  @Test
  void installingTwiceWithBothDirectionsOnDoublesNothing() {
    OtelBridge.install(host.sdk, LogsMode.BOTH, log);
    log.run("ours", span -> log.info("our log"));
    host.start("theirs").end();
    host.log("their log");
    log.counter("our_metric", "").observe(1);
    host.sdk.getMeter("host").counterBuilder("their_metric").build().add(1);
    assertThat(log.flush()).isTrue();
    assertThat(events.all())
        .extracting(Event::message)
        .containsExactly(
            "ours", "our log", "", "theirs", "", "their log", "our_metric", "their_metric");
    assertThat(host.spans.getFinishedSpanItems())
        .extracting(SpanData::getName)
        .containsExactly("ours", "theirs");
    assertThat(host.logs.getFinishedLogRecordItems()).hasSize(2);
    assertThat(host.metrics.collectAllMetrics())
        .extracting(MetricData::getName)
        .containsOnlyOnce("our_metric", "their_metric");
  }

  @Test
  void unsampledParentStillPropagatesWithItsBaggage() {
    Map<String, String> sent = new HashMap<>();
    try (Span span = continued("00")) {
      assertThat(Baggage.current().getEntryValue("user")).isEqualTo("ann");
      log.info("ours");
      host.log("theirs");
      span.inject(sent::put);
      assertThat(sent)
          .containsOnly(
              entry("traceparent", "00-" + TRACE + "-" + span.spanId() + "-00"),
              entry("baggage", "user=ann"));
    }
    assertThat(host.spans.getFinishedSpanItems()).isEmpty();
    assertThat(host.logs.getFinishedLogRecordItems())
        .extracting(record -> record.getSpanContext().getTraceId())
        .containsExactly(TRACE, TRACE);
    assertThat(events.of(Event.Kind.LOG)).extracting(Event::traceId).containsExactly(TRACE, TRACE);
  }

  @Test
  void hostWithNoPropagatorsPassesBaggageOnThroughItsOwnSpans() {
    try (OpenTelemetrySdk bare = OpenTelemetrySdk.builder().build()) {
      OtelBridge.install(bare, LogsMode.BOTH, log);
      for (String traceparent : List.of("00-" + TRACE + "-" + PARENT + "-01", "junk")) {
        Map<String, String> received = Map.of("traceparent", traceparent, "baggage", "user=ann,no");
        Map<String, String> sent = new HashMap<>();
        try (Span outer = log.span("outer").continueFrom(received::get).start();
            Scope middle = bare.getTracer("host").spanBuilder("middle").startSpan().makeCurrent()) {
          log.run("inner", inner -> inner.inject(sent::put));
          assertThat(outer.traceId().equals(TRACE)).isEqualTo(traceparent.contains(TRACE));
          assertThat(sent.get("traceparent")).contains(outer.traceId());
        }
        assertThat(sent).containsEntry("baggage", "user=ann");
      }
    }
  }

  @Test
  void hostWhosePropagatorsLeaveOutBaggageSendsNone() {
    try (OpenTelemetrySdk traceOnly =
        OpenTelemetrySdk.builder()
            .setPropagators(ContextPropagators.create(W3CTraceContextPropagator.getInstance()))
            .build()) {
      OtelBridge.install(traceOnly, LogsMode.BOTH, log);
      Map<String, String> sent = new HashMap<>();
      try (Span span = log.span("s").continueFrom(Map.of("baggage", "user=ann")::get).start()) {
        span.inject(sent::put);
      }
      assertThat(sent).containsOnlyKeys("traceparent");
    }
  }

  @Test
  void samplerSeesTheStartsFields() {
    Sampler vipOnly =
        new Sampler() {
          @Override
          public SamplingResult shouldSample(
              Context parent,
              String trace,
              String name,
              io.opentelemetry.api.trace.SpanKind kind,
              Attributes attributes,
              List<LinkData> links) {
            return Objects.equals(attributes.get(AttributeKey.booleanKey("vip")), true)
                ? SamplingResult.recordAndSample()
                : SamplingResult.drop();
          }

          @Override
          public String getDescription() {
            return "vip";
          }
        };
    try (Host choosy = new Host(log, vipOnly)) {
      OtelBridge.install(choosy.sdk, LogsMode.BOTH, log);
      log.start("kept", "vip", true).close();
      log.start("dropped").close();
      assertThat(choosy.spans.getFinishedSpanItems())
          .extracting(SpanData::getName)
          .containsExactly("kept");
    }
  }

  @Test
  void spansFinishedOutOfOrderOrElsewhereLeaveTheContext() {
    Span outer = log.start("outer");
    Span inner = log.start("inner");
    outer.close();
    assertThat(io.opentelemetry.api.trace.Span.current().getSpanContext().getSpanId())
        .isEqualTo(inner.spanId());
    CompletableFuture.runAsync(inner::close).join();
    log.info("after");
    assertThat(events.single("after").spanId()).isEmpty();
  }

  @Test
  void scopesClosedOutOfOrderOrElsewhereLeaveTheContext() {
    Span span = log.start("async").detach();
    Span.Scope outer = span.attach();
    Span.Scope inner = span.attach();
    outer.close();
    inner.close();
    assertThat(Context.current()).isSameAs(Context.root());
    CompletableFuture.runAsync(span.attach()::close).join();
    log.info("after");
    assertThat(events.single("after").spanId()).isEmpty();
  }

  @Test
  void hostThatDoesNotTraceStillLeavesIds() {
    OtelBridge.install(OpenTelemetry.noop(), LogsMode.BOTH, log);
    log.run("outer", outer -> log.start("inner").close());
    assertThat(events.single("inner").parentSpanId())
        .isEqualTo(events.single("outer").spanId())
        .hasSize(16);
  }

  @Test
  void hostThatLogsWhileItTakesALogFormsNoLoop() {
    LogRecordProcessor failing =
        (context, record) -> {
          log.warn("export failed");
          throw new IllegalStateException("down");
        };
    try (OpenTelemetrySdk sdk =
        OpenTelemetrySdk.builder()
            .setLoggerProvider(SdkLoggerProvider.builder().addLogRecordProcessor(failing).build())
            .build()) {
      OtelBridge.install(sdk, LogsMode.BOTH, log);
      log.info("first");
      assertThat(events.messages()).containsExactly("first", "export failed");
    }
  }
}
