package io.tlog.internal.export;

import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Passage;

/**
 * A logging library that stays in charge beside a pipeline, with levels and appenders of its own.
 * That is Logback.
 */
public interface Peer {
  /** The destination that hands it tlog's own logs. */
  String DESTINATION = "logback";

  /** What {@link #replay} returns for a log that must reach none of the pipeline's outputs. */
  int NOWHERE = -1;

  /**
   * Gives its appenders one of its logs that was held, and returns the {@link Passage} with which
   * that goes on.
   */
  int replay(EventView log);

  /** Called after a change of the levels, the hold, the limit on repeats or the outputs. */
  void settingsChanged();
}
