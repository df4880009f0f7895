package io.tlog.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.internal.filter.Thresholds;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Gives other packages and modules what {@link Logger} does not publish. */
public final class Loggers {
  private static volatile @Nullable Function<Logger, Pipeline> pipelineOf;
  private static volatile @Nullable Function<Logger, Thresholds.Threshold> thresholdOf;
  private static volatile @Nullable BiFunction<Logger, String, Logger> withOrigin;

  private static volatile @Nullable OriginLog buildWithOrigin;
  private static volatile @Nullable PatternLog endWithPattern;

  /**
   * The present thread's diagnostic context, once SLF4J has one. It belongs to the process, like
   * SLF4J.
   */
  public static volatile @Nullable Supplier<Map<String, @Nullable String>> diagnosticContext;

  /** Begins a log that has passed the filters. */
  public interface OriginLog {
    EventBuilder begin(Logger logger, int level, @Nullable CallOrigin origin, boolean held);
  }

  /** Ends a log with a message that is filled from the first {@code count} arguments. */
  public interface PatternLog {
    void end(EventBuilder log, String pattern, @Nullable Object[] arguments, int count);
  }

  private Loggers() {}

  /** Called once, as {@link Logger} is initialised. */
  public static void open(
      Function<Logger, Pipeline> pipelines,
      Function<Logger, Thresholds.Threshold> thresholds,
      BiFunction<Logger, String, Logger> origins,
      OriginLog logs,
      PatternLog patterns) {
    endWithPattern = patterns;
    buildWithOrigin = logs;
    pipelineOf = pipelines;
    thresholdOf = thresholds;
    withOrigin = origins;
  }

  public static Pipeline pipeline(Logger logger) {
    return requireNonNull(pipelineOf).apply(logger);
  }

  public static Thresholds.Threshold threshold(Logger logger) {
    return requireNonNull(thresholdOf).apply(logger);
  }

  public static void end(
      EventBuilder log, String pattern, @Nullable Object[] arguments, int count) {
    requireNonNull(endWithPattern).end(log, pattern, arguments, count);
  }

  /** Begins a log of another API that {@link #libraryLogs} and the tag filter have admitted. */
  public static EventBuilder libraryLog(Logger logger, Level level, @Nullable CallOrigin origin) {
    Thresholds.Threshold threshold = threshold(logger);
    return requireNonNull(buildWithOrigin)
        .begin(
            logger,
            level.number(),
            origin,
            level.number() >= threshold.held && !libraryWrites(logger, level, threshold));
  }

  /** Returns a logger whose events say which other logging API they came through. */
  public static Logger withOrigin(Logger logger, String origin) {
    return requireNonNull(withOrigin).apply(logger, origin);
  }

  /**
   * Whether another logging API's call passes the level filter, to be written or held. Libraries
   * are loud below info, so there, unless a rule covers the logger, the verbosity must also select
   * the topic debug or trace. Tags are left to the call itself, which may add some.
   */
  public static boolean libraryLogs(Logger logger, Level level) {
    Thresholds.Threshold threshold = threshold(logger);
    return level.number() >= threshold.lowestForLibraries
        && (libraryWrites(logger, level, threshold)
            || (level.number() >= threshold.held && pipeline(logger).isInSpan()));
  }

  private static boolean libraryWrites(Logger logger, Level level, Thresholds.Threshold threshold) {
    return level.number() >= threshold.writtenForLibraries
        && (level.number() >= 0
            || threshold.hasRule
            || logger.enabled(level == Level.DEBUG ? "debug,trace" : "trace"));
  }
}
