package io.tlog.internal.hold;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The traces whose ids fall to one lock, with their logs and counters. Its monitor guards all of
 * that, and nothing is written to a sink under it.
 *
 * <p>A trace outlives its logs, so that a release can say how many are missing. The traces have a
 * limit of their own, and past it one is forgotten: the oldest that has ended, or failing that the
 * oldest.
 */
final class Stripe {
  private static final int BUCKETS = 512;
  private static final int MOST_SPARE = 16;
  private static final int MOST_SPARED = 8;

  private final @Nullable HeldTrace[] buckets = new HeldTrace[BUCKETS];
  private final HeldTrace.Ring byAge = new HeldTrace.Ring(null);
  private final HeldTrace.Ring ended = new HeldTrace.Ring(null);
  private final HeldTrace.Ring byOldestLog = new HeldTrace.Ring(null);
  private final ArrayDeque<HeldTrace> spare = new ArrayDeque<>(MOST_SPARE);
  private final AtomicLong total;
  private final Chunks chunks;
  private int traces;
  private long mostTraces;

  long held;
  long released;
  long discarded;
  long overflowed;

  /** When its oldest log was held, or the largest value. Others read it with no lock, as a hint. */
  long oldestLog = Long.MAX_VALUE;

  Stripe(AtomicLong total) {
    this.total = total;
    chunks = new Chunks(total);
  }

  /** Of its share of the memory, traces may take a quarter and spare chunks an eighth. */
  void setShare(long bytes) {
    mostTraces = Math.max(1, bytes / 4 / HeldTrace.COST);
    chunks.keepAtMost(bytes / 8);
  }

  private static int bucket(long high, long low) {
    return (int) (Hold.hash(high, low) >>> 32) & (BUCKETS - 1);
  }

  @Nullable HeldTrace find(long high, long low) {
    HeldTrace trace = buckets[bucket(high, low)];
    while (trace != null && (trace.traceLow != low || trace.traceHigh != high)) {
      trace = trace.sameBucket;
    }
    return trace;
  }

  HeldTrace add(long high, long low) {
    forgetOldest(ended, false);
    forgetOldest(byAge, true);
    forgetOldest(byAge, false);
    HeldTrace trace = spare.pollLast();
    if (trace == null) {
      trace = new HeldTrace(chunks);
      total.addAndGet(HeldTrace.COST);
    }
    trace.reset(high, low, System.nanoTime());
    int bucket = bucket(high, low);
    byAge.addLast(trace.byAge);
    trace.sameBucket = buckets[bucket];
    buckets[bucket] = trace;
    traces++;
    return trace;
  }

  /**
   * Of a host's traces it is known only whether a span that logged is open, so those may be spared.
   */
  private void forgetOldest(HeldTrace.Ring list, boolean sparesOpen) {
    int spared = 0;
    for (HeldTrace.Ring link = list.next;
        link.trace != null && traces >= mostTraces && spared < MOST_SPARED; ) {
      HeldTrace oldest = link.trace;
      link = link.next;
      if (sparesOpen
          && (oldest.counted
              ? oldest.openSpans > 0
              : (oldest.openSpan != null && oldest.openSpan.isOpen()))) {
        spared++;
        oldest.byAge.leave();
        list.addLast(oldest.byAge);
      } else {
        remove(oldest, oldest.counted);
      }
    }
  }

  void markEnded(HeldTrace trace) {
    if (trace.counted) {
      trace.byAge.leave();
      ended.addLast(trace.byAge);
    }
  }

  void markOpen(HeldTrace trace) {
    trace.byAge.leave();
    byAge.addLast(trace.byAge);
  }

  /** Forgets a trace, unless its logs are being written out. */
  void remove(HeldTrace trace, boolean overflow) {
    if (trace.releaser != null) {
      return;
    }
    dropLogs(trace, overflow);
    int bucket = bucket(trace.traceHigh, trace.traceLow);
    trace.byAge.leave();
    HeldTrace before = requireNonNull(buckets[bucket]);
    if (before == trace) {
      buckets[bucket] = trace.sameBucket;
    } else {
      while (before.sameBucket != trace) {
        before = requireNonNull(before.sameBucket);
      }
      before.sameBucket = trace.sameBucket;
    }
    traces--;
    trace.sameBucket = null;
    trace.openSpan = null;
    if (spare.size() < Math.min(MOST_SPARE, mostTraces / 8)) {
      spare.addLast(trace);
    } else {
      total.addAndGet(-HeldTrace.COST);
    }
  }

  void hold(HeldTrace trace, byte[] event, int length, int traceBytes) {
    int size = LogQueue.sizeOf(length);
    if (size > traceBytes) {
      held++;
      overflowed++;
      trace.missing++;
      return;
    }
    while (trace.logs.bytes() > traceBytes - size) {
      trace.logs.remove(null);
      overflowed++;
      trace.missing++;
    }
    if (trace.byOldestLog.next == trace.byOldestLog) {
      trace.heldSince = System.nanoTime();
      byOldestLog.addLast(trace.byOldestLog);
      noteOldest();
    }
    trace.logs.add(event, length);
    held++;
  }

  /** Drops all of a trace's logs. They count as missing should it still go wrong. */
  void dropLogs(HeldTrace trace, boolean overflow) {
    int count = trace.logs.count();
    trace.logs.clear();
    countDropped(trace, count, overflow);
    unlistLogs(trace);
  }

  /**
   * A trace that only the host can end has most likely ended well, so its logs count as discarded.
   */
  void dropOldestLog() {
    HeldTrace trace = byOldestLog.next.trace;
    if (trace != null && trace.logs.count() > 0) {
      trace.logs.remove(null);
      countDropped(trace, 1, trace.counted);
    }
    if (trace != null && trace.logs.count() == 0) {
      unlistLogs(trace);
    }
  }

  private void countDropped(HeldTrace trace, int count, boolean overflow) {
    trace.missing += count;
    overflowed += overflow ? count : 0;
    discarded += overflow ? 0 : count;
  }

  /** Keeps the total limit from taking the trace's logs. */
  void unlistLogs(HeldTrace trace) {
    trace.byOldestLog.leave();
    noteOldest();
  }

  private void noteOldest() {
    HeldTrace oldest = byOldestLog.next.trace;
    oldestLog = oldest == null ? Long.MAX_VALUE : oldest.heldSince;
  }

  /** The action may remove the trace that it is given. */
  void forEach(Consumer<HeldTrace> action) {
    forEach(ended, action);
    forEach(byAge, action);
  }

  private static void forEach(HeldTrace.Ring list, Consumer<HeldTrace> action) {
    for (HeldTrace.Ring link = list.next; link.trace != null; ) {
      HeldTrace trace = link.trace;
      link = link.next;
      action.accept(trace);
    }
  }
}
