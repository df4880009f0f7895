package io.tlog.internal.span;

import io.tlog.Id;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;

/** A span as something to be in: a parent, or the place of a log. */
public class Frame extends ScopeStack.Entry {
  public static final byte[] NO_FIELDS = {};

  /** No span. As a parent, it begins a trace. */
  public static final Frame NONE = new Frame(0, 0, 0, 0, "");

  public final long traceHigh;
  public final long traceLow;
  public final long spanId;

  /** The W3C flags, and {@link EventView#REMOTE_PARENT} for a span of another process. */
  public final int flags;

  public final String traceState;

  /**
   * The W3C {@code baggage} header to pass on, already checked, or empty. It is set before other
   * threads can see the frame, and is never written to an event.
   */
  String baggage = "";

  /** What a {@link Host} keeps with the frame. */
  private @Nullable Object hostState;

  /** The local trace's clock, which is set before other threads can see the frame. */
  EventClock.@Nullable ForTrace clock;

  private volatile byte[] inherited = NO_FIELDS;
  private @Nullable OpenSpan origin;

  public Frame(long traceHigh, long traceLow, long spanId, int flags, String traceState) {
    this.traceHigh = traceHigh;
    this.traceLow = traceLow;
    this.spanId = spanId;
    this.flags = flags;
    this.traceState = traceState;
  }

  /** Makes a frame in the same span as the other. */
  Frame(Frame other) {
    this(other.traceHigh, other.traceLow, other.spanId, other.flags, other.traceState);
    baggage = other.baggage;
    hostState = other.hostState;
    clock = other.clock;
    inherited = other.inherited;
    origin = other.span();
  }

  /** Returns null if the text is not a valid {@code traceparent}. */
  public static @Nullable Frame fromTraceparent(String text) {
    return TraceHeaders.parseTraceparent(text, null);
  }

  public final String traceparent() {
    return TraceHeaders.traceparent(this);
  }

  public final @Nullable Object hostState() {
    return hostState;
  }

  /** Called by the host, before other threads can see the frame. */
  public final void setHostState(Object state) {
    hostState = state;
  }

  public final boolean isValid() {
    return spanId != 0;
  }

  public final String traceIdHex() {
    return new Id(traceHigh, traceLow).toString();
  }

  public final String spanIdHex() {
    return HexFormat.of().toHexDigits(spanId);
  }

  /** Returns a frame in the same span that stays current when that span finishes. */
  public final Frame copy() {
    return new Frame(this);
  }

  /** Returns the span of ours that this frame is in; null in one of others. */
  public @Nullable OpenSpan span() {
    return origin;
  }

  /** Returns the encoded fields that logs and children take over. */
  public final byte[] inherited() {
    return origin != null ? ((Frame) origin).inherited : inherited;
  }

  public final void inherit(byte[] fields) {
    if (origin != null) {
      origin.inherit(fields);
    } else if (fields.length > 0) {
      synchronized (this) {
        inherited = FieldList.merge(inherited, fields);
      }
    }
  }

  /** Adds encoded fields to the span. */
  public void set(byte[] fields) {
    if (origin != null) {
      origin.set(fields);
    }
  }

  public void setStatus(String code, String message) {
    if (origin != null) {
      origin.setStatus(code, message);
    }
  }

  public final EventClock.@Nullable ForTrace clock() {
    return clock;
  }

  /** Takes over the clock, the baggage and the inherited fields of a frame above it. */
  public final void descendFrom(Frame above) {
    clock = above.clock;
    baggage = above.baggage;
    inherit(above.inherited());
  }

  /** Marks the frame's span as no longer current. It makes no call, so it works on a full stack. */
  public final void markSpanLeft() {
    Frame span = origin != null ? origin : this;
    if (span instanceof OpenSpan) {
      span.left = true;
    }
  }

  /** Whether its span is known not to have finished. */
  public boolean isOpen() {
    return origin != null && origin.isOpen();
  }

  /** Stops being current. */
  public void leave() {}
}
