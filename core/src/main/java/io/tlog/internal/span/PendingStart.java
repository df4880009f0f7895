package io.tlog.internal.span;

import io.tlog.internal.wire.EventView;

/**
 * A span that is open, and whose start has not been written. Its finish will carry the start's
 * fields too, so the start is needed only if somebody has to know of the span before that.
 */
public interface PendingStart {
  /** A larger start of ours is written at once, where the exporter's memory limit covers it. */
  int MOST_BYTES = 4 << 10;

  long spanId();

  /** The last 8 bytes of the trace id. */
  long traceLow();

  /**
   * Encodes the start now, on any thread.
   *
   * @param lastTime when the span was last seen at work, or 0; the start gives that as its {@code
   *     _e}
   */
  EventView encodeStart(long lastTime);
}
