package io.tlog.otlp.internal.lane;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.journal.Acks;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.SpanEncoder;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The spans that wait for their finish, by id and by age. Entries are reused, so none is garbage.
 */
final class OpenSpans {
  private static final int OVERHEAD = 576;
  private static final int MOST_SPARE = 1024;

  /** One span's start, and what it has gathered since. */
  static final class Open extends SpanEncoder.Logs {
    final EventView start = new EventView();
    final Acks marks = new Acks();
    Segment.Run run;
    long lastTime;

    /** How many of its events are counted with it, because they go no other way. */
    int claimedLogs;

    /** An earlier run has sent it. It is here only so that its parent ends no sooner. */
    boolean settled;

    private final Bytes startBytes = new Bytes(0);
    private long id;
    private long traceLow;
    private @Nullable Open sameBucket;
    private @Nullable Open older;
    private @Nullable Open newer;

    Open(Segment.Run run) {
      this.run = run;
    }

    void touch(long time) {
      lastTime = Math.max(lastTime, time);
    }
  }

  private final MemoryBudget budget;
  private final List<Open> spare = new ArrayList<>(MOST_SPARE);
  private @Nullable Open[] buckets = new Open[64];
  private @Nullable Open oldest;
  private @Nullable Open newest;
  private @Nullable Open standIn;
  private int size;
  private long bytes;

  OpenSpans(MemoryBudget budget) {
    this.budget = budget;
  }

  boolean isEmpty() {
    return size == 0;
  }

  long bytes() {
    return bytes;
  }

  Open oldest() {
    return requireNonNull(oldest);
  }

  Open newest() {
    return requireNonNull(newest);
  }

  /** Returns the open span whose id the event has under this key. */
  @Nullable Open find(EventView event, Key key) {
    long id = event.high(key);
    Open span = event.has(key) ? buckets[bucket(id)] : null;
    while (span != null && (span.id != id || span.traceLow != event.low(key))) {
      span = span.sameBucket;
    }
    return span;
  }

  /**
   * Returns a log's own span. For a released log whose span has left, its trace's oldest open span
   * stands in.
   */
  @Nullable Open findFor(EventView log) {
    Open own = find(log, Key.SPAN);
    if (own != null || !log.isFromHold()) {
      return own;
    }
    // A release is many logs of one trace, so the search is made once for all of them.
    Open span = standIn != null && standIn.traceLow == log.low(Key.SPAN) ? standIn : oldest;
    while (span != null && (span.settled || span.traceLow != log.low(Key.SPAN))) {
      span = span.newer;
    }
    standIn = span;
    return span;
  }

  Open add(EventView start, Segment.Run run) {
    if (size == buckets.length) {
      buckets = new Open[buckets.length * 4];
      for (Open span = oldest; span != null; span = span.newer) {
        link(span);
      }
    }
    Open span = spare.isEmpty() ? new Open(run) : spare.remove(spare.size() - 1);
    span.marks.reserve(1);
    span.run = run;
    span.start.copyOf(start, span.startBytes);
    span.id = start.high(Key.SPAN);
    span.traceLow = start.low(Key.SPAN);
    span.lastTime = start.time();
    size++;
    link(span);
    span.older = newest;
    if (newest == null) {
      oldest = span;
    } else {
      newest.newer = span;
    }
    newest = span;
    addBytes(OVERHEAD + start.length());
    return span;
  }

  void addEvent(Open span, Bytes encoded) {
    span.events.add(encoded.array(), 0, encoded.size());
    span.eventCount++;
    addBytes(encoded.size());
  }

  void remove(Open span) {
    Open before = requireNonNull(buckets[bucket(span.id)]);
    if (before == span) {
      buckets[bucket(span.id)] = span.sameBucket;
    } else {
      while (before.sameBucket != span) {
        before = requireNonNull(before.sameBucket);
      }
      before.sameBucket = span.sameBucket;
    }
    if (span.older == null) {
      oldest = span.newer;
    } else {
      span.older.newer = span.newer;
    }
    if (span.newer == null) {
      newest = span.older;
    } else {
      span.newer.older = span.older;
    }
    size--;
    standIn = standIn == span ? null : standIn;
    addBytes(-(OVERHEAD + span.start.length() + span.events.size()));
    recycle(span);
  }

  private void recycle(Open span) {
    if (spare.size() < Math.min(MOST_SPARE, budget.limit() >> 16)
        && span.startBytes.array().length + span.events.array().length <= 2048) {
      span.events.setSize(0);
      span.eventCount = span.heldEvents = span.droppedEvents = span.claimedLogs = 0;
      span.older = span.newer = span.sameBucket = null;
      span.settled = false;
      spare.add(span);
    }
  }

  private void addBytes(int more) {
    bytes += more;
    budget.addToHeld(more);
  }

  private void link(Open span) {
    span.sameBucket = buckets[bucket(span.id)];
    buckets[bucket(span.id)] = span;
  }

  private int bucket(long id) {
    return (int) ((id * 0x9E3779B97F4A7C15L) >>> 32) & (buckets.length - 1);
  }
}
