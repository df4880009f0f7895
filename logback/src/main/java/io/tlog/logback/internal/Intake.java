package io.tlog.logback.internal;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.LoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import io.tlog.Caller;
import io.tlog.Tlog;
import io.tlog.internal.seam.CallOrigin;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.seam.Slf4jCalls;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Slf4jStart;
import io.tlog.internal.wire.Passage;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.event.KeyValuePair;

/** Makes tlog's logs of Logback's. */
final class Intake extends Slf4jCalls<Marker, KeyValuePair> {
  private final LoggerContext context;
  private final LoggingPeer pipeline;

  /** It grows with Logback's own table of loggers, which is never pruned either. */
  private final Map<String, LoggingFrontEnd> fronts = new ConcurrentHashMap<>();

  /** The id of the thread that is starting Logback, or 0 once it has logged after the start. */
  private volatile long starter = Thread.currentThread().getId();

  Intake(LoggerContext context, LoggingPeer pipeline) {
    super(Marker.class);
    this.context = context;
    this.pipeline = pipeline;
  }

  LoggingFrontEnd frontOf(String logger) {
    LoggingFrontEnd known = fronts.get(logger);
    return known != null
        ? known
        : fronts.computeIfAbsent(logger, name -> new LoggingFrontEnd(Tlog.logger(name)));
  }

  /** Whether the levels that tlog last had from Logback let the log through. */
  boolean passesLevels(ILoggingEvent event) {
    return frontOf(event.getLoggerName()).isWritten(LogbackLevels.toNumber(event.getLevel()));
  }

  /**
   * Takes a log that an appender was given. It never throws.
   *
   * @param isNew is asked last, so that a log which nothing wants does not pay for it
   */
  void take(ILoggingEvent event, boolean automatic, Predicate<ILoggingEvent> isNew) {
    try {
      if (!(event instanceof RebuiltEvent)
          && pipeline.wantsLog(OtelCapture.EXISTS ? Passage.NO_HOST_RECORD : 0)
          && !(automatic && Entrances.hasNamed(context, event.getLoggerName()))
          && isNew.test(event)) {
        write(event, automatic);
      }
    } catch (Throwable e) {
      frontOf("").dropped("in Logback's appender: " + Notices.describe(e));
    }
  }

  /**
   * A named appender may be behind another, on another thread or with an event that hides
   * something.
   */
  private void write(ILoggingEvent event, boolean automatic) {
    boolean here = automatic || event.getThreadName().equals(Thread.currentThread().getName());
    boolean asCalled = here && event.getClass() == LoggingEvent.class;
    Map<String, @Nullable String> mdc = event.getMDCPropertyMap();
    Frame span = here ? pipeline.currentSpan() : WithIds.spanIn(mdc);
    List<KeyValuePair> pairs = requireNonNullElse(event.getKeyValuePairs(), List.of());
    IThrowableProxy error = event.getThrowableProxy();
    if (error != null && !(error instanceof ThrowableProxy)) {
      pairs = new ArrayList<>(pairs);
      pairs.add(new KeyValuePair("err", ThrowableProxyUtil.asString(error)));
    }
    writeCall(
        frontOf(event.getLoggerName()),
        LogbackLevels.toNumber(event.getLevel()),
        requireNonNullElse(event.getMarkerList(), List.of()),
        pairs,
        asCalled ? event.getMessage() : event.getFormattedMessage(),
        asCalled ? event.getArgumentArray() : null,
        error instanceof ThrowableProxy live ? live.getThrowable() : null,
        new CallOrigin(
            null,
            event.getThreadName(),
            // The trace's own clock keeps a log in order with its span, and with the held logs.
            here ? 0 : ChronoUnit.NANOS.between(Instant.EPOCH, event.getInstant()),
            new CallOrigin.OfPeer(
                OtelCapture.passageOf(context, event, here),
                false,
                span,
                WithIds.without(span, mdc),
                pipeline.wantsCaller() ? callerOf(event) : null)));
  }

  private static @Nullable Caller callerOf(ILoggingEvent event) {
    StackTraceElement[] frames = event.getCallerData();
    return frames == null || frames.length == 0 ? null : LoggingPeer.toCaller(frames[0]);
  }

  /**
   * Takes a call that the levels drop. It is encoded now, so later changes of its arguments do not
   * show.
   */
  void hold(
      Logger logger,
      Level level,
      @Nullable List<Marker> markers,
      @Nullable List<KeyValuePair> pairs,
      @Nullable String format,
      Object @Nullable [] arguments,
      @Nullable Throwable error,
      @Nullable String boundary) {
    writeCall(
        frontOf(logger.getName()),
        LogbackLevels.toNumber(level),
        requireNonNullElse(markers, List.of()),
        requireNonNullElse(pairs, List.of()),
        format,
        arguments,
        error,
        new CallOrigin(
            requireNonNullElse(boundary, Logger.FQCN),
            null,
            0,
            new CallOrigin.OfPeer(
                0, true, pipeline.currentSpan(), IdsAdapter.applicationsOwn(context), null)));
  }

  private void writeCall(
      LoggingFrontEnd logger,
      int level,
      List<Marker> markers,
      List<KeyValuePair> pairs,
      @Nullable String pattern,
      Object @Nullable [] arguments,
      @Nullable Throwable error,
      CallOrigin origin) {
    if (pairs.isEmpty() && isReplayed()) {
      writeReplayed(logger, level, markers, String.valueOf(pattern), arguments, error, origin);
    } else {
      write(logger, level, markers, pairs, pattern, arguments, error, origin);
    }
  }

  private boolean isReplayed() {
    if (starter != Thread.currentThread().getId()) {
      return false;
    }
    boolean replayed = Slf4jStart.isOnThisThread();
    if (!replayed) {
      starter = 0;
    }
    return replayed;
  }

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
}
