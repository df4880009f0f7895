package io.tlog;

import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.wire.EncodedPairs;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A timed piece of work, and a logger whose events belong to it. Any thread may use it.
 *
 * <p>Its start is an event of its own, so a request that hangs or crashes is still seen.
 */
public final class Span extends Logger implements AutoCloseable {
  private static final Object[] NO_PAIRS = {};

  private final Frame frame;

  Span(Pipeline pipeline, Binding binding, Frame frame) {
    super(pipeline, binding);
    this.frame = frame;
  }

  /** Returns the W3C trace id as 32 hex digits, which are zeros for a span that is off. */
  public String traceId() {
    return frame.traceIdHex();
  }

  /** Returns the W3C span id as 16 hex digits, which are zeros for a span that is off. */
  public String spanId() {
    return frame.spanIdHex();
  }

  /** Returns the id that this span's events have as {@code _s}. */
  public Id id() {
    return new Id(frame.spanId, frame.traceLow);
  }

  /** Returns this span's identity, to be a parent or a link. */
  public SpanContext context() {
    return new SpanContext(frame.copy());
  }

  /**
   * Hands over the headers that carry this span to another process: W3C's, or those of the host's
   * propagators when the bridge is installed. A span that is off passes on the current one.
   */
  public void inject(BiConsumer<String, String> headers) {
    Span span = isOff() ? Tlog.currentSpan() : this;
    if (!span.isOff()) {
      span.pipeline
          .host()
          .inject(span.frame, headers, span.pipeline.settingsAsTheyAre().propagation);
    }
  }

  /** Adds fields, which are written with the finish. */
  public Span set(@Nullable Object... pairs) {
    if (!isOff()) {
      frame.set(LogRecording.encode(pipeline, EncodedPairs.NONE, pairs).bytes);
    }
    return this;
  }

  /** Like {@link #set}, and gives the fields to the logs and spans in this span from now on. */
  public Span inherit(@Nullable Object... pairs) {
    if (!isOff()) {
      byte[] fields = LogRecording.encode(pipeline, EncodedPairs.NONE, pairs).bytes;
      frame.set(fields);
      frame.inherit(fields);
    }
    return this;
  }

  /** Gives the span the error status, for a failure that has no exception. */
  public Span fail(String description) {
    frame.setStatus("error", pipeline.hiding().mask(String.valueOf(description)));
    if (frame.span() == null) {
      pipeline.hold.release(frame); // We never hear of the finish of a host's span.
    }
    return this;
  }

  /** Gives the span the OK status, which an error among its fields does not change. */
  public Span succeed() {
    frame.setStatus("ok", "");
    return this;
  }

  /** Stops being current on the thread that started it, and stays open. */
  public Span detach() {
    frame.leave();
    return this;
  }

  /** Makes this span current on this thread until the scope is closed, even after its finish. */
  public Scope attach() {
    return isOff() ? () -> {} : pipeline.host().attach(frame);
  }

  /** Finishes the span with these last fields. A {@link Throwable} among them fails it. */
  public void finish(@Nullable Object... pairs) {
    frame.markSpanLeft();
    OpenSpan span = frame.span();
    if (span != null && span.claimFinish()) {
      SpanRecording.finish(this, span, pairs);
    }
  }

  /** Finishes the span, unless it has finished. */
  @Override
  public void close() {
    frame.markSpanLeft(); // Here too, because there may be no stack for one more call.
    finish(NO_PAIRS);
  }

  @Override
  public Span v(String topics) {
    return enabled(topics) ? this : Off.SPAN;
  }

  /** Returns this span, or the other if this one is off. */
  public Span or(Span other) {
    return isOff() && other != null ? other : this;
  }

  @Override
  public Span with(@Nullable Object... pairs) {
    return (Span) super.with(pairs);
  }

  @Override
  public Span tags(String... tags) {
    return (Span) super.tags(tags);
  }

  @Override
  Span bind(Binding other) {
    return new Span(pipeline, other, frame);
  }

  @Override
  Frame frame() {
    return frame;
  }

  /** The time during which a span is attached to a thread. */
  public interface Scope extends AutoCloseable {
    /** Makes current again what was before. Call it on the thread that attached. */
    @Override
    void close();
  }

  /** Work that runs in a span. */
  @FunctionalInterface
  public interface Action<E extends Throwable> {
    /** Does the work. */
    void run(Span span) throws E;
  }

  /** Work that runs in a span and has a result. */
  @FunctionalInterface
  public interface Call<T extends @Nullable Object, E extends Throwable> {
    /** Does the work. */
    T call(Span span) throws E;
  }
}
