package io.tlog;

import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.filter.Topics;
import io.tlog.internal.metric.MetricType;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.seam.CallOrigin;
import io.tlog.internal.seam.LoggerInternals;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Libraries;
import org.jspecify.annotations.Nullable;

/**
 * Records logs, and starts spans and metrics. A logger is immutable and safe to share.
 *
 * <p>{@code pairs} are keys and values in turn. A value may be of any type, and is read during the
 * call. A {@link Throwable} in a key's place is written under {@code err}. If the message has a
 * {@code {}} for each argument, they are not pairs, and fill it as in SLF4J. No call that records
 * ever throws: a mistake shows in the event instead.
 */
public sealed class Logger permits Span, RootLogger {
  static {
    Libraries.check();
    LoggerInternals.install(new Internals());
  }

  final Pipeline pipeline;
  final Binding binding;

  /** Copies of the binding's fields, which save each check a load. */
  private final Topics topics;

  private final Thresholds.Threshold threshold;

  Logger(Pipeline pipeline, Binding binding) {
    this.pipeline = pipeline;
    this.binding = binding;
    topics = binding.topics;
    threshold = binding.threshold;
  }

  /** Logs at info, formatted as by {@link String#format}. */
  public final void printf(String format, @Nullable Object... arguments) {
    if (admits(0)) {
      LogRecording.printf(this, format, arguments);
    }
  }

  /** Logs at info. */
  public final void printw(String message, @Nullable Object... pairs) {
    log(0, message, pairs);
  }

  /** Logs at trace. */
  public final void trace(String message, @Nullable Object... pairs) {
    log(-2, message, pairs);
  }

  /** Logs at debug. */
  public final void debug(String message, @Nullable Object... pairs) {
    log(-1, message, pairs);
  }

  /** Logs at info. */
  public final void info(String message, @Nullable Object... pairs) {
    log(0, message, pairs);
  }

  /** Logs at warn. */
  public final void warn(String message, @Nullable Object... pairs) {
    log(1, message, pairs);
  }

  /** Logs at error. */
  public final void error(String message, @Nullable Object... pairs) {
    log(2, message, pairs);
  }

  /** Logs at fatal. It does not exit. */
  public final void fatal(String message, @Nullable Object... pairs) {
    log(3, message, pairs);
  }

  /** Writes a raw event: the pairs, the span's ids and the labels, with no time and no message. */
  public final void event(@Nullable Object... pairs) {
    if (admits(0)) {
      LogRecording.raw(this, pairs);
    }
  }

  /** Begins a log whose fields are typed, and which allocates nothing. */
  public final EventBuilder at(Level level) {
    int number = level == null ? 0 : level.number();
    return admits(number)
        ? LogRecording.build(this, number, null, holds(number), false)
        : EventBuilder.OFF;
  }

  /** Returns a logger that adds these fields, as they are now, to each of its events. */
  public Logger with(@Nullable Object... pairs) {
    return isOff()
        ? this
        : bind(binding.withFields(LogRecording.encode(pipeline, binding.fields, pairs)));
  }

  /** Returns a logger whose events also have these tags, which {@code LOG_TAGS} selects by. */
  public Logger tags(String... tags) {
    return isOff() ? this : bind(binding.withTags(tags));
  }

  /** Returns a logger whose events the console prints as JSON. */
  public Logger json() {
    return isOff() ? this : bind(binding.asJson());
  }

  /** Returns a logger with another name, which verbosity rules take as its package and class. */
  public Logger named(String name) {
    return isOff() ? this : bind(binding.withName(name));
  }

  /** Returns a logger for a wrapper to use: its caller is this many frames further up. */
  public Logger skipCallers(int frames) {
    return isOff() ? this : bind(binding.withSkip(frames));
  }

  /** Returns this logger if one of the comma-separated topics is on, and else one that is off. */
  public Logger v(String topics) {
    return enabled(topics) ? this : Off.SPAN;
  }

  /** Whether the verbosity selects one of the comma-separated topics here. */
  public final boolean enabled(String topics) {
    return this.topics.isOn(pipeline.verbosity, topics, binding.skip);
  }

  /**
   * Whether a log at this level would pass the level and tag filters here, to be written or held.
   */
  public final boolean enabled(Level level) {
    return admits(level == null ? 0 : level.number());
  }

  /** Returns this logger, or the other if this one is off. */
  public final Logger or(Logger other) {
    return isOff() && other != null ? other : this;
  }

  /**
   * Starts a span, which is current on this thread until it finishes. Its parent is the current
   * span; failing that, this logger if it is a span; failing that, it begins a trace.
   */
  public final Span start(String name, @Nullable Object... pairs) {
    return span(name).pairs(pairs).start();
  }

  /** Like {@link #start}, but a span that spawns is the parent whatever is current. */
  public final Span spawn(String name, @Nullable Object... pairs) {
    return span(name).childOf(frame()).pairs(pairs).start();
  }

  /** Begins a span with typed fields, a kind, links, or a parent in another process. */
  public final SpanBuilder span(String name) {
    return isOff() ? SpanBuilder.OFF : SpanRecording.build(this, name);
  }

  /** Runs the work in a new span, as {@link #spawn} starts it. What it throws fails the span. */
  public final <E extends Throwable> void run(
      String name, Span.Action<E> work, @Nullable Object... pairs) throws E {
    try (Span span = spawn(name, pairs)) {
      try {
        work.run(span);
      } catch (Throwable e) {
        span.finish("err", e);
        throw e;
      }
    }
  }

  /** Like {@link #run}, for work that has a result. */
  public final <T extends @Nullable Object, E extends Throwable> T call(
      String name, Span.Call<T, E> work, @Nullable Object... pairs) throws E {
    try (Span span = spawn(name, pairs)) {
      try {
        return work.call(span);
      } catch (Throwable e) {
        span.finish("err", e);
        throw e;
      }
    }
  }

  /** Returns a metric whose values add up. They must not be negative. */
  public final Metric counter(String name, String help) {
    return new Metric(this, name, MetricType.COUNTER, help);
  }

  /**
   * Returns a metric whose values add up and may be negative, such as changes in a queue's length.
   */
  public final Metric upDownCounter(String name, String help) {
    return new Metric(this, name, MetricType.UP_DOWN_COUNTER, help);
  }

  /** Returns a metric whose last value counts. */
  public final Metric gauge(String name, String help) {
    return new Metric(this, name, MetricType.GAUGE, help);
  }

  /** Returns a metric whose values make a histogram. They must not be negative. */
  public final Metric summary(String name, String help) {
    return new Metric(this, name, MetricType.SUMMARY, help);
  }

  Logger bind(Binding other) {
    return new Logger(pipeline, other);
  }

  /** Returns the span that this logger stands for, if it is one. */
  @Nullable Frame frame() {
    return null;
  }

  final boolean isOff() {
    return pipeline == Pipeline.OFF;
  }

  private boolean admits(int level) {
    // The first test lets the compiler drop all of v("off").printw(…).
    return this != Off.SPAN
        && level >= threshold.lowest
        && pipeline.admitsTags(binding.tags)
        && (!holds(level) || (threshold.isHoldable(level) && isInSpan()));
  }

  /** Whether a log that the filters admit is to be held, and not written. */
  final boolean holds(int level) {
    return level < threshold.written;
  }

  /** Counts a log among the repeats, unless it is only held. */
  final boolean suppresses(int level, @Nullable String pattern) {
    return !holds(level) && pipeline.repeats.suppresses(binding, level, pattern, frame());
  }

  private boolean isInSpan() {
    Frame own = frame();
    return own != null ? own.isValid() : pipeline.isInSpan();
  }

  private void log(int level, String message, @Nullable Object[] pairs) {
    if (admits(level)) {
      LogRecording.log(this, level, message, pairs);
    }
  }

  /** Holds the span that is off apart, so that {@code Logger} does not initialise a subclass. */
  static final class Off {
    static final Span SPAN = new Span(Pipeline.OFF, Binding.root(Pipeline.OFF), Frame.NONE);

    private Off() {}
  }

  private static final class Internals extends LoggerInternals {
    @Override
    protected Pipeline pipeline(Logger logger) {
      return logger.pipeline;
    }

    @Override
    protected Binding binding(Logger logger) {
      return logger.binding;
    }

    @Override
    protected Logger bind(Logger logger, Binding binding) {
      return logger.bind(binding);
    }

    @Override
    protected EventBuilder begin(
        Logger logger, int level, @Nullable CallOrigin origin, boolean held) {
      return LogRecording.build(logger, level, origin, held, true);
    }

    @Override
    protected void skipIfRoot(SpanBuilder span) {
      span.skipIfRoot();
    }

    @Override
    protected void end(EventBuilder log, String pattern, @Nullable Object[] arguments, int count) {
      log.log(pattern, arguments, count);
    }
  }
}
