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

  private final transient Logger logger;
  private final transient PipelineAccess pipeline;

  public TlogSlf4jLogger(String name) {
    this.name = name;
    logger = Tlog.logger(name);
    pipeline = new PipelineAccess(logger);
  }

  @Override
  public boolean isTraceEnabled() {
    return PipelineAccess.libraryLogs(logger, Level.TRACE);
  }

  @Override
  public boolean isDebugEnabled() {
    return PipelineAccess.libraryLogs(logger, Level.DEBUG);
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
      String message =
          count == 0
              ? text
              : pipeline.fill(
                  text, LogstashFields.withoutSecrets(arguments, pipeline.secretKeys()), count);
      EventBuilder event = begin.apply(tagged, level);
      for (KeyValuePair pair : pairs) {
        event.put(pair.key, pair.value);
      }
      for (Marker marker : all) {
        LogstashFields.add(marker, event);
      }
      for (Object argument : arguments) {
        LogstashFields.add(argument, event);
      }
      (error == null ? event : event.put("err", error)).log(message);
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
