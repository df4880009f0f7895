package io.tlog.otel.internal.automatic;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.TracerProvider;
import io.opentelemetry.context.Scope;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.export.SimpleLogRecordProcessor;
import io.opentelemetry.sdk.testing.exporter.InMemoryLogRecordExporter;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.tlog.Tlog;
import io.tlog.otel.OtelBridge;
import io.tlog.testing.Child;
import io.tlog.testing.StandardError;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The rule about {@code otlp} needs the exporter, so its tests are in compat-tests. */
class AutomaticBridgeTest {
  private final List<AutoCloseable> opened = new ArrayList<>();
  private final Sdk first = new Sdk();
  private final Sdk second = new Sdk();

  private static final class Sdk {
    final InMemoryLogRecordExporter logs = InMemoryLogRecordExporter.create();
    final InMemorySpanExporter spans = InMemorySpanExporter.create();
    final OpenTelemetrySdk api =
        OpenTelemetrySdk.builder()
            .setTracerProvider(
                SdkTracerProvider.builder()
                    .addSpanProcessor(SimpleSpanProcessor.create(spans))
                    .build())
            .setLoggerProvider(
                SdkLoggerProvider.builder()
                    .addLogRecordProcessor(SimpleLogRecordProcessor.create(logs))
                    .build())
            .build();

    List<String> bodies() {
      return logs.getFinishedLogRecordItems().stream()
          .map(log -> String.valueOf(log.getBodyValue().getValue()))
          .toList();
    }
  }

  private AutoCloseable offer(OpenTelemetry openTelemetry) {
    AutoCloseable offer = AutomaticBridge.offer(openTelemetry);
    opened.add(offer);
    return offer;
  }

  @BeforeEach
  void discard() {
    Tlog.configure("discard");
  }

  @AfterEach
  void restore() throws Exception {
    for (AutoCloseable each : opened) {
      each.close();
    }
    System.clearProperty("tlog.bridge");
    System.clearProperty("tlog.otel.logs");
    Tlog.configure("stderr");
  }

  @Test
  void aLogIsOneRecordWithTheIdsOfTheCurrentSpan() {
    offer(first.api);
    Span span = first.api.getTracer("host").spanBuilder("request").startSpan();
    try (Scope scope = span.makeCurrent()) {
      Tlog.info("inside");
    }
    span.end();

    assertThat(first.logs.getFinishedLogRecordItems())
        .singleElement()
        .satisfies(log -> assertThat(log.getSpanContext()).isEqualTo(span.getSpanContext()));
    assertThat(first.spans.getFinishedSpanItems().get(0).getEvents()).isEmpty();
  }

  @Test
  void spanEventsCanBeAskedForLater() {
    offer(first.api);
    System.setProperty("tlog.otel.logs", "both");
    Tlog.configure("discard");
    Tlog.run("request", span -> span.info("inside"));

    assertThat(first.bodies()).containsExactly("inside");
    assertThat(first.spans.getFinishedSpanItems().get(0).getEvents()).hasSize(1);
  }

  @Test
  void theNewestOfferAppliesUntilItIsWithdrawn() throws Exception {
    AutoCloseable earlier = offer(first.api);
    AutoCloseable later = offer(second.api);
    Tlog.info("one");
    later.close();
    later.close();
    Tlog.info("two");
    earlier.close();
    Tlog.info("three");

    assertThat(second.bodies()).containsExactly("one");
    assertThat(first.bodies()).containsExactly("two");
  }

  @Test
  void withdrawingAnEarlierOfferLeavesTheLaterOne() throws Exception {
    AutoCloseable earlier = offer(first.api);
    offer(second.api);
    earlier.close();
    Tlog.info("one");

    assertThat(first.bodies()).isEmpty();
    assertThat(second.bodies()).containsExactly("one");
  }

  @Test
  void theSettingIsReadAgainWhenTheDestinationsChange() {
    try (StandardError err = new StandardError()) {
      System.setProperty("tlog.bridge", "off");
      offer(first.api);
      Tlog.info("while off");
      System.setProperty("tlog.bridge", " Auto ");
      Tlog.configure("discard");
      Tlog.info("while auto");
      System.setProperty("tlog.bridge", "off");
      Tlog.configure("discard");
      Tlog.info("off again");

      assertThat(first.bodies()).containsExactly("while auto");
      assertThat(err.notices()).isEmpty();
    }
  }

  @Test
  void aBridgeFromCodeIsNotDisplaced() throws Exception {
    opened.add(OtelBridge.install(first.api));
    AutoCloseable offer = offer(second.api);
    Tlog.info("offered");
    System.setProperty("tlog.bridge", "off");
    Tlog.configure("discard");
    offer.close();
    Tlog.info("withdrawn");

    assertThat(first.bodies()).containsExactly("offered", "withdrawn");
    assertThat(second.bodies()).isEmpty();
  }

  @Test
  void onceCodeClosesItsBridgeOnlyANewOfferApplies() {
    offer(first.api);
    try (OtelBridge bridge = OtelBridge.install(second.api)) {
      Tlog.info("by code");
    }
    Tlog.configure("discard");
    Tlog.info("closed");
    offer(first.api);
    Tlog.info("offered again");

    assertThat(second.bodies()).containsExactly("by code");
    assertThat(first.bodies()).containsExactly("offered again");
  }

  @Test
  void anOpenTelemetryThatLogsAndThrowsIsReportedOnce() {
    OpenTelemetry broken =
        new OpenTelemetry() {
          @Override
          public TracerProvider getTracerProvider() {
            Tlog.info("from inside");
            throw new UnsupportedOperationException("not ready");
          }

          @Override
          public ContextPropagators getPropagators() {
            return ContextPropagators.noop();
          }
        };
    try (StandardError err = new StandardError()) {
      offer(broken);
      Tlog.info("one");
      Tlog.configure("discard");
      Tlog.info("two");

      assertThat(err.notices()).singleElement().asString().contains("cannot be", "not ready");
    }
  }

  static final class ShutsDown {
    public static void main(String[] arguments) {
      Sdk sdk = new Sdk();
      AutomaticBridge.offer(sdk.api);
      Tlog.info("before");
      Tlog.shutdown();
      Tlog.configure("discard");
      Tlog.info("after");
      System.out.print(sdk.bodies());
    }
  }

  @Test
  void aBadValueMeansAutoAndAShutdownEndsTheOffer() throws Exception {
    Child program = Child.of(ShutsDown.class).env("TLOG_BRIDGE", "perhaps").run();

    assertThat(program.out()).isEqualTo("[before]");
    assertThat(program.err()).containsOnlyOnce("tlog:").contains("TLOG_BRIDGE is ignored");
  }
}
