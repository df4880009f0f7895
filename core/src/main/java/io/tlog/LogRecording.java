package io.tlog;

import io.tlog.internal.hold.Hold;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.seam.CallOrigin;
import io.tlog.internal.seam.LoggerInternals;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Passage;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Records what stands alone: a log, a raw event, or a metric's value. */
final class LogRecording extends Recording implements BiConsumer<String, @Nullable String> {
  private static final Pool<LogRecording> POOL =
      new Pool<>() {
        @Override
        protected LogRecording create() {
          return new LogRecording();
        }
      };

  private final EventBuilder builder = new EventBuilder(this);

  /** The span that the event is in. */
  private @Nullable Frame frame;

  /** Set if the log came through an API that knows more of its origin than the stack does. */
  private @Nullable CallOrigin origin;

  private int level;

  /** Whether the levels would drop the log, so that it is for the hold. */
  private boolean held;

  /** Whether a built log has been counted among the repeats. */
  private boolean counted;

  private static boolean isWanted(Logger logger, Settings now, int level) {
    return logger.binding.routes(now).logs(level).length > 0 || now.watchesLogs;
  }

  /** Records one of the rarer kinds of event. The others repeat this, to allocate no lambda. */
  private static void record(Logger logger, boolean isLog, Consumer<LogRecording> event) {
    LogRecording recording = null;
    try {
      Settings now = logger.pipeline.settings();
      if (!isLog || isWanted(logger, now, 0)) {
        recording = POOL.acquire();
        recording.reset(logger, now);
        event.accept(recording);
      }
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
    }
  }

  static void log(Logger logger, int level, @Nullable String message, @Nullable Object[] pairs) {
    LogRecording recording = null;
    try {
      Settings now = logger.pipeline.settings();
      if (isWanted(logger, now, level) && !logger.suppresses(level, message)) {
        recording = POOL.acquire();
        recording.reset(logger, now);
        recording.begin(logger, level, null, logger.holds(level));
        recording.end(recording.arguments(message, pairs));
      }
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
    }
  }

  /** A front end knows the pattern beforehand, and has counted the log among the repeats. */
  static EventBuilder build(
      Logger logger, int level, @Nullable CallOrigin origin, boolean held, boolean counted) {
    LogRecording recording = null;
    try {
      Settings now = logger.pipeline.settings();
      if (!held && !isWanted(logger, now, level)) {
        return EventBuilder.OFF;
      }
      recording = POOL.acquire();
      recording.reset(logger, now);
      recording.begin(logger, level, origin, held);
      recording.counted = counted;
      if (counted) {
        recording.out.notePassage(Passage.OTHER_API | (origin == null ? 0 : origin.passage()));
      }
      return recording.builder;
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      logger.pipeline.dropped(WHILE_RECORDING, e);
      return EventBuilder.OFF;
    }
  }

  /** Ends a builder's chain. The message is a pattern if there are arguments. */
  void endBuilt(@Nullable String message, @Nullable Object @Nullable [] arguments, int count) {
    Pipeline target = pipeline;
    try {
      rethrowFailure();
      if (!counted && !held && pipeline.repeats.suppresses(binding, level, message, frame)) {
        frame = null;
        free();
      } else if (message != null && arguments != null) {
        stamp(); // First, because an argument's toString may be slow, or may log.
        message(message, arguments, count);
        source(origin);
        send();
      } else {
        end(message);
      }
    } catch (Throwable e) {
      owner = 0;
      target.dropped(WHILE_RECORDING, e);
    }
  }

  static void printf(Logger logger, String format, @Nullable Object[] arguments) {
    record(
        logger,
        true,
        event -> {
          if (logger.suppresses(0, format)) {
            event.free();
            return;
          }
          event.begin(logger, 0, null, logger.holds(0));
          event.end(event.format(format, arguments));
        });
  }

  static void raw(Logger logger, @Nullable Object[] pairs) {
    record(
        logger,
        true,
        event -> {
          event.begin(logger, 0, null, logger.holds(0));
          event.pairs(pairs);
          event.out.addFields(logger.binding.header);
          event.send();
        });
  }

  static void observe(Logger logger, EncodedPairs head, double value, @Nullable Object[] pairs) {
    record(
        logger,
        false,
        event -> {
          event.locate(logger);
          MetricEvents.begin(event.out, head, value, event.now());
          event.out.addFields(logger.binding.fields);
          event.pairs(pairs);
          event.out.addFields(logger.binding.header);
          EventView record = event.close();
          Settings now = event.latestSettings();
          logger.pipeline.deliver(now, logger.binding.routes(now).values, record, null);
          event.frame = null;
          event.free();
        });
  }

  /**
   * Returns the earlier fields followed by the pairs, encoded. After an error, only the earlier.
   */
  static EncodedPairs encode(Pipeline pipeline, EncodedPairs earlier, @Nullable Object[] pairs) {
    LogRecording recording = null;
    try {
      recording = POOL.acquire();
      recording.reset(pipeline.hiding(), Limits.LABEL_BYTES);
      recording.out.addFields(earlier);
      recording.pairs(pairs);
      EncodedPairs fields = recording.out.toPairs();
      recording.free();
      return fields;
    } catch (Throwable e) {
      if (recording != null) {
        recording.owner = 0;
      }
      pipeline.dropped("only fields for with or set", e);
      return earlier;
    }
  }

  private void begin(Logger logger, int level, @Nullable CallOrigin told, boolean held) {
    this.level = level;
    this.held = held;
    if (origin != null || told != null) {
      origin = told;
    }
    if (level < 0 && binding.isOfTransport) {
      reset(settings.hiding.withOwnCredentials(), settings.labels.bytes.length);
    }
    out.beginLog(level);
    Frame in = told != null && told.peer() != null ? enter(told.peer().frame()) : locate(logger);
    if (in != null) {
      out.addFields(in.inherited());
    }
    Map<String, @Nullable String> context = contextOf(told);
    if (context != null) {
      int first = out.fieldCount();
      context.forEach(this);
      out.noteContextFrom(first);
    }
    out.addFields(binding.fields);
  }

  private static @Nullable Map<String, @Nullable String> contextOf(@Nullable CallOrigin told) {
    if (told != null && told.peer() != null) {
      return told.peer().context();
    }
    Supplier<Map<String, @Nullable String>> ofThread = LoggerInternals.diagnosticContext();
    return ofThread != null && (told == null || told.thread() == null) ? ofThread.get() : null;
  }

  /** Takes an entry of the MDC. */
  @Override
  public void accept(String key, @Nullable String value) {
    put(key, value);
  }

  private @Nullable Frame locate(Logger logger) {
    Frame own = logger.frame();
    return enter(own != null ? own : settings.host.current());
  }

  private @Nullable Frame enter(@Nullable Frame found) {
    if (frame != found) {
      frame = found;
    }
    return found;
  }

  private long now() {
    return settings.clock.now(frame == null ? null : frame.clock());
  }

  private void stamp() {
    out.integer(Key.TIME, origin == null || origin.epochNanos() == 0 ? now() : origin.epochNanos());
  }

  private void end(@Nullable String message) {
    stamp();
    if (message != null) {
      message(message);
    }
    source(origin);
    send();
  }

  private EventView close() {
    Frame in = frame;
    if (in != null && in.isValid()) {
      out.ids(in.traceHigh, in.traceLow, in.spanId);
      out.flags(in.flags & 0xFF);
    }
    return out.endEvent(settings.labels);
  }

  private void send() {
    EventView record = close();
    if (settings.logCounts != null && !held) {
      settings.logCounts.add(level);
    }
    Frame in = frame == null ? Frame.NONE : frame;
    if (!isTakenByHold(record, in)) {
      Settings now = latestSettings();
      if (held && record.came(Passage.PEER)) {
        pipeline.hold.write(record, in);
      } else if (now.leavesLogsToHost || record.came(Passage.TAKEN_BY_HOST)) {
        pipeline.router.write(record, in);
      } else {
        pipeline.deliver(now, binding.routes(now).logs(level), record, in);
      }
    }
    frame = null;
    free();
  }

  /** An error first releases its trace, so that it comes after the logs that led up to it. */
  private boolean isTakenByHold(EventView record, Frame in) {
    Hold hold = settings.hold;
    if (hold == null || !in.isValid()) {
      return held; // Its span or the hold ended after the filter's check.
    }
    if (level >= Level.ERROR.number()) {
      hold.release(in);
    }
    if (!held) {
      return false;
    }
    out.addLittleEndian(record.notes(), Integer.BYTES);
    return hold.offer(out.array(), out.size(), in);
  }
}
