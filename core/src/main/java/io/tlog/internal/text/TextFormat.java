package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;

/** Turns an event into lines. An instance serves one thread at a time. */
public interface TextFormat {
  /** Appends the event, with its final line break. */
  void format(EventView event, Bytes out);
}
