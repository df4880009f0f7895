package io.tlog.slf4j.internal;

import static java.util.Objects.requireNonNullElse;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.access.PipelineAccess;
import io.tlog.internal.support.Notices;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.KeyValuePair;
import org.slf4j.event.LoggingEvent;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.spi.LocationAwareLogger;
import org.slf4j.spi.LoggingEventAware;

/**
 * Key-values keep their types, and markers become tags. It is public because SLF4J replays the
 * calls that were made while it started by reflection.
 */
public final class TlogSlf4jLogger extends LegacyAbstractLogger
    implements LocationAwareLogger, LoggingEventAware {
  private static final @Nullable Object[] NO_ARGUMENTS = {};

  // As constants, for the calls that are usually switched off.
  private static final int TRACE = Level.TRACE.number();
  private static final int DEBUG = Level.DEBUG.number();

  private final transient Logger logger;
  private final transient PipelineAccess pipeline;

  public TlogSlf4jLogger(String name) {
    this.name = name;
    logger = Tlog.logger(name);
    pipeline = new PipelineAccess(logger);
  }

  @Override
  public boolean isTraceEnabled() {
    return !pipeline.isOffForLibraries(TRACE) && PipelineAccess.libraryLogs(logger, Level.TRACE);
  }

  @Override
  public boolean isDebugEnabled() {
    return !pipeline.isOffForLibraries(DEBUG) && PipelineAccess.libraryLogs(logger, Level.DEBUG);
  }

  @Override
  public boolean isInfoEnabled() {
    return PipelineAccess.libraryLogs(logger, Level.INFO);
  }

  @Override
  public boolean isWarnEnabled() {
    return PipelineAccess.libraryLogs(logger, Level.WARN);
  }

  @Override
  public boolean isErrorEnabled() {
    return PipelineAccess.libraryLogs(logger, Level.ERROR);
  }

  @Override
  protected @Nullable String getFullyQualifiedCallerName() {
    return null;
  }

  @Override
  protected void handleNormalizedLoggingCall(
      org.slf4j.event.Level level,
      @Nullable Marker marker,
      String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    write(
        level(level.toInt()),
        listOf(marker),
        List.of(),
        pattern,
        arguments,
        error,
        PipelineAccess::libraryLog);
  }

  @Override
  public void log(
      @Nullable Marker marker,
      @Nullable String wrapper,
      int number,
      String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    Level level = level(number);
    if (PipelineAccess.libraryLogs(logger, level)) {
      write(level, listOf(marker), List.of(), pattern, arguments, error, through(wrapper));
    }
  }

  @Override
  public void log(LoggingEvent event) {
    Level level = level(event.getLevel().toInt());
    if (PipelineAccess.libraryLogs(logger, level)) {
      write(
          level,
          requireNonNullElse(event.getMarkers(), List.of()),
          requireNonNullElse(event.getKeyValuePairs(), List.of()),
          event.getMessage(),
          event.getArgumentArray(),
          event.getThrowable(),
          event instanceof SubstituteLoggingEvent
              ? (tagged, at) ->
                  PipelineAccess.replayed(
                      tagged, at, String.valueOf(event.getThreadName()), event.getTimeStamp())
              : through(event.getCallerBoundary()));
    }
  }

  private static BiFunction<Logger, Level, EventBuilder> through(@Nullable String wrapper) {
    return wrapper == null || wrapper.startsWith("org.slf4j.")
        ? PipelineAccess::libraryLog
        : (tagged, level) -> PipelineAccess.throughWrapper(tagged, level, wrapper);
  }

  private static List<Marker> listOf(@Nullable Marker marker) {
    return marker == null ? List.of() : List.of(marker);
  }

  private void write(
      Level level,
      List<Marker> markers,
      List<KeyValuePair> pairs,
      @Nullable String pattern,
      @Nullable Object @Nullable [] given,
      @Nullable Throwable thrown,
      BiFunction<Logger, Level, EventBuilder> begin) {
    try {
      List<Marker> all = markers.isEmpty() ? markers : Markers.withNested(markers);
      Logger tagged = all.isEmpty() ? logger : logger.tags(Markers.tags(all));
      if (!tagged.enabled(level)) {
        return;
      }
      @Nullable Object[] arguments = given == null ? NO_ARGUMENTS : given;
      int count = arguments.length;
      Throwable error = thrown;
      if (error == null && count > 0 && arguments[count - 1] instanceof Throwable last) {
        error = last;
        count--;
      }
      // Logback prints "null", as for e.getMessage() when there is none; a blank would hide that.
      String text = String.valueOf(pattern);
      boolean structured = LogstashFields.areAmong(arguments);
      @Nullable Object[] shown =
          structured ? LogstashFields.withoutSecrets(arguments, pipeline.secretKeys()) : arguments;
      EventBuilder event = begin.apply(tagged, level);
      for (int i = 0; i < pairs.size(); i++) {
        event.put(pairs.get(i).key, pairs.get(i).value);
      }
      for (int i = 0; i < all.size(); i++) {
        LogstashFields.add(all.get(i), event);
      }
      for (int i = 0; structured && i < arguments.length; i++) {
        LogstashFields.add(arguments[i], event);
      }
      if (error != null) {
        event.put("err", error);
      }
      if (count == 0) {
        event.log(text);
      } else {
        PipelineAccess.end(event, text, shown, count);
      }
    } catch (RuntimeException | VirtualMachineError | LinkageError e) {
      pipeline.dropped("in an SLF4J call: " + Notices.describe(e));
    }
  }

  private static Level level(int number) {
    if (number >= WARN_INT) {
      return number >= ERROR_INT ? Level.ERROR : Level.WARN;
    }
    return number >= INFO_INT ? Level.INFO : number >= DEBUG_INT ? Level.DEBUG : Level.TRACE;
  }
}
