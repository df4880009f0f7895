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
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.api.HostFrame;
import io.tlog.otel.internal.api.SdkWatcher;
import io.tlog.otel.internal.api.SpanContexts;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells the hold when the SDK's spans start, fail and end, which the API does not. Without it, a
 * trace of the host's is released only by what goes through tlog, and is discarded by age.
 */
public final class HoldProcessor implements SpanProcessor, SdkWatcher {
  /** Whether the application's copy of tlog is holding logs. Only the agent's extension has one. */
  private static volatile BooleanSupplier otherCopyHolds = () -> false;

  private volatile @Nullable Consumer<long[]> otherCopy;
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

  /**
   * For a processor that was read from the SDK. This one goes first, so that released logs find
   * their span open.
   */
  public static Object before(Object hosts, TracingHost pipeline) {
    return SpanProcessor.composite(new HoldProcessor(pipeline), (SpanProcessor) hosts);
  }

  static boolean isHolding(@Nullable TracingHost pipeline) {
    return (pipeline != null && pipeline.hold() != null) || otherCopyHolds.getAsBoolean();
  }

  @Override
  public void onStart(Context parent, ReadWriteSpan span) {
    tell(span, true);
  }

  @Override
  public void onEnd(ReadableSpan span) {
    tell(span, false);
  }

  private void tell(ReadableSpan span, boolean start) {
    try {
      TracingHost found = pipeline.get();
      // The hold knows of the bridge's own spans already.
      if (!isHolding(found) || Echoes.isOfBridge(span.getInstrumentationScopeInfo())) {
        return;
      }
      SpanContext above = span.getParentSpanContext();
      boolean mark =
          start
              ? !above.isValid() || above.isRemote()
              : span.toSpanData().getStatus().getStatusCode() == StatusCode.ERROR;
      Frame frame =
          span instanceof ReadWriteSpan open && start
              ? HostFrame.of(Context.root().with(open))
              : SpanContexts.toFrame(span.getSpanContext());
      TraceListener hold = found == null ? null : found.hold();
      Consumer<long[]> other = otherCopy;
      if (other != null) {
        other.accept(
            new long[] {
              frame.traceHigh,
              frame.traceLow,
              frame.spanId,
              frame.flags,
              mark ? 1 : 0,
              start ? -1 : Math.max(0, span.getLatencyNanos())
            });
      } else if (hold != null && start) {
        hold.started(frame, mark);
      } else if (hold != null) {
        hold.finished(frame, mark, span.getLatencyNanos());
      }
    } catch (Throwable e) {
      Notices.warn("cannot hold logs for", "a span of the SDK", e);
    }
  }

  @Override
  public boolean serves(Object identity) {
    TracingHost found = pipeline.get();
    return found != null && found.identity() == identity;
  }

  @Override
  public void forward(BooleanSupplier isHolding, Consumer<long[]> steps) {
    otherCopy = steps;
    otherCopyHolds = isHolding;
  }

  @Override
  public boolean hasSkipped(long traceLow) {
    TracingHost process = TracingHost.ofProcessIfStarted();
    return process != null && process.skips().remembers(traceLow);
  }

  @Override
  public @Nullable String setting(String key) {
    String value = Environment.PROCESS.get(Environment.variable(key));
    return value.isEmpty() ? null : value;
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
