package io.tlog.slf4j.internal;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Level;
import io.tlog.Tlog;
import io.tlog.internal.seam.CallOrigin;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.seam.Slf4jCalls;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.KeyValuePair;
import org.slf4j.event.LoggingEvent;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.spi.LocationAwareLogger;
import org.slf4j.spi.LoggingEventAware;

/**
 * SLF4J's logger, on one of ours. It is public because SLF4J replays the calls that were made while
 * it started by reflection.
 */
public final class TlogSlf4jLogger extends LegacyAbstractLogger
    implements LocationAwareLogger, LoggingEventAware {

  private static final int TRACE = Level.TRACE.number();
  private static final int DEBUG = Level.DEBUG.number();
  private static final int INFO = Level.INFO.number();
  private static final int WARN = Level.WARN.number();
  private static final int ERROR = Level.ERROR.number();

  private static final Slf4jCalls<Marker, KeyValuePair> CALLS =
      new Slf4jCalls<>(Marker.class) {
        @Override
        protected String nameOf(Marker marker) {
          return marker.getName();
        }

        @Override
        @SuppressWarnings("deprecation") // Libraries still nest markers.
        protected Iterator<Marker> nestedIn(Marker marker) {
          return marker.iterator();
        }

        @Override
        protected String keyOf(KeyValuePair pair) {
          return pair.key;
        }

        @Override
        protected @Nullable Object valueOf(KeyValuePair pair) {
          return pair.value;
        }
      };

  private final transient LoggingFrontEnd logger;

  public TlogSlf4jLogger(String name) {
    this.name = name;
    logger = new LoggingFrontEnd(Tlog.logger(name));
  }

  @Override
  public boolean isTraceEnabled() {
    return logger.isEnabled(TRACE);
  }

  @Override
  public boolean isDebugEnabled() {
    return logger.isEnabled(DEBUG);
  }

  @Override
  public boolean isInfoEnabled() {
    return logger.isEnabled(INFO);
  }

  @Override
  public boolean isWarnEnabled() {
    return logger.isEnabled(WARN);
  }

  @Override
  public boolean isErrorEnabled() {
    return logger.isEnabled(ERROR);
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
    CALLS.write(
        logger,
        Slf4jCalls.level(level.toInt()),
        listOf(marker),
        List.of(),
        pattern,
        arguments,
        error,
        null);
  }

  @Override
  public void log(
      @Nullable Marker marker,
      @Nullable String wrapper,
      int number,
      String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    int level = Slf4jCalls.level(number);
    if (logger.isEnabled(level)) {
      CALLS.write(
          logger, level, listOf(marker), List.of(), pattern, arguments, error, through(wrapper));
    }
  }

  @Override
  public void log(LoggingEvent event) {
    int level = Slf4jCalls.level(event.getLevel().toInt());
    if (!logger.isEnabled(level)) {
      return;
    }
    List<Marker> markers = requireNonNullElse(event.getMarkers(), List.of());
    if (event instanceof SubstituteLoggingEvent) {
      CALLS.writeReplayed(
          logger,
          level,
          markers,
          String.valueOf(event.getMessage()),
          event.getArgumentArray(),
          event.getThrowable(),
          new CallOrigin(
              null, String.valueOf(event.getThreadName()), event.getTimeStamp() * 1_000_000));
    } else {
      CALLS.write(
          logger,
          level,
          markers,
          requireNonNullElse(event.getKeyValuePairs(), List.of()),
          event.getMessage(),
          event.getArgumentArray(),
          event.getThrowable(),
          through(event.getCallerBoundary()));
    }
  }

  private static @Nullable CallOrigin through(@Nullable String wrapper) {
    return wrapper == null || wrapper.startsWith("org.slf4j.")
        ? null
        : new CallOrigin(wrapper, null, 0);
  }

  private static List<Marker> listOf(@Nullable Marker marker) {
    return marker == null ? List.of() : List.of(marker);
  }
}
