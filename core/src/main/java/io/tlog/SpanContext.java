package io.tlog;

import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A span's identity, as it crosses to another process. */
public final class SpanContext {
  final Frame frame;

  SpanContext(Frame frame) {
    this.frame = frame;
  }

  /**
   * Returns the context of a span in another process.
   *
   * @throws IllegalArgumentException unless the ids are 32 and 16 hex digits, and not all zeros
   */
  public static SpanContext of(String traceId, String spanId, boolean sampled) {
    Frame frame =
        Frame.fromTraceparent(
            Text.keyword("00-" + traceId + "-" + spanId + (sampled ? "-01" : "-00")));
    if (frame == null) {
      throw new IllegalArgumentException(
          "a trace id is 32 hex digits and a span id 16, and neither is all zeros");
    }
    return new SpanContext(frame);
  }

  /**
   * Reads W3C {@code traceparent} and {@code tracestate}, or else Go tlog's {@code Traceid} or
   * {@code X-Traceid}. A bad header counts as none. The context also carries W3C {@code baggage} to
   * the spans that take it as their parent. With no parent there is no context, so only {@link
   * SpanBuilder#continueFrom} keeps baggage that comes alone.
   */
  public static Optional<SpanContext> extract(Function<String, @Nullable String> headers) {
    return Optional.of(Propagation.W3C.extract(headers))
        .filter(Frame::isValid)
        .map(SpanContext::new);
  }

  /** Returns the trace id as 32 hex digits. */
  public String traceId() {
    return frame.traceIdHex();
  }

  /** Returns the span id as 16 hex digits. */
  public String spanId() {
    return frame.spanIdHex();
  }

  /** Whether the trace is exported. Files get it either way. */
  public boolean isSampled() {
    return (frame.flags & EventView.SAMPLED) != 0;
  }

  /** Returns the W3C {@code tracestate}, which may be empty. */
  public String traceState() {
    return frame.traceState;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SpanContext that
        && toString().equals(that.toString())
        && traceState().equals(that.traceState());
  }

  @Override
  public int hashCode() {
    return Long.hashCode(frame.spanId);
  }

  /** Returns the W3C {@code traceparent}. */
  @Override
  public String toString() {
    return frame.traceparent();
  }
}
