package io.tlog.examples;

import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.TlogSpanProcessor;

/**
 * The three uses at once: tlog is the SDK's processor, exports to Jaeger, and is called inside a
 * span that OpenTelemetry's API started. Run it with {@code TLOG_OUTPUT=stderr,otlp}. It prints the
 * trace's id.
 */
public final class AllThree {
  private static final Logger log = Tlog.logger(AllThree.class);

  private AllThree() {}

  public static void main(String[] arguments) {
    Resource resource = Resource.getDefault().toBuilder().put("service.name", "shop").build();
    try (OpenTelemetrySdk sdk =
        OpenTelemetrySdk.builder()
            .setTracerProvider(
                SdkTracerProvider.builder()
                    .setResource(resource)
                    .addSpanProcessor(TlogSpanProcessor.create())
                    .build())
            .build()) {
      OtelBridge.install(sdk);
      serve(sdk.getTracer("shop.http"));
    }
  }

  private static void serve(Tracer tracer) {
    var request = tracer.spanBuilder("POST /orders").setSpanKind(SpanKind.SERVER).startSpan();
    try (Scope scope = request.makeCurrent()) {
      log.info("order received", "cart", 42);
      try (Span checkout = log.start("checkout")) {
        tracer.spanBuilder("INSERT orders").setSpanKind(SpanKind.CLIENT).startSpan().end();
        checkout.info("order stored");
        System.out.println(checkout.traceId());
      }
    } finally {
      request.end();
    }
  }
}
