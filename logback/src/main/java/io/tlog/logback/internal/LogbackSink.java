package io.tlog.logback.internal;

import ch.qos.logback.classic.Logger;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Passage;
import io.tlog.internal.wire.RecordSink;
import org.jspecify.annotations.Nullable;

/** Picks the logs that Logback has not had, and that its levels allow. */
final class LogbackSink implements RecordSink {
  private final Link link;

  LogbackSink(Link link) {
    this.link = link;
  }

  @Override
  public void write(EventView log) {
    write(log, null);
  }

  /** The call is null if this thread is still in it. */
  void write(EventView log, RebuiltEvent.@Nullable Call call) {
    if (log.kind() != EventView.LOG
        || log.came(Passage.PEER)
        || (log.has(Key.RESOURCE) && mayBeACopy(log))) {
      return;
    }
    String logger = log.text(Key.LOGGER);
    link.settle(logger.isEmpty() ? Logger.ROOT_LOGGER_NAME : logger);
    // The log has passed these levels already, unless it is the first one, or from a logger with a
    // pipeline of its own.
    LoggingFrontEnd levels = link.intake.frontOf(logger);
    if (log.isFromHold()
        || levels.isWritten(log.level())
        || (log.has(Key.SPAN) && levels.isHoldable(log.level()))) {
      link.outlet.write(log, call);
    }
  }

  /** An SDK's log may be one that it took from Logback, or that the bridge gave it. */
  private static boolean mayBeACopy(EventView log) {
    return OtelCapture.EXISTS || Cbor.textEquals(log.bytes(), log.at(Key.SCOPE, "version"), "tlog");
  }

  @Override
  public boolean takesOnlyLogs() {
    return true;
  }
}
