package io.tlog.logback.internal;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.core.spi.FilterReply;
import io.tlog.internal.export.Peer;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Passage;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;

/** Gives Logback's appenders tlog's own logs, and those of Logback's that were held. */
final class Outlet {
  private static final ThreadLocal<Boolean> REPLAYING = ThreadLocal.withInitial(() -> false);

  private final LoggerContext context;
  private final LoggingPeer pipeline;

  Outlet(LoggerContext context, LoggingPeer pipeline) {
    this.context = context;
    this.pipeline = pipeline;
  }

  /**
   * What an appender logs at debug meanwhile must not be held, since it would be replayed at once,
   * without end.
   */
  static boolean isReplaying() {
    return REPLAYING.get();
  }

  private Logger loggerOf(EventView log) {
    return context.getLogger(log.has(Key.LOGGER) ? log.text(Key.LOGGER) : Logger.ROOT_LOGGER_NAME);
  }

  /** Takes a log that has passed the levels, or has been released past them. */
  void write(EventView log, RebuiltEvent.@Nullable Call call) {
    Logger logger = loggerOf(log);
    RebuiltEvent event = RebuiltEvent.of(log, logger);
    if (call != null) {
      event.setCall(log, call);
    }
    FilterReply reply =
        context
            .getTurboFilterList()
            .getTurboFilterChainDecision(
                asOne(event.getMarkerList()),
                logger,
                event.getLevel(),
                requireNonNullElse(log.pattern(), event.getMessage()),
                Gate.OWN_LOG,
                log.throwable());
    if (reply == FilterReply.DENY) {
      return;
    }
    if (OtelCapture.EXISTS && pipeline.needsNoCapture()) {
      OtelCapture.appendUnseen(logger, event);
    } else {
      logger.callAppenders(event);
      // A bridge that arrives later in the start-up is given the logs so far.
      log.addPassage(OtelCapture.EXISTS ? Passage.NO_HOST_RECORD : 0);
    }
  }

  /**
   * A turbo filter takes one marker, and asking it for each would upset those that count. So it
   * gets a copy of the first that contains the others.
   */
  @SuppressWarnings("deprecation") // Logback's filters still look into a marker.
  private static @Nullable Marker asOne(@Nullable List<Marker> markers) {
    if (markers == null) {
      return null;
    }
    Marker first = markers.get(0);
    if (markers.size() == 1) {
      return first;
    }
    Marker all = MarkerFactory.getDetachedMarker(first.getName());
    first.iterator().forEachRemaining(all::add);
    markers.forEach(all::add);
    return all;
  }

  /** See {@link Peer#replay}. The turbo filters have decided on the log when it was held. */
  int replay(EventView log) {
    Logger logger = loggerOf(log);
    RebuiltEvent event = RebuiltEvent.of(log, logger);
    int passage =
        !Entrances.admit(logger, event)
            ? Peer.NOWHERE
            : OtelCapture.declines(logger, event) ? Passage.NO_HOST_RECORD : 0;
    boolean outer = REPLAYING.get();
    REPLAYING.set(true);
    try {
      if (OtelCapture.EXISTS && pipeline.needsNoCapture()) {
        OtelCapture.appendUnseen(logger, event);
      } else {
        logger.callAppenders(event);
      }
    } finally {
      REPLAYING.set(outer);
    }
    return passage;
  }
}
