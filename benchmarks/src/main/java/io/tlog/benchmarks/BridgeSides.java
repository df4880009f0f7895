package io.tlog.benchmarks;

import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.spi.NonLoggingSink;
import org.jspecify.annotations.Nullable;

/**
 * One span into an SDK that only counts it. Both sides make it current, and tlog also encodes its
 * own two events for a sink.
 */
final class BridgeSides implements SideJvm.Subject, SpanProcessor {
  private final Work work = new Work();
  private final OpenTelemetrySdk sdk =
      OpenTelemetrySdk.builder()
          .setTracerProvider(SdkTracerProvider.builder().addSpanProcessor(this).build())
          .build();
  private final Tracer tracer = sdk.getTracer(Peers.NAME);
  private final @Nullable Logger log;
  private long ended;
  private long events;

  BridgeSides(ServicePath.Side side) {
    if (side == ServicePath.Side.TLOG) {
      NonLoggingSink counter = (event, offset, length) -> events++;
      log = Tlog.builder().sink(counter).build().named(Peers.NAME);
      OtelBridge.install(sdk, LogsMode.BOTH, log);
    } else {
      log = null;
    }
  }

  @Override
  public void burst(int calls) {
    for (int i = 0; i < calls; i++) {
      span();
    }
  }

  private void span() {
    if (log != null) {
      work.span(log).close();
      return;
    }
    var span = work.span(tracer);
    try (var scope = span.makeCurrent()) {
      span.end();
    }
  }

  @Override
  public long arrived() {
    return log == null ? ended : Math.min(ended, events / 2);
  }

  @Override
  public void onStart(Context parent, ReadWriteSpan span) {}

  @Override
  public boolean isStartRequired() {
    return false;
  }

  @Override
  public void onEnd(ReadableSpan span) {
    ended++;
  }

  @Override
  public boolean isEndRequired() {
    return true;
  }
}
