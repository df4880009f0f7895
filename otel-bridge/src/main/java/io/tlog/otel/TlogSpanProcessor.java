package io.tlog.otel;

import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.HoldProcessor;
import io.tlog.otel.internal.sdk.SdkIntake;
import io.tlog.otel.internal.sdk.SdkSpans;
import io.tlog.otel.internal.sdk.SkippedSpans;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Turns the SDK's spans into events: one at the start, so that a span that hangs or crashes is
 * seen, and one at the end with what changed since. If the OTLP exporter alone wants spans, it
 * knows an open span by reference instead, and gets one snapshot at its end. It never throws into
 * the SDK.
 */
public final class TlogSpanProcessor implements SpanProcessor {
  /** Bounds what spans that never end can hold. A span that is not remembered repeats its start. */
  private static final int MOST_REMEMBERED = 10_000;

  private final SdkIntake intake;
  private final HoldProcessor hold;
  private final SkippedSpans skipped;
  private final Map<SpanContext, SdkSpans.Started> started = new ConcurrentHashMap<>();

  private TlogSpanProcessor(Logger logger) {
    intake = new SdkIntake(new TracingHost(logger), EventView.FINISH);
    hold = new HoldProcessor(new TracingHost(logger));
    skipped = new SkippedSpans(new TracingHost(logger));
  }

  /** Returns a processor that writes to the process's destinations. */
  public static TlogSpanProcessor create() {
    return create(Tlog.logger());
  }

  /** Returns a processor that writes to this logger's sinks. */
  public static TlogSpanProcessor create(Logger logger) {
    CoreVersion.check();
    return new TlogSpanProcessor(logger);
  }

  @Override
  public void onStart(Context parent, ReadWriteSpan span) {
    hold.onStart(parent, span);
    try {
      if (skipped.start(span)
          || intake.isEcho(span.getInstrumentationScopeInfo())
          || intake.defer(span)) {
        return;
      }
      SpanData data = span.toSpanData();
      if (started.size() >= MOST_REMEMBERED) {
        started.clear();
      }
      started.put(data.getSpanContext(), SdkSpans.Started.of(data));
      intake.start(data);
    } catch (Throwable e) {
      intake.failed(e);
    }
  }

  @Override
  public void onEnd(ReadableSpan span) {
    hold.onEnd(span);
    try {
      SdkSpans.Started start = started.isEmpty() ? null : started.remove(span.getSpanContext());
      if (!skipped.end(span)
          && (start != null || !intake.isEcho(span.getInstrumentationScopeInfo()))) {
        intake.finish(start, span.toSpanData());
      } else {
        intake.forget(span);
      }
    } catch (Throwable e) {
      intake.failed(e);
    }
  }

  @Override
  public boolean isStartRequired() {
    return true;
  }

  @Override
  public boolean isEndRequired() {
    return true;
  }

  @Override
  public CompletableResultCode forceFlush() {
    return intake.flush();
  }

  @Override
  public CompletableResultCode shutdown() {
    return intake.shutdown();
  }
}
