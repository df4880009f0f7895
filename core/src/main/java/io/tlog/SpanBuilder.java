package io.tlog;

import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.Limits;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A span about to start. It is a reused object: keep it to one chain of calls on one thread, ending
 * in {@link #start} or {@link #startDetached}.
 */
public final class SpanBuilder {
  static final SpanBuilder OFF = new SpanBuilder(null);

  private final @Nullable SpanRecording recording;
  private final CborWriter links = new CborWriter();
  private String name = "";
  private SpanKind kind = SpanKind.INTERNAL;

  /** Null until the caller chooses one. */
  private @Nullable Frame parent;

  SpanBuilder(@Nullable SpanRecording recording) {
    this.recording = recording;
  }

  @SuppressWarnings("ReferenceEquality")
  SpanBuilder reset(String name) {
    // Storing a reference costs the collector's write barrier, and these seldom change.
    if (this.name != name || kind != SpanKind.INTERNAL) {
      this.name = name;
      kind = SpanKind.INTERNAL;
    }
    parent = null;
    links.reset(Limits.WRITTEN_EVENT_BYTES / 2);
    return this;
  }

  /** Adds a text field. */
  public SpanBuilder put(String key, @Nullable String value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds an integer field. */
  public SpanBuilder put(String key, long value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds a floating-point field. */
  public SpanBuilder put(String key, double value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds a boolean field. */
  public SpanBuilder put(String key, boolean value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Adds a field of any type. */
  public SpanBuilder put(String key, @Nullable Object value) {
    if (recording != null && recording.isHeld()) {
      try {
        recording.put(key, value);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Sets the kind, which is {@code INTERNAL} unless set. */
  public SpanBuilder kind(SpanKind kind) {
    if (recording != null && recording.isHeld() && kind != null) {
      this.kind = kind;
    }
    return this;
  }

  /** Makes the span a child of this one, whatever is current. */
  public SpanBuilder parent(SpanContext parent) {
    return childOf(parent == null ? Frame.NONE : parent.frame);
  }

  /** Makes the span begin a trace, whatever is current. */
  public SpanBuilder newTrace() {
    return childOf(Frame.NONE);
  }

  /**
   * Takes the parent from a request's headers, as {@link SpanContext#extract} does, or through the
   * host's propagators when the bridge is installed. With no good header, the span begins a trace.
   * Either way, it and its descendants pass on the W3C {@code baggage} in {@link Span#inject}.
   */
  public SpanBuilder continueFrom(Function<String, @Nullable String> headers) {
    return recording != null && recording.isHeld()
        ? childOf(recording.settings.host.extract(headers, recording.settings.propagation))
        : this;
  }

  /** Links the span to another, such as one of the messages that it handles as a batch. */
  public SpanBuilder link(SpanContext other, @Nullable Object... pairs) {
    if (recording != null && recording.isHeld() && other != null && other.frame.isValid()) {
      Frame link = other.frame;
      byte[] fields = LogRecording.encode(recording.pipeline, EncodedPairs.NONE, pairs).bytes;
      if (links.refusesMore()) {
        recording.out.markCut();
        return this;
      }
      try {
        links.beginLink(link.traceHigh, link.traceLow, link.spanId, link.flags, link.traceState);
        links.text("attributes").beginMap();
        links.addIfRoom(fields, fields.length);
        links.end();
        links.end();
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }

  /** Starts the span, which is current on this thread until it finishes. */
  public Span start() {
    if (recording == null || !recording.mayEnd()) {
      return Logger.Off.SPAN;
    }
    Frame chosen = parent;
    parent = null;
    return recording.start(name, kind, links, chosen);
  }

  /**
   * Starts the span, and leaves the thread's current span as it is. {@link Span#attach} makes the
   * new span current wherever its work runs.
   */
  public Span startDetached() {
    return start().detach();
  }

  /** For a front end that knows fields which it may not write at the start. */
  void skipIfRoot() {
    if (recording != null && recording.isHeld()) {
      recording.skipsIfRoot = true;
    }
  }

  SpanBuilder childOf(@Nullable Frame frame) {
    if (recording != null && recording.isHeld()) {
      parent = frame;
    }
    return this;
  }

  SpanBuilder pairs(@Nullable Object[] pairs) {
    if (recording != null) {
      try {
        recording.pairs(pairs);
      } catch (Throwable e) {
        recording.failure = e;
      }
    }
    return this;
  }
}
