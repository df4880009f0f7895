package io.tlog;

import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Output;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.span.Skips;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Pool;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import org.jspecify.annotations.Nullable;

/**
 * Records a span's start or its finish.
 *
 * <p>If an exporter is the only output that wants spans, it is offered the span by reference in the
 * place of a start. The start's fields then stay with the span, and its finish carries them, so the
 * exporter gets a whole span as one record.
 */
final class SpanRecording extends Recording {
  private static final Pool<SpanRecording> POOL =
      new Pool<>() {
        @Override
        protected SpanRecording create() {
          return new SpanRecording();
        }
      };

  private final SpanBuilder builder = new SpanBuilder(this);

  /** The logger's own span, if it is one. */
  private @Nullable Frame loggersSpan;

  /** Whether an output or the host wanted spans when this event began. */
  private boolean wanted;

  /** Set by a front end whose own fields match {@code TLOG_SKIP}. */
  boolean skipsIfRoot;

  private void begin(Logger logger, char kind) {
    skipsIfRoot = false;
    reset(logger, logger.pipeline.settings());
    out.begin(kind);
    wanted =
        keepsTexts || settings.skips != Skips.NONE || binding.routes(settings).spans.length > 0;
  }

  static SpanBuilder build(Logger logger, String name) {
    SpanRecording recording = null;
    try {
      recording = POOL.acquire();
      recording.begin(logger, EventView.START);
      if (!recording.wanted) {
        recording.out.refuseAll();
      }
      if (recording.loggersSpan != logger.frame()) {
        recording.loggersSpan = logger.frame();
      }
      recording.out.addFields(logger.binding.fields);
      return recording.builder.reset(recording.hiding().mask(String.valueOf(name)));
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
      return SpanBuilder.OFF;
    }
  }

  Span start(String name, SpanKind kind, Bytes links, @Nullable Frame chosenParent) {
    Pipeline target = pipeline;
    OpenSpan span = null;
    try {
      rethrowFailure();
      Frame parent = chosenParent != null ? chosenParent : implicitParent();
      long tick = settings.clock.tick();
      EventClock.ForTrace clock =
          settings.clock.forTrace(parent == null ? null : parent.clock(), tick);
      long time = clock.toEpochNanos(tick);
      if (wanted) {
        describe(kind, links, parent);
      }
      if (keepsTexts) {
        timeAndName(time, name);
      }
      boolean skipped = settings.skips != Skips.NONE && isSkipped(name, parent);
      span =
          settings.host.start(skipped ? settings.skippingIds : settings.ids, parent, out.record());
      if (skipped) {
        span.markSkipped();
        settings.skips.remember(span.traceLow);
        wanted = false;
      }
      span.started(name, time, clock, parent);
      Span started = new Span(pipeline, binding, span);
      endStart(span, parent);
      loggersSpan = null;
      free();
      return started;
    } catch (Throwable e) {
      owner = 0;
      if (span != null) {
        span.markSpanLeft(); // The caller never gets it, so nobody would close it.
      }
      target.dropped(WHILE_RECORDING, e);
      return Logger.Off.SPAN;
    }
  }

  private boolean isSkipped(String name, @Nullable Frame parent) {
    if (parent == null || !parent.isValid() || (parent.flags & EventView.REMOTE_PARENT) != 0) {
      return skipsIfRoot || settings.skips.matches(name, this::fieldAsText);
    }
    OpenSpan above = parent.span();
    return above != null
        ? above.isSkipped()
        : !EventView.isSampled(parent.flags) && settings.host.setup().hasSkipped(parent.traceLow);
  }

  private @Nullable String fieldAsText(String key) {
    EventView start = out.record();
    for (int i = start.fieldCount() - 1; i >= 0; i--) {
      if (key.equals(Cbor.text(start.bytes(), start.field(i), ""))) {
        return JsonValues.toText(start.bytes(), Cbor.skip(start.bytes(), start.field(i)));
      }
    }
    return null;
  }

  private @Nullable Frame implicitParent() {
    Frame current = settings.host.current();
    return loggersSpan != null && (current == null || !current.isValid()) ? loggersSpan : current;
  }

  private void describe(SpanKind kind, Bytes links, @Nullable Frame parent) {
    if (parent != null) {
      out.addFirst(parent.inherited());
    }
    if (kind != SpanKind.INTERNAL) {
      recurring(Key.SPAN_KIND, kind.keyword);
    }
    addArray(Key.LINKS, links);
    source(null);
  }

  private void timeAndName(long time, String name) {
    out.integer(Key.TIME, time);
    recurring(Key.MESSAGE, name);
  }

  private void endStart(OpenSpan span, @Nullable Frame parent) {
    boolean child = parent != null && parent.traceLow == span.traceLow;
    long parentId = parent != null && child ? parent.spanId : 0;
    int flags =
        span.flags | (parent != null && parentId != 0 ? parent.flags & EventView.REMOTE_PARENT : 0);
    if (settings.hold != null) {
      settings.hold.started(span, !child || (flags & EventView.REMOTE_PARENT) != 0);
    }
    // The host may have taught the pipeline its service name while it started the span.
    Settings now = latestSettings();
    Output[] route = binding.routes(now).spans;
    if (!wanted || route.length == 0) {
      return;
    }
    if (!span.traceState.isEmpty()) {
      out.key(Key.TRACE_STATE).text(span.traceState);
    }
    out.flags(flags);
    if (!keepsTexts) {
      if (now.soleSpanExporter != null && defer(span, parentId, now.soleSpanExporter, now.labels)) {
        return;
      }
      timeAndName(span.startTime(), span.name());
    }
    out.ids(span.traceHigh, span.traceLow, span.spanId);
    if (parentId != 0) {
      out.id(Key.PARENT, parentId, span.traceLow);
    }
    pipeline.deliver(now, route, out.endEvent(now.labels), null);
  }

  /**
   * An error among a start's fields is only an attribute, but in a finish it would fail the span.
   */
  private boolean defer(OpenSpan span, long parentId, ExportingSink exporter, EncodedPairs labels) {
    if (!EventView.isSampled(span.flags)
        || out.size() > PendingStart.MOST_BYTES
        || !exporter.defersStarts()
        || out.record().wouldFailAFinish()) {
      return false;
    }
    span.defer(out.pairsOfStart(), parentId, labels);
    if (exporter.defer(span)) {
      return true;
    }
    span.defer(null, 0, labels);
    return false;
  }

  static void finish(Logger logger, OpenSpan span, @Nullable Object[] pairs) {
    SpanRecording recording = null;
    try {
      recording = POOL.acquire();
      recording.begin(logger, EventView.FINISH);
      recording.endSpan(span, pairs);
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
    }
  }

  private void endSpan(OpenSpan span, @Nullable Object[] pairs) {
    long time = settings.clock.now(span.clock());
    wanted &= !span.isSkipped();
    if (settings.hold != null || span.host.records() || span.isDeferred()) {
      out.requireIndex();
    } else if (!wanted) {
      out.refuseAll();
    }
    boolean whole = span.isDeferred();
    EncodedPairs labels = settings.labels;
    out.integer(Key.TIME, time);
    out.integer(Key.ELAPSED, span.elapsed(time));
    out.ids(span.traceHigh, span.traceLow, span.spanId);
    if (whole) {
      recurring(Key.MESSAGE, span.name());
      labels = span.writeDeferred(out);
    } else {
      out.flags(span.flags);
    }
    int bare = out.size();
    span.writeChanges(out);
    pairs(pairs);
    boolean changed = out.size() > bare;
    if (!whole) {
      thread(null);
    }
    EventView finish = out.endEvent(labels);
    span.leave();
    if (settings.hold != null) {
      settings.hold.finished(span, changed && finish.failed(), span.elapsed(time));
    }
    span.host.finish(span, time, changed ? finish : null);
    if (wanted) {
      Settings now = latestSettings();
      pipeline.deliver(now, binding.routes(now).spans, finish, null);
    }
    if (settings.spanMetrics) {
      MetricEvents.spanDuration(pipeline, span.name(), span.elapsed(time), span);
    }
    free();
  }
}
