package io.tlog;

import io.tlog.internal.encode.CallSites;
import io.tlog.internal.encode.Encoder;
import io.tlog.internal.hold.Hold;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.CallOrigin;
import io.tlog.internal.pipeline.Loggers;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Pool;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One event on its way from a call to the pipeline. It is encoded on the caller's thread, in a
 * pooled buffer and under no lock.
 *
 * <p>Any step can fail with a StackOverflowError or an OutOfMemoryError. So each way in catches all
 * errors, frees the pool entry with a store that needs no stack, and counts the event as dropped.
 * If there is no stack even for counting, the error goes to the caller, so no loss is silent.
 */
final class Recording extends Encoder {
  private static final String WHILE_RECORDING = "while it was recorded";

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
  private Binding binding = Binding.root(Pipeline.OFF);

  /** The span that the event is in; for a start, the logger's own. */
  private @Nullable Frame frame;

  /** Set if the log came through an API that knows more of its origin than the stack does. */
  private @Nullable CallOrigin origin;

  private int level;

  /** Whether the levels would drop the log, so that it is for the hold. */
  private boolean held;

  private final BiConsumer<String, @Nullable String> contextWriter = this::put;

  /** What struck a builder's chain. The event is half written, so its end drops it. */
  @Nullable Throwable failure;

  /**
   * Records a span and a log to nowhere. That initialises the classes on their way, the JDK's among
   * them, which the first real event might reach with no stack to spare.
   */
  static void prepare() {
    Pipeline empty = new Pipeline(new Settings.Draft(), null);
    Logger nowhere = new Logger(empty, Binding.root(empty));
    try (Span span = nowhere.start("")) {
      span.at(Level.INFO).log();
    }
    Stacks.initializeEarly(MetricEvents.class);
  }

  private void reset(Logger logger) {
    Settings now = logger.pipeline.settings();
    // Storing a reference costs the collector's write barrier, and they seldom change.
    if (settings != now || binding != logger.binding || failure != null || origin != null) {
      origin = null;
      pipeline = logger.pipeline;
      settings = now;
      binding = logger.binding;
      failure = null;
    }
    reset(now.secretKeys, now.labels.length);
  }

  /** Records one of the rarer kinds of event. The others repeat this, to allocate no lambda. */
  private static void record(Logger logger, Consumer<Recording> event) {
    Recording recording = null;
    try {
      recording = POOL.acquire();
      event.accept(recording);
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
    }
  }

  static void log(Logger logger, int level, @Nullable String message, @Nullable Object[] pairs) {
    Recording recording = null;
    try {
      recording = POOL.acquire();
      recording.beginLog(logger, level, null);
      recording.endLog(recording.arguments(message, pairs));
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
    }
  }

  static EventBuilder buildLog(
      Logger logger, int level, @Nullable CallOrigin origin, boolean held) {
    Recording recording = null;
    try {
      recording = POOL.acquire();
      recording.beginLog(logger, level, origin);
      recording.held = held;
      return recording.eventBuilder;
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
      return EventBuilder.OFF;
    }
  }

  void endBuiltLog(@Nullable String message) {
    Pipeline target = pipeline;
    try {
      rethrowFailure();
      endLog(message);
    } catch (Throwable e) {
      owner = 0;
      target.dropped(WHILE_RECORDING, e);
    }
  }

  void endBuiltLog(String pattern, @Nullable Object[] arguments, int count) {
    Pipeline target = pipeline;
    try {
      rethrowFailure();
      stamp();
      message(pattern, arguments, count);
      source();
      send();
    } catch (Throwable e) {
      owner = 0;
      target.dropped(WHILE_RECORDING, e);
    }
  }

  private void rethrowFailure() throws Throwable {
    if (failure != null) {
      throw failure;
    }
  }

  private void beginLog(Logger logger, int level, @Nullable CallOrigin told) {
    reset(logger);
    this.level = level;
    held = logger.holds(level);
    out.beginLog(level);
    Frame in = locate(logger);
    if (in != null) {
      add(in.inherited());
    }
    if (told != null) {
      origin = told;
    }
    Supplier<Map<String, @Nullable String>> context = Loggers.diagnosticContext;
    if (context != null && (told == null || told.thread() == null)) {
      context.get().forEach(contextWriter);
    }
    add(binding.fields);
  }

  private void stamp() {
    out.integer(Key.TIME, origin == null || origin.epochNanos() == 0 ? now() : origin.epochNanos());
  }

  private void endLog(@Nullable String message) {
    stamp();
    if (message != null) {
      message(message);
    }
    source();
    send();
  }

  static void printf(Logger logger, String format, @Nullable Object[] arguments) {
    record(
        logger,
        event -> {
          event.beginLog(logger, 0, null);
          event.endLog(event.format(format, arguments));
        });
  }

  static void raw(Logger logger, @Nullable Object[] pairs) {
    record(
        logger,
        event -> {
          event.beginLog(logger, 0, null);
          event.pairs(pairs);
          event.add(logger.binding.header);
          event.send();
        });
  }

  static void observe(Logger logger, byte[] head, double value, @Nullable Object[] pairs) {
    record(
        logger,
        event -> {
          event.reset(logger);
          event.locate(logger);
          MetricEvents.begin(event.out, head, value, event.now());
          event.add(logger.binding.fields);
          event.pairs(pairs);
          event.add(logger.binding.header);
          event.end();
          event.pipeline.writeValue(event.out.array(), event.out.size());
          event.free();
        });
  }

  static SpanBuilder buildSpan(Logger logger, String name) {
    Recording recording = null;
    try {
      recording = POOL.acquire();
      recording.reset(logger);
      recording.out.begin(EventView.START);
      recording.frame = logger.frame();
      recording.add(logger.binding.fields);
      return recording.spanBuilder.reset(String.valueOf(name));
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
      describeStart(name, kind, links, parent, time);
      span = settings.host.start(settings.ids, parent, out);
      span.started(name, time, clock, parent);
      Span started = new Span(pipeline, binding, span);
      endStart(span, parent);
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

  private @Nullable Frame implicitParent() {
    Frame current = settings.host.current();
    return frame != null && (current == null || !current.isValid()) ? frame : current;
  }

  private void describeStart(
      String name, SpanKind kind, Bytes links, @Nullable Frame parent, long time) {
    if (parent != null) {
      addFirst(parent.inherited());
    }
    out.integer(Key.TIME, time);
    message(name);
    if (kind != SpanKind.INTERNAL) {
      out.key(Key.SPAN_KIND).text(Text.keyword(kind.name()));
    }
    addArray(Key.LINKS, links);
    source();
  }

  private void endStart(OpenSpan span, @Nullable Frame parent) {
    out.ids(span.traceHigh, span.traceLow, span.spanId);
    int flags = span.flags;
    if (parent != null && parent.isValid() && parent.traceLow == span.traceLow) {
      out.id(Key.PARENT, parent.spanId, parent.traceLow);
      flags |= parent.flags & EventView.REMOTE_PARENT;
    }
    out.spanFlags(flags);
    if (!span.traceState.isEmpty()) {
      out.key(Key.TRACE_STATE).text(span.traceState);
    }
    if (settings.hold != null) {
      settings.hold.started(
          span,
          parent == null
              || parent.traceLow != span.traceLow
              || (flags & EventView.REMOTE_PARENT) != 0);
    }
    // The host may have taught the pipeline its service name while it started the span.
    out.endEvent(pipeline.settings().labels);
    dispatch(null);
  }

  static void finish(Logger logger, OpenSpan span, @Nullable Object[] pairs) {
    Recording recording = null;
    try {
      recording = POOL.acquire();
      recording.reset(logger);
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
    out.begin(EventView.FINISH);
    out.integer(Key.TIME, time);
    out.integer(Key.ELAPSED, span.elapsed(time));
    out.ids(span.traceHigh, span.traceLow, span.spanId);
    out.spanFlags(span.flags);
    int bare = out.size();
    span.writeChanges(out);
    pairs(pairs);
    boolean changed = out.size() > bare;
    if (settings.wantsThread) {
      out.key(Key.THREAD).text(threadName());
    }
    out.endEvent(settings.labels);
    span.leave();
    if (settings.hold != null) {
      settings.hold.finished(span, changed && isFailure(), span.elapsed(time));
    }
    span.host.finish(span, time, changed ? out : null);
    pipeline.write(out.array(), out.size(), null);
    if (settings.spanMetrics) {
      MetricEvents.spanDuration(pipeline, span.name(), span.elapsed(time), span);
    }
    release();
  }

  private boolean isFailure() {
    EventView finish = EventView.borrow();
    try {
      return finish.parse(out.array()).failed();
    } finally {
      finish.release();
    }
  }

  /**
   * Returns the earlier fields followed by the pairs, encoded. After an error, only the earlier.
   */
  static byte[] encode(Pipeline pipeline, byte[] earlier, @Nullable Object[] pairs) {
    Recording recording = null;
    try {
      recording = POOL.acquire();
      recording.reset(pipeline.secretKeys(), Limits.LABEL_BYTES);
      recording.add(earlier);
      recording.pairs(pairs);
      recording.out.flushCutMark();
      byte[] fields = recording.out.toArray();
      recording.release();
      return fields;
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      pipeline.dropped("only fields for with or set", e);
      return earlier;
    }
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

  private long now() {
    return settings.clock.now(frame == null ? null : frame.clock());
  }

  private void source() {
    add(binding.header);
    if (settings.wantsThread) {
      out.key(Key.THREAD)
          .text(origin == null || origin.thread() == null ? threadName() : origin.thread());
    }
    if (settings.wantsCaller) {
      if (origin == null) {
        CallSites.writeCaller(out, binding.skip);
      } else if (origin.boundary() != null) {
        CallSites.writeCallerOf(origin.boundary(), out);
      }
    }
  }

  @SuppressWarnings("deprecation") // The replacement of getId needs Java 19.
  private static String threadName() {
    Thread thread = Thread.currentThread();
    String name = thread.getName();
    return name.isEmpty() ? Long.toString(thread.getId()) : name;
  }

  private void send() {
    end();
    if (settings.logCounts != null && !held) {
      settings.logCounts.add(level);
    }
    Frame in = frame == null ? Frame.NONE : frame;
    if (isTakenByHold(in)) {
      free();
    } else {
      dispatch(in);
    }
  }

  /** An error first releases its trace, so that it comes after the logs that led up to it. */
  private boolean isTakenByHold(Frame in) {
    Hold hold = settings.hold;
    if (hold == null || !in.isValid()) {
      return held; // Its span or the hold ended after the filter's check.
    }
    if (level >= Level.ERROR.number()) {
      hold.release(in);
    }
    return held && hold.offer(out.array(), out.size(), in);
  }

  private void end() {
    Frame in = frame;
    if (in != null && in.isValid()) {
      out.ids(in.traceHigh, in.traceLow, in.spanId);
      out.flags(in.flags & 0xFF);
    }
    out.endEvent(settings.labels);
  }

  private void dispatch(@Nullable Frame forHost) {
    // Not the settings from the start of the call: a slow toString may have outlived their sinks.
    pipeline.write(out.array(), out.size(), forHost);
    free();
  }

  private void free() {
    frame = null;
    try {
      release();
    } catch (StackOverflowError e) {
      owner = 0; // The event is written, so it must not count as dropped.
    }
  }
}
