package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Skips;
import io.tlog.otel.internal.api.SpanContexts;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Applies {@code TLOG_SKIP} in our processor, for an SDK in which no {@link HostSampler} has done
 * it. Any thread may call it.
 */
public final class SkippedSpans {
  /** Bounds what spans that never end can hold. */
  private static final int MOST_OPEN = 10_000;

  private final TracingHost pipeline;
  private final Set<SpanContext> open = ConcurrentHashMap.newKeySet();

  public SkippedSpans(TracingHost pipeline) {
    this.pipeline = pipeline;
  }

  /** Returns whether the span is left out. */
  public boolean start(ReadableSpan span) {
    if (HostSampler.isOnlyForHold(span.getSpanContext(), span::getAttribute)) {
      return true;
    }
    Skips skips = pipeline.skips();
    if (skips == Skips.NONE) {
      return false;
    }
    SpanContext parent = span.getParentSpanContext();
    boolean skipped =
        (parent.isValid() && !parent.isRemote())
            ? (open.contains(parent) || skips.remembers(SpanContexts.span(parent)))
            : HostSampler.matches(skips, span.getName(), span.getAttributes());
    if (skipped) {
      if (open.size() >= MOST_OPEN) {
        open.clear();
      }
      open.add(span.getSpanContext());
      skips.remember(SpanContexts.span(span.getSpanContext())); // A child may start after its end.
    }
    return skipped;
  }

  /** Returns what {@link #start} did. */
  public boolean end(ReadableSpan span) {
    return (!open.isEmpty() && open.remove(span.getSpanContext()))
        || HostSampler.isOnlyForHold(span.getSpanContext(), span::getAttribute);
  }
}
