package io.tlog.internal.seam;

import io.tlog.EventBuilder;
import io.tlog.Logger;
import io.tlog.internal.encode.ValueWriter;
import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.support.TransportLoggers;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One logger, as another logging API such as SLF4J feeds it. */
public final class LoggingFrontEnd {
  private final Logger logger;
  private final Pipeline pipeline;
  private final Binding binding;
  private final Thresholds.Threshold threshold;

  public LoggingFrontEnd(Logger logger) {
    this.logger = logger;
    pipeline = LoggerInternals.get().pipeline(logger);
    binding = LoggerInternals.get().binding(logger);
    threshold = binding.threshold;
  }

  /** Has every log carry the entries that the supplier returns on its thread. */
  public static void setDiagnosticContext(Supplier<Map<String, @Nullable String>> context) {
    LoggerInternals.diagnosticContext = context;
  }

  /** Returns a front end whose events say which logging API they came through. */
  public LoggingFrontEnd withOrigin(String origin) {
    return new LoggingFrontEnd(LoggerInternals.get().bind(logger, binding.withOrigin(origin)));
  }

  LoggingFrontEnd withTags(String[] tags) {
    return new LoggingFrontEnd(logger.tags(tags));
  }

  /**
   * Whether a call passes the level filter, to be written or held. Libraries are loud below info,
   * so there, unless a rule covers the logger, the verbosity must also select the topic debug or
   * trace. Tags are left to {@link #admitsTags}, since the call may add some.
   */
  public boolean isEnabled(int level) {
    return level >= threshold.lowestForLibraries
        && (isWritten(level) || (isHoldable(level) && pipeline.isInSpan()))
        && (level >= 0 || !isAboutOwnExport());
  }

  /**
   * Whoever sets the root to debug wants to see the application, and not each frame that tlog
   * sends.
   */
  private boolean isAboutOwnExport() {
    return threshold.isUnnamedTransport
        && Thread.currentThread() instanceof TransportLoggers.OwnThread;
  }

  public boolean isWritten(int level) {
    return level >= threshold.writtenForLibraries
        && (level >= 0
            || threshold.hasRule
            || logger.enabled(level == -1 ? "debug,trace" : "trace"));
  }

  /** Whether the hold would take a log that is not written, if it is in a span. */
  public boolean isHoldable(int level) {
    return threshold.isHoldable(level);
  }

  public boolean admitsTags() {
    return pipeline.admitsTags(binding.tags);
  }

  /**
   * Counts a log that has passed both filters among the repeats, and returns whether it is left
   * out.
   */
  public boolean suppresses(int level, @Nullable String pattern) {
    return pipeline.repeats.isOn()
        && (level < threshold.held || isWritten(level))
        && pipeline.repeats.suppresses(binding, level, pattern, null);
  }

  /** Begins a log that has passed the filters, and is not suppressed. */
  public EventBuilder begin(int level, @Nullable CallOrigin origin) {
    boolean held =
        (origin != null && origin.peer() != null)
            ? origin.peer().held()
            : (isHoldable(level) && !isWritten(level));
    return LoggerInternals.get().begin(logger, level, origin, held);
  }

  /** Ends a log with an SLF4J message that is filled from the first {@code count} arguments. */
  public void end(EventBuilder log, String pattern, @Nullable Object[] arguments, int count) {
    LoggerInternals.get().end(log, pattern, arguments, count);
  }

  /**
   * Returns a field's value that is written by the API's own rules.
   *
   * @param standIn is asked about each object in it that is no scalar, exception or {@code
   *     Loggable}, and returns what to write in its place, or the object to have it taken apart
   */
  static Object foreign(Object value, Function<Object, @Nullable Object> standIn) {
    return new ValueWriter.Foreign(value, standIn);
  }

  public Hiding hiding() {
    return pipeline.hiding();
  }

  /** Counts and reports a log that reached no sink. */
  public void dropped(String cause) {
    pipeline.dropped(cause);
  }
}
