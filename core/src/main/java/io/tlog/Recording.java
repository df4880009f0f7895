package io.tlog;

import io.tlog.internal.encode.CallSites;
import io.tlog.internal.encode.Encoder;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.support.Pool;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import org.jspecify.annotations.Nullable;

/**
 * One event on its way from a call to the pipeline. It is encoded on the caller's thread, in a
 * pooled buffer and under no lock.
 */
final class Recording extends Encoder {
  private static final Pool<Recording> POOL =
      new Pool<>() {
        @Override
        protected Recording create() {
          return new Recording();
        }
      };

  final EventBuilder eventBuilder = new EventBuilder(this);
  private final SpanBuilder spanBuilder = new SpanBuilder(this);
  private Pipeline pipeline = Pipeline.OFF;
  private Settings settings = Settings.NONE;
  private Binding binding = Binding.named("");

  /** The span that the event is in; for a start, the logger's own. */
  private @Nullable Frame frame;

  private static Recording acquire(Logger logger) {
    Settings settings = logger.pipeline.settings();
    Recording recording = POOL.acquire();
    // Storing a reference costs the collector's write barrier, and they seldom change.
    if (recording.settings != settings || recording.binding != logger.binding) {
      recording.pipeline = logger.pipeline;
      recording.settings = settings;
      recording.binding = logger.binding;
    }
    recording.reset(settings.secretKeys, settings.labels.length);
    return recording;
  }

  static Recording beginLog(Logger logger, int level) {
    Recording recording = acquire(logger);
    recording.out.beginLog(level);
    Frame frame = recording.locate(logger);
    if (frame != null) {
      recording.add(frame.inherited());
    }
    recording.add(logger.binding.fields);
    return recording;
  }

  void endLog(@Nullable String message) {
    out.integer(Key.TIME, settings.clock.now());
    if (message != null) {
      message(message);
    }
    source();
    send();
  }

  static void printf(Logger logger, String format, @Nullable Object[] arguments) {
    Recording recording = beginLog(logger, 0);
    recording.endLog(recording.format(format, arguments));
  }

  static void raw(Logger logger, @Nullable Object[] pairs) {
    Recording recording = beginLog(logger, 0);
    recording.pairs(pairs);
    recording.add(logger.binding.header);
    recording.send();
  }

  static void observe(Logger logger, byte[] head, double value, @Nullable Object[] pairs) {
    Recording recording = acquire(logger);
    MetricEvents.begin(recording.out, head, value, recording.settings.clock.now());
    recording.locate(logger);
    recording.add(logger.binding.fields);
    recording.pairs(pairs);
    recording.add(logger.binding.header);
    recording.send();
  }

  static SpanBuilder beginSpan(Logger logger, String name) {
    Recording recording = acquire(logger);
    recording.out.begin(EventView.START);
    recording.frame = logger.frame();
    recording.add(logger.binding.fields);
    return recording.spanBuilder.reset(String.valueOf(name));
  }

  Span start(String name, SpanKind kind, Bytes links, @Nullable Frame chosenParent) {
    Frame parent = chosenParent != null ? chosenParent : settings.host.current();
    if (chosenParent == null && frame != null && (parent == null || !parent.isValid())) {
      parent = frame;
    }
    if (parent != null) {
      addFirst(parent.inherited());
    }
    long tick = settings.clock.tick();
    out.integer(Key.TIME, settings.clock.toEpochNanos(tick));
    message(name);
    if (kind != SpanKind.INTERNAL) {
      out.key(Key.SPAN_KIND).text(Text.keyword(kind.name()));
    }
    addArray(Key.LINKS, links);
    source();

    OpenSpan span = settings.host.start(settings.ids, parent, out);
    span.started(name, tick, parent);
    out.ids(span.traceHigh, span.traceLow, span.spanId);
    boolean child = parent != null && parent.isValid() && parent.traceLow == span.traceLow;
    if (parent != null && child) {
      out.id(Key.PARENT, parent.spanId, parent.traceLow);
    }
    out.spanFlags(
        parent != null && child
            ? span.flags | (parent.flags & EventView.REMOTE_PARENT)
            : span.flags);
    if (!span.traceState.isEmpty()) {
      out.key(Key.TRACE_STATE).text(span.traceState);
    }
    Span started = new Span(pipeline, binding, span);
    // The host may have taught the pipeline its service name while it started the span.
    out.endEvent(pipeline.settings().labels);
    dispatch(null);
    return started;
  }

  static void finish(Logger logger, OpenSpan span, @Nullable Object[] pairs) {
    Recording recording = acquire(logger);
    Settings settings = recording.settings;
    CborWriter out = recording.out;
    long tick = settings.clock.tick();
    long time = settings.clock.toEpochNanos(tick);
    out.begin(EventView.FINISH);
    out.integer(Key.TIME, time);
    out.integer(Key.ELAPSED, span.elapsed(tick));
    out.ids(span.traceHigh, span.traceLow, span.spanId);
    out.spanFlags(span.flags);
    int bare = out.size();
    span.writeChanges(out);
    recording.pairs(pairs);
    boolean changed = out.size() > bare;
    out.endEvent(settings.labels);
    span.leave();
    span.host.finish(span, time, changed ? out : null);
    recording.dispatch(null);
    if (settings.spanMetrics) {
      MetricEvents.spanDuration(logger.pipeline, span.name(), span.elapsed(tick), span);
    }
  }

  /** Returns the earlier fields followed by the pairs, encoded. */
  static byte[] encode(Pipeline pipeline, byte[] earlier, @Nullable Object[] pairs) {
    Recording recording = POOL.acquire();
    recording.reset(pipeline.secretKeys(), Limits.LABEL_BYTES);
    recording.add(earlier);
    recording.pairs(pairs);
    recording.out.flushCutMark();
    byte[] fields = recording.out.toArray();
    recording.release();
    return fields;
  }

  byte[] encodeApart(@Nullable Object[] pairs) {
    return encode(pipeline, Frame.NO_FIELDS, pairs);
  }

  Host host() {
    return settings.host;
  }

  /** Whether the builder's chain is still its own; if not, its event is reported as lost. */
  boolean mayEnd() {
    if (isHeld()) {
      return true;
    }
    pipeline.dropped("a builder was ended twice, or on another thread than it began on");
    return false;
  }

  private @Nullable Frame locate(Logger logger) {
    Frame own = logger.frame();
    Frame found = own != null ? own : settings.host.current();
    if (frame != found) {
      frame = found;
    }
    return found;
  }

  private void source() {
    add(binding.header);
    if (settings.wantsCaller) {
      CallSites.writeCaller(out, binding.skip);
    }
  }

  private void send() {
    Frame in = frame;
    if (in != null && in.isValid()) {
      out.ids(in.traceHigh, in.traceLow, in.spanId);
      out.flags(in.flags & 0xFF);
    }
    out.endEvent(settings.labels);
    dispatch(in == null ? Frame.NONE : in);
  }

  private void dispatch(@Nullable Frame forHost) {
    // Not the settings from the start of the call: a slow toString may have outlived their sinks.
    pipeline.write(out.array(), out.size(), forHost);
    frame = null;
    release();
  }
}
