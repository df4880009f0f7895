package io.tlog.slf4j.internal;

import static java.util.Objects.requireNonNullElse;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.Tlog;
import io.tlog.internal.seam.CallOrigin;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.support.Notices;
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
 * Key-values keep their types, and markers become tags. It is public because SLF4J replays the
 * calls that were made while it started by reflection.
 */
public final class TlogSlf4jLogger extends LegacyAbstractLogger
    implements LocationAwareLogger, LoggingEventAware {
  private static final @Nullable Object[] NO_ARGUMENTS = {};

  private static final int TRACE = Level.TRACE.number();
  private static final int DEBUG = Level.DEBUG.number();
  private static final int INFO = Level.INFO.number();
  private static final int WARN = Level.WARN.number();
  private static final int ERROR = Level.ERROR.number();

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
    write(level(level.toInt()), listOf(marker), List.of(), pattern, arguments, error, null);
  }

  @Override
  public void log(
      @Nullable Marker marker,
      @Nullable String wrapper,
      int number,
      String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    int level = level(number);
    if (logger.isEnabled(level)) {
      write(level, listOf(marker), List.of(), pattern, arguments, error, through(wrapper));
    }
  }

  @Override
  public void log(LoggingEvent event) {
    int level = level(event.getLevel().toInt());
    if (logger.isEnabled(level)) {
      write(
          level,
          requireNonNullElse(event.getMarkers(), List.of()),
          requireNonNullElse(event.getKeyValuePairs(), List.of()),
          event.getMessage(),
          event.getArgumentArray(),
          event.getThrowable(),
          event instanceof SubstituteLoggingEvent
              ? new CallOrigin(
                  null, String.valueOf(event.getThreadName()), event.getTimeStamp() * 1_000_000)
              : through(event.getCallerBoundary()));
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

  private void write(
      int level,
      List<Marker> markers,
      List<KeyValuePair> pairs,
      @Nullable String pattern,
      @Nullable Object @Nullable [] given,
      @Nullable Throwable thrown,
      @Nullable CallOrigin origin) {
    try {
      List<Marker> all = markers.isEmpty() ? markers : Markers.withNested(markers);
      LoggingFrontEnd tagged = all.isEmpty() ? logger : logger.withTags(Markers.tags(all));
      if (!tagged.admitsTags() || tagged.suppresses(level, pattern)) {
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
          structured ? LogstashFields.withoutSecrets(arguments, logger.hiding()) : arguments;
      EventBuilder event = tagged.begin(level, origin);
      for (int i = 0; i < pairs.size(); i++) {
        event.put(pairs.get(i).key, KeyValues.wrap(pairs.get(i).value, logger.hiding()));
      }
      for (int i = 0; i < all.size(); i++) {
        LogstashFields.add(all.get(i), event, logger.hiding());
      }
      for (int i = 0; structured && i < arguments.length; i++) {
        LogstashFields.add(arguments[i], event, logger.hiding());
      }
      if (error != null) {
        event.put("err", error);
      }
      if (count == 0) {
        event.log(text);
      } else {
        tagged.end(event, text, shown, count);
      }
    } catch (RuntimeException | VirtualMachineError | LinkageError e) {
      logger.dropped("in an SLF4J call: " + Notices.describe(e));
    }
  }

  private static int level(int number) {
    if (number >= WARN_INT) {
      return number >= ERROR_INT ? ERROR : WARN;
    }
    return number >= INFO_INT ? INFO : number >= DEBUG_INT ? DEBUG : TRACE;
  }
}
