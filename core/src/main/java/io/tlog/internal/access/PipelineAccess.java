package io.tlog.internal.access;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.internal.config.AutomaticHost;
import io.tlog.internal.config.Libraries;
import io.tlog.internal.config.ProcessPipeline;
import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.hold.Hold;
import io.tlog.internal.pipeline.CallOrigin;
import io.tlog.internal.pipeline.LogCounts;
import io.tlog.internal.pipeline.Loggers;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Bytes;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The pipeline behind a logger, for a module that feeds it events or lends it a host. */
public final class PipelineAccess {
  /**
   * What a module says when this class is missing, as a format that takes the module's artifact.
   * The compiler copies a constant into its users, so it is there when this class is not.
   */
  public static final String CORE_IS_TOO_OLD =
      Libraries.MIXED + "tlog-core 0.1.0, %s 0.2.0 or later" + Libraries.FIX;

  private final Pipeline pipeline;
  private final Thresholds.Threshold threshold;

  public PipelineAccess(Logger logger) {
    pipeline = Loggers.pipeline(logger);
    threshold = Loggers.threshold(logger);
  }

  private PipelineAccess(Pipeline pipeline) {
    this.pipeline = pipeline;
    threshold = new Thresholds.Threshold();
  }

  /** Returns the process's pipeline, or null if nothing has used {@code Tlog} yet. */
  public static @Nullable PipelineAccess ofProcessIfStarted() {
    Pipeline process = ProcessPipeline.ifCreated();
    return process == null ? null : new PipelineAccess(process);
  }

  /**
   * Reports mixed versions of our jars, once. A module calls it at its entry points, and turns a
   * {@link NoClassDefFoundError} into {@link #CORE_IS_TOO_OLD}. Every later release must keep it.
   */
  public static void checkVersions() {
    Libraries.check();
  }

  /**
   * Whether such a call on this logger is switched off. It reads one field, and false is not a yes.
   */
  public boolean isOffForLibraries(int level) {
    return level < threshold.lowestForLibraries;
  }

  /** Whether a call through another logging API passes the level filter. */
  public static boolean libraryLogs(Logger logger, Level level) {
    return Loggers.libraryLogs(logger, level);
  }

  /** Begins a log of another API that has passed the filters. */
  public static EventBuilder libraryLog(Logger logger, Level level) {
    return Loggers.libraryLog(logger, level, null);
  }

  /**
   * Begins a log that has passed the filters, whose caller is the code that called a wrapper class.
   */
  public static EventBuilder throughWrapper(Logger logger, Level level, String wrapper) {
    return Loggers.libraryLog(logger, level, new CallOrigin(wrapper, null, 0));
  }

  /** Begins a log that has passed the filters, for a call that was made earlier. */
  public static EventBuilder replayed(Logger logger, Level level, String thread, long epochMillis) {
    return Loggers.libraryLog(logger, level, new CallOrigin(null, thread, epochMillis * 1_000_000));
  }

  /** Has every log carry the entries that the supplier returns on its thread. */
  public static void setDiagnosticContext(Supplier<Map<String, @Nullable String>> context) {
    Loggers.diagnosticContext = context;
  }

  /**
   * Ends a log with an SLF4J message that is filled from the first {@code count} arguments, with
   * secrets hidden.
   */
  public static void end(
      EventBuilder log, String pattern, @Nullable Object[] arguments, int count) {
    Loggers.end(log, pattern, arguments, count);
  }

  /** Whether this is the agent's copy of the library, writing where the application's copy does. */
  public static boolean sharesOutputWithApplication() {
    return ProcessPipeline.sharesOutputWithApplication();
  }

  /** Whether this is the agent's copy of the library. */
  public static boolean isInAgentExtension() {
    return ProcessPipeline.isInExtension();
  }

  /**
   * Tells the application's copy of the library to leave {@code java.util.logging} to the agent.
   */
  public static void agentWritesJul() {
    System.setProperty(ProcessPipeline.AGENT_WRITES_JUL, "true");
  }

  public Host host() {
    return pipeline.host();
  }

  /** Replaces the host in one step, by what the function returns for the present one. */
  public void changeHost(UnaryOperator<Host> change) {
    AutomaticHost.changeByCode(pipeline, change);
  }

  /** Offers the process's pipeline a host for TLOG_BRIDGE to install, until the result is run. */
  public Runnable offerHost(Supplier<Host> source) {
    return AutomaticHost.offer(pipeline, source);
  }

  /** Sets the labels that apply where the user has set none of the same name. */
  public void setHostLabels(Map<String, ?> labels) {
    pipeline.change(draft -> draft.labelSet = draft.labelSet.withHost(labels));
  }

  /** Returns the encoded labels, as the same array until the settings change. */
  public byte[] labels() {
    return pipeline.settings().labels;
  }

  public Predicate<String> secretKeys() {
    return pipeline.secretKeys();
  }

  /** Whether a log at this level, with no tags, passes the filters. */
  public boolean admits(String logger, int level) {
    return level >= levelOf(logger) && pipeline.admitsTags(List.of());
  }

  /** Returns the lowest level that a logger of this name writes. */
  public int levelOf(String logger) {
    return pipeline.levels.rules().levelOf(logger).orElse(levelWithoutRule());
  }

  public int levelWithoutRule() {
    return pipeline.levels.lowest();
  }

  /** Returns the levels that rules give, the defaults among them. The root's name is empty. */
  public Map<String, Integer> levelRules() {
    return pipeline.levels.rules().byName();
  }

  /** Replaces the rules that apply where the user's have none for the same name. */
  public void setDefaultLevels(Map<String, Integer> byName) {
    pipeline.levels.setDefaults(LevelRules.of(byName));
  }

  /** Removes the user's rule for this name, so that its default applies. */
  public void removeLevelRule(String name) {
    pipeline.levels.removeRule(name);
  }

  public Set<String> loggerNames() {
    return pipeline.levels.names();
  }

  /** Counts logs from now on, and returns the counts by level. Held logs are not among them. */
  public ToLongFunction<Level> countLogs() {
    pipeline.change(
        draft -> draft.logCounts = requireNonNullElseGet(draft.logCounts, LogCounts::new));
    LogCounts counts = requireNonNull(pipeline.settingsAsTheyAre().logCounts);
    return level -> counts.of(level.number());
  }

  /** Writes an event that the host already has to each sink. */
  public void write(Bytes event) {
    pipeline.write(event.array(), event.size(), null);
  }

  /** Records the duration of one of the host's spans, if span metrics are on. */
  public void spanDuration(String name, long nanos) {
    if (pipeline.settings().spanMetrics) {
      MetricEvents.spanDuration(pipeline, name, nanos, null);
    }
  }

  /** Whether logs are being held, so that the next three methods do anything. */
  public boolean isHolding() {
    return pipeline.settingsAsTheyAre().hold != null;
  }

  /** Tells the hold of a span that the host started. */
  public void hostSpanStarted(Frame span, boolean localRoot) {
    Hold hold = pipeline.settingsAsTheyAre().hold;
    if (hold != null) {
      hold.started(span, localRoot);
    }
  }

  public void hostSpanEnded(Frame span, boolean failed, long elapsedNanos) {
    Hold hold = pipeline.settingsAsTheyAre().hold;
    if (hold != null) {
      hold.finished(span, failed, elapsedNanos);
    }
  }

  public void releaseHeld(Frame frame) {
    pipeline.hold.release(frame);
  }

  /** Counts and reports an event that reached no sink. */
  public void dropped(String cause) {
    pipeline.dropped(cause);
  }

  /** Flushes the sinks but not the host, which is the one that asks. */
  public boolean flushSinks() {
    return pipeline.flushSinks(Waits.FLUSH_TIMEOUT);
  }
}
