package io.tlog.examples;

import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.otel.OtelBridge;

/** The tlog API in a service that OpenTelemetry already instruments. */
public final class InsideInstrumentedService {
  private static final Logger log = Tlog.logger(InsideInstrumentedService.class);

  private InsideInstrumentedService() {}

  public static void main(String[] arguments) {
    try (OpenTelemetrySdk openTelemetry =
        AutoConfiguredOpenTelemetrySdk.initialize().getOpenTelemetrySdk()) {
      OtelBridge.install(openTelemetry);

      // In a real service, a framework's instrumentation starts this span.
      var request = openTelemetry.getTracer("http").spanBuilder("POST /orders").startSpan();
      try (Scope scope = request.makeCurrent();
          Span span = log.start("checkout", "cart", 42)) {
        span.info("validated");
      } finally {
        request.end();
      }
    }
  }
}
