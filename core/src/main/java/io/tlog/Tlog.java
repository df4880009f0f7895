package io.tlog;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.config.Destinations;
import io.tlog.internal.config.ProcessPipeline;
import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.LabelSet;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The process's logger, and its configuration.
 *
 * <pre>{@code
 * static final Logger log = Tlog.logger(Checkout.class);
 *
 * try (Span span = log.start("checkout", "cart", id)) {
 *   span.info("validated", "items", items);
 * }
 * }</pre>
 *
 * <p>The calls that configure throw on a mistake and then change nothing. Those that record repeat
 * {@link Logger}'s, and never throw.
 */
public final class Tlog {
  private static final Pipeline PIPELINE = ProcessPipeline.create();
  private static final Logger ROOT = new Logger(PIPELINE, Binding.root(PIPELINE));

  static {
    Recording.prepare();
  }

  private Tlog() {}

  /** Returns the logger that has no name. Like all of these, it follows later configuration. */
  public static Logger logger() {
    return ROOT;
  }

  /** Returns a logger named after the class. */
  public static Logger logger(Class<?> type) {
    return logger(type.getName());
  }

  /** Returns a logger with this name. */
  public static Logger logger(String name) {
    return ROOT.named(name);
  }

  /** Begins a logger that is independent of the process's configuration. */
  public static LoggerBuilder builder() {
    return new LoggerBuilder();
  }

  /**
   * Replaces the destinations, written as in {@code TLOG_OUTPUT}. One whose text is unchanged stays
   * open.
   *
   * @throws IllegalArgumentException if a destination has a mistake or cannot be opened
   */
  public static void configure(String destinations) {
    Destinations.configure(PIPELINE, destinations, List.of());
  }

  /** Like {@link #configure(String)}, and adds sinks. The text may then be empty. */
  public static void configure(String destinations, Sink... sinks) {
    Destinations.configure(PIPELINE, destinations, List.of(sinks));
  }

  /**
   * Adds a sink beside the present destinations. It stays when {@link #configure} replaces those.
   * Closing the result, or {@link #shutdown}, removes the sink, and then flushes and closes it.
   */
  public static AutoCloseable addSink(Sink sink) {
    return PIPELINE.outputs.add(requireNonNull(sink, "sink"));
  }

  /** Selects topics, as in {@code sql,com.shop.pay.*,!Gateway.poll}. */
  public static void setVerbosity(String rules) {
    PIPELINE.setVerbosity(Verbosity.parse(rules));
  }

  /** Returns the verbosity rules in force. */
  public static String verbosity() {
    return PIPELINE.verbosity.toString();
  }

  /**
   * Sets the lowest level for each logger, as in {@code info,org.apache.kafka=warn,com.shop=debug}.
   * A bare level is the root's, a name covers the loggers below it, and the longest name wins. It
   * applies to SLF4J and the JDK's loggers too. Empty text removes all rules.
   */
  public static void setLevels(String rules) {
    PIPELINE.levels.setRules(LevelRules.parse(rules));
  }

  /**
   * Holds the logs in spans that the levels would drop, and writes them only if their trace goes
   * wrong, as in {@code com.shop=debug,slow:2s}. The rules are those of {@link #setLevels}. {@code
   * slow:} also releases a trace that has been open so long; {@code trace:} and {@code total:}
   * limit the memory. Empty text discards what is held, and holds no more.
   */
  public static void setHold(String rules) {
    PIPELINE.hold.set(rules);
  }

  /**
   * Writes the held logs of the current trace, and for ten seconds its further ones. Outside a span
   * it does nothing.
   */
  public static void releaseHeld() {
    PIPELINE.hold.release(PIPELINE.host().current());
  }

  /** Drops logs below this level, for loggers that no rule of {@link #setLevels} covers. */
  public static void setLevel(Level lowest) {
    PIPELINE.levels.setLowest(lowest.number());
  }

  /** Selects logs by their tags, as {@code LOG_TAGS} does. Empty text admits all. */
  public static void setTagFilter(String filter) {
    PIPELINE.setTagFilter(TagFilter.parse(filter));
  }

  /** Sets the labels that each event carries, beside those of {@code TLOG_LABELS}. */
  public static void setLabels(Object... pairs) {
    setLabels(LabelSet.toMap(pairs));
  }

  /** Like {@link #setLabels(Object...)}; see {@link Labels#parse}. */
  public static void setLabels(Map<String, ?> labels) {
    PIPELINE.change(draft -> draft.labelSet = draft.labelSet.withCode(labels));
  }

  /**
   * Replaces the names, in any case, of the keys whose values are hidden. If a name starts with
   * {@code +}, they are added to the default names.
   */
  public static void setSecretKeys(String... names) {
    PIPELINE.change(draft -> draft.hiding = draft.hiding.withSecretKeys(List.of(names)));
  }

  /**
   * Sets the kinds of value that are hidden wherever they stand in a text, as in {@code
   * email,card,token,url}. Empty text sets none.
   */
  public static void setMask(String kinds) {
    PIPELINE.change(draft -> draft.hiding = draft.hiding.withMasks(Text.split(kinds, ',')));
  }

  /**
   * Sets a regular expression whose matches are hidden like those of {@link #setMask}. Empty text
   * removes it.
   */
  public static void setMaskPattern(String regex) {
    PIPELINE.change(draft -> draft.hiding = draft.hiding.withPattern(regex));
  }

  /** Sets where trace and span ids come from. A span id is the first half of an id. */
  public static void setIdSource(Supplier<Id> source) {
    requireNonNull(source, "source");
    PIPELINE.change(draft -> draft.idSource = source);
  }

  /** Sets whether each finish also gives a value of the summary {@code tlog_span_duration_ms}. */
  public static void setSpanMetrics(boolean on) {
    PIPELINE.change(draft -> draft.spanMetrics = on);
  }

  /** Waits up to ten seconds for all that was recorded to be delivered; returns whether it was. */
  public static boolean flush() {
    return flush(Waits.FLUSH_TIMEOUT);
  }

  /** Like {@link #flush()}, with another bound. */
  public static boolean flush(Duration timeout) {
    return PIPELINE.flush(timeout);
  }

  /**
   * Returns {@code dropped}, the events that a sink failed to take, and the sinks' own counters.
   */
  public static Map<String, Long> counters() {
    return PIPELINE.counters();
  }

  /**
   * Flushes and closes the destinations, and ends the library's threads. Later events go to
   * standard error. It is for a container that unloads the application: an exit flushes by itself.
   */
  public static void shutdown() {
    ProcessPipeline.shutdown(PIPELINE);
  }

  /** Returns the span that is current on this thread, or one that is off. */
  public static Span currentSpan() {
    Frame frame = PIPELINE.host().current();
    return frame == null || !frame.isValid()
        ? Logger.Off.SPAN
        : new Span(PIPELINE, ROOT.binding, frame);
  }

  /** Returns a task that runs in the span that is current now, and leaves its thread as it was. */
  public static Runnable wrap(Runnable task) {
    return Carrier.capture(PIPELINE).wrap(task);
  }

  /** Like {@link #wrap(Runnable)}. */
  public static <T extends @Nullable Object> Callable<T> wrap(Callable<T> task) {
    Carrier carrier = Carrier.capture(PIPELINE);
    return () -> carrier.call(task::call);
  }

  /** Returns an executor that wraps each task when it is handed in. */
  public static Executor wrap(Executor executor) {
    return task -> executor.execute(wrap(task));
  }

  /** Like {@link #wrap(Executor)}. */
  public static ExecutorService wrap(ExecutorService executor) {
    return new CarryingExecutor(executor, PIPELINE);
  }

  /** Like {@link #wrap(Runnable)}, for {@link CompletableFuture#supplyAsync}. */
  public static <T extends @Nullable Object> Supplier<T> wrapSupplier(Supplier<T> task) {
    Carrier carrier = Carrier.capture(PIPELINE);
    return () -> carrier.call(task::get);
  }

  /** Like {@link #wrap(Runnable)}, for {@link CompletableFuture#thenApply}. */
  public static <T extends @Nullable Object, R extends @Nullable Object>
      Function<T, R> wrapFunction(Function<T, R> task) {
    Carrier carrier = Carrier.capture(PIPELINE);
    return value -> carrier.call(() -> task.apply(value));
  }

  /** See {@link Logger#printf}. */
  public static void printf(String format, @Nullable Object... arguments) {
    ROOT.printf(format, arguments);
  }

  /** See {@link Logger#printw}. */
  public static void printw(String message, @Nullable Object... pairs) {
    ROOT.printw(message, pairs);
  }

  /** See {@link Logger#trace}. */
  public static void trace(String message, @Nullable Object... pairs) {
    ROOT.trace(message, pairs);
  }

  /** See {@link Logger#debug}. */
  public static void debug(String message, @Nullable Object... pairs) {
    ROOT.debug(message, pairs);
  }

  /** See {@link Logger#info}. */
  public static void info(String message, @Nullable Object... pairs) {
    ROOT.info(message, pairs);
  }

  /** See {@link Logger#warn}. */
  public static void warn(String message, @Nullable Object... pairs) {
    ROOT.warn(message, pairs);
  }

  /** See {@link Logger#error}. */
  public static void error(String message, @Nullable Object... pairs) {
    ROOT.error(message, pairs);
  }

  /** See {@link Logger#fatal}. */
  public static void fatal(String message, @Nullable Object... pairs) {
    ROOT.fatal(message, pairs);
  }

  /** See {@link Logger#event}. */
  public static void event(@Nullable Object... pairs) {
    ROOT.event(pairs);
  }

  /** See {@link Logger#at}. */
  public static EventBuilder at(Level level) {
    return ROOT.at(level);
  }

  /** See {@link Logger#with}. */
  public static Logger with(@Nullable Object... pairs) {
    return ROOT.with(pairs);
  }

  /** See {@link Logger#tags}. */
  public static Logger tags(String... tags) {
    return ROOT.tags(tags);
  }

  /** See {@link Logger#json}. */
  public static Logger json() {
    return ROOT.json();
  }

  /** See {@link Logger#v}. */
  public static Logger v(String topics) {
    return ROOT.v(topics);
  }

  /** See {@link Logger#enabled(String)}. */
  public static boolean enabled(String topics) {
    return ROOT.enabled(topics);
  }

  /** See {@link Logger#start}. */
  public static Span start(String name, @Nullable Object... pairs) {
    return ROOT.start(name, pairs);
  }

  /** See {@link Logger#spawn}. */
  public static Span spawn(String name, @Nullable Object... pairs) {
    return ROOT.spawn(name, pairs);
  }

  /** See {@link Logger#span}. */
  public static SpanBuilder span(String name) {
    return ROOT.span(name);
  }

  /** See {@link Logger#run}. */
  public static <E extends Throwable> void run(
      String name, Span.Action<E> work, @Nullable Object... pairs) throws E {
    ROOT.run(name, work, pairs);
  }

  /** See {@link Logger#call}. */
  public static <T extends @Nullable Object, E extends Throwable> T call(
      String name, Span.Call<T, E> work, @Nullable Object... pairs) throws E {
    return ROOT.call(name, work, pairs);
  }

  /** See {@link Logger#counter}. */
  public static Metric counter(String name, String help) {
    return ROOT.counter(name, help);
  }

  /** See {@link Logger#upDownCounter}. */
  public static Metric upDownCounter(String name, String help) {
    return ROOT.upDownCounter(name, help);
  }

  /** See {@link Logger#gauge}. */
  public static Metric gauge(String name, String help) {
    return ROOT.gauge(name, help);
  }

  /** See {@link Logger#summary}. */
  public static Metric summary(String name, String help) {
    return ROOT.summary(name, help);
  }
}
