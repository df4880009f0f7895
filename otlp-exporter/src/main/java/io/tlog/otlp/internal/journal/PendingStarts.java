package io.tlog.otlp.internal.journal;

import io.tlog.internal.span.PendingStart;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import org.jspecify.annotations.Nullable;

/**
 * The open spans whose start is not in the journal, each in the one slot that its id selects. A
 * span that needs a taken slot has the start of the other written first, so spans that never finish
 * cannot pile up here.
 *
 * <p>Slots change only under the journal's lock, together with the record that takes their place.
 * They are read with no lock: whoever records in a span has seen its start return, and a slot that
 * seems taken is looked at again under the lock.
 */
final class PendingStarts {
  /** With this, the starts that wait here take at most a sixteenth of the memory limit. */
  private static final int LIMIT_PER_SLOT = 16 * PendingStart.MOST_BYTES;

  private static final int MOST_SLOTS = 1024;

  final @Nullable PendingStart[] slots;

  /** When each span was last seen at work. Threads race on it, which at worst loses the latest. */
  final long[] lastTimes;

  PendingStarts(long memoryLimit) {
    int size =
        Integer.highestOneBit(
            (int) Math.max(1, Math.min(MOST_SLOTS, memoryLimit / LIMIT_PER_SLOT)));
    slots = new PendingStart[size];
    lastTimes = new long[size];
  }

  int slotOf(long spanId) {
    return (int) ((spanId * 0x9E3779B97F4A7C15L) >>> 32) & (slots.length - 1);
  }

  /** Returns the slot of the span that the event names under this key, or -1. */
  int find(EventView event, Key id) {
    long spanId = event.high(id);
    int slot = slotOf(spanId);
    PendingStart span = slots[slot];
    return span != null && span.spanId() == spanId && span.traceLow() == event.low(id) ? slot : -1;
  }
}
