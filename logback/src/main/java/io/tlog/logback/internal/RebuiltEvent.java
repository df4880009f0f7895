package io.tlog.logback.internal;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.LoggingEvent;
import io.tlog.internal.read.JavaValues;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.span.Frame;
import io.tlog.internal.text.Callers;
import io.tlog.internal.text.Errors;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.text.Thrown;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.MarkerFactory;
import org.slf4j.event.KeyValuePair;

/**
 * One of tlog's logs as an event of Logback's. Our appenders know it by its class, and do not take
 * it back.
 */
final class RebuiltEvent extends LoggingEvent {
  /** What Logback would take from the thread, for a log that is written after its call. */
  record Call(String thread, List<StackTraceElement> callers) {}

  /** It is set before any appender sees the event. */
  boolean hiddenFromOtel;

  private final boolean isLive;
  private final int mostCallers;

  private RebuiltEvent(EventView log, Logger logger) {
    super(
        Logger.FQCN, logger, LogbackLevels.of(log.level()), messageOf(log), log.throwable(), null);
    isLive = !log.isFromHold();
    mostCallers = logger.getLoggerContext().getMaxCallerDataDepth();
  }

  private static String messageOf(EventView log) {
    return log.has(Key.BODY) && !log.has(Key.MESSAGE)
        ? JsonValues.toText(log.bytes(), log.at(Key.BODY))
        : log.text(Key.MESSAGE);
  }

  static RebuiltEvent of(EventView log, Logger logger) {
    RebuiltEvent event = new RebuiltEvent(log, logger);
    byte[] b = log.bytes();
    if (log.has(Key.TIME)) {
      event.setInstant(Instant.ofEpochSecond(0, log.time()));
    }
    if (log.has(Key.THREAD)) {
      event.setThreadName(log.text(Key.THREAD));
    }
    if (log.has(Key.CALLER)) {
      event.setCallerData(event.limited(Callers.stack(b, log.at(Key.CALLER))));
    }
    log.tags().forEach(tag -> event.addMarker(MarkerFactory.getMarker(tag)));
    Map<String, @Nullable String> mdc = new LinkedHashMap<>();
    for (int i = 0; i < log.fieldCount(); i++) {
      String key = Key.unescape(Cbor.text(b, log.field(i), ""));
      int value = Cbor.skip(b, log.field(i));
      if (log.isFromContext(i)) {
        mdc.put(key, Objects.toString(JavaValues.read(b, value), null));
      } else if (Cbor.tag(b, value) != Tag.ERROR) {
        event.addKeyValuePair(new KeyValuePair(key, JavaValues.read(b, value)));
      } else if (log.field(i) != log.errorField()) {
        event.addKeyValuePair(new KeyValuePair(key, Errors.summary(b, Cbor.untag(b, value))));
      } else if (log.throwable() == null) {
        event.setThrowableProxy(new StoredThrowable(Thrown.of(b, Cbor.untag(b, value))));
      }
    }
    event.setMDCPropertyMap(
        log.has(Key.SPAN)
            ? new WithIds(
                mdc,
                new Frame(
                    log.high(log.traceKey()),
                    log.low(log.traceKey()),
                    log.high(Key.SPAN),
                    log.flags(),
                    ""),
                WithIds.ALL_KEYS)
            : Collections.unmodifiableMap(mdc));
    return event;
  }

  /** Adds what the log does not say itself. */
  void setCall(EventView log, Call call) {
    if (!log.has(Key.THREAD)) {
      setThreadName(call.thread());
    }
    if (isLive && !hasCallerData()) {
      setCallerData(limited(call.callers()));
    }
  }

  private StackTraceElement[] limited(List<StackTraceElement> frames) {
    return frames.stream().limit(mostCallers).toArray(StackTraceElement[]::new);
  }

  /** Logback would name tlog as the caller, and for a held log whoever released it. */
  @Override
  public StackTraceElement[] getCallerData() {
    if (!hasCallerData()) {
      setCallerData(limited(isLive ? LoggingPeer.callersOfOwnLog() : List.of()));
    }
    return super.getCallerData();
  }
}
