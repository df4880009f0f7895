package io.tlog.examples;

import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.tlog.otel.TlogSpanProcessor;

/**
 * tlog as the SDK's processor: what OpenTelemetry records goes wherever {@code TLOG_OUTPUT} says.
 */
public final class SdkProcessor {
  private SdkProcessor() {}

  public static void main(String[] arguments) {
    SdkTracerProvider traces =
        SdkTracerProvider.builder().addSpanProcessor(TlogSpanProcessor.create()).build();
    traces.get("shop").spanBuilder("checkout").setAttribute("cart", 42).startSpan().end();
    traces.close();
  }
}
