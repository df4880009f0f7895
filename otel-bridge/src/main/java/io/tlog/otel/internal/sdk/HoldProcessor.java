package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.trace.ReadWriteSpan;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.TraceListener;
import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.api.HostFrame;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells the hold when the SDK's spans start, fail and end, which the API does not. Without it, a
 * trace of the host's is released only by what goes through tlog, and is discarded by age.
 */
public final class HoldProcessor implements SpanProcessor {
  private final Supplier<@Nullable TracingHost> pipeline;

  public HoldProcessor(TracingHost pipeline) {
    this.pipeline = () -> pipeline;
  }

  /**
   * For the process's loggers. It does not start tlog in a program that only has it on the class
   * path.
   */
  public HoldProcessor() {
    pipeline = TracingHost::ofProcessIfStarted;
  }

  /** The hold knows of the bridge's own spans already. */
  private @Nullable TraceListener holderOf(ReadableSpan span) {
    TracingHost found = pipeline.get();
    TraceListener hold = found == null ? null : found.hold();
    return hold == null
            || OtelHost.SCOPE_VERSION.equals(span.getInstrumentationScopeInfo().getVersion())
        ? null
        : hold;
  }

  static Frame frameOf(SpanContext ids) {
    return new Frame(
        SpanContexts.traceHigh(ids),
        SpanContexts.traceLow(ids),
        SpanContexts.span(ids),
        SpanContexts.flags(ids),
        "");
  }

  @Override
  public void onStart(Context parent, ReadWriteSpan span) {
    try {
      TraceListener holder = holderOf(span);
      if (holder != null) {
        SpanContext above = span.getParentSpanContext();
        holder.started(
            HostFrame.of(Context.root().with(span)), !above.isValid() || above.isRemote());
      }
    } catch (Throwable e) {
      Notices.warn("cannot hold logs for", "a span of the SDK", e);
    }
  }

  @Override
  public void onEnd(ReadableSpan span) {
    try {
      TraceListener holder = holderOf(span);
      if (holder != null) {
        holder.finished(
            frameOf(span.getSpanContext()),
            span.toSpanData().getStatus().getStatusCode() == StatusCode.ERROR,
            span.getLatencyNanos());
      }
    } catch (Throwable e) {
      Notices.warn("cannot hold logs for", "a span of the SDK", e);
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
}
