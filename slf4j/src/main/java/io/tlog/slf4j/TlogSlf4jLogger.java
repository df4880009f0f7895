package io.tlog.slf4j;

import static java.util.Objects.requireNonNullElse;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.access.PipelineAccess;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.KeyValuePair;
import org.slf4j.event.LoggingEvent;
import org.slf4j.helpers.LegacyAbstractLogger;
import org.slf4j.helpers.MessageFormatter;
import org.slf4j.helpers.NormalizedParameters;
import org.slf4j.spi.LoggingEventAware;

/** Key-values keep their types, the MDC becomes fields, and markers become tags. */
final class TlogSlf4jLogger extends LegacyAbstractLogger implements LoggingEventAware {
  private final transient Logger logger;
  private final transient ThreadMdc mdc;

  TlogSlf4jLogger(String name, ThreadMdc mdc) {
    this.name = name;
    this.mdc = mdc;
    logger = Tlog.logger(name);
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
        level(level),
        marker == null ? List.of() : List.of(marker),
        List.of(),
        pattern,
        arguments,
        error);
  }

  @Override
  public void log(LoggingEvent event) {
    Level level = level(event.getLevel());
    if (!PipelineAccess.libraryLogs(logger, level)) {
      return;
    }
    NormalizedParameters call = NormalizedParameters.normalize(event);
    write(
        level,
        requireNonNullElse(event.getMarkers(), List.of()),
        requireNonNullElse(event.getKeyValuePairs(), List.of()),
        call.getMessage(),
        call.getArguments(),
        call.getThrowable());
  }

  private void write(
      Level level,
      List<Marker> markers,
      List<KeyValuePair> pairs,
      @Nullable String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error) {
    Logger tagged =
        markers.isEmpty()
            ? logger
            : logger.tags(tags(markers.iterator(), new LinkedHashSet<>()).toArray(new String[0]));
    if (!tagged.enabled(level)) {
      return;
    }
    String message = MessageFormatter.basicArrayFormat(pattern, arguments);
    EventBuilder event = tagged.at(level);
    mdc.current().forEach(event::put);
    pairs.forEach(pair -> event.put(pair.key, pair.value));
    (error == null ? event : event.put("err", error)).log(message);
  }

  @SuppressWarnings("deprecation") // Libraries still nest markers.
  private static Set<String> tags(Iterator<Marker> markers, Set<String> found) {
    markers.forEachRemaining(
        marker -> {
          if (marker != null && found.add(marker.getName())) {
            tags(marker.iterator(), found);
          }
        });
    return found;
  }

  private static Level level(org.slf4j.event.Level level) {
    return switch (level) {
      case TRACE -> Level.TRACE;
      case DEBUG -> Level.DEBUG;
      case INFO -> Level.INFO;
      case WARN -> Level.WARN;
      case ERROR -> Level.ERROR;
    };
  }
}
