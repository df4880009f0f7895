package io.tlog.internal.metric;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.Background;
import io.tlog.internal.support.Waits;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReferenceArray;

/**
 * One round of reading the watched values. A supplier is the user's code and may hang, so threads
 * of its own call them, and whoever collects only looks whether the round is over.
 *
 * <p>One thread reads them all in turn. Whenever it makes no progress for a moment, another takes
 * over those that are left. A value that is late is left out, and serves the next round instead.
 */
final class Readings {
  private static final long LONGEST_NANOS = 2_000_000_000L;
  private static final long MOMENT_NANOS = 50_000_000;

  /** A round that nobody came back for must not pass for the present. */
  private static final long FRESH_NANOS = 2 * LONGEST_NANOS;

  private final List<Watch> watches;
  private final AtomicReferenceArray<Double> values;
  private final AtomicInteger next = new AtomicInteger();
  private final CountDownLatch unread;
  private final long began = System.nanoTime();
  private volatile long movedAt = began;

  Readings(List<Watch> all) {
    watches = List.copyOf(all);
    values = new AtomicReferenceArray<>(watches.size());
    unread = new CountDownLatch(watches.size());
    addThread();
  }

  private void addThread() {
    if (next.get() < watches.size()) {
      movedAt = System.nanoTime();
      new Background("tlog-watch", this::readNext).start();
    }
  }

  private long readNext() {
    int index = next.getAndIncrement();
    if (index >= watches.size()) {
      return Background.END;
    }
    movedAt = System.nanoTime();
    try {
      values.set(index, watches.get(index).readUnlessStuck(LONGEST_NANOS));
    } finally {
      unread.countDown();
    }
    return 0;
  }

  boolean isStale() {
    return System.nanoTime() - began > FRESH_NANOS;
  }

  /** It never waits. */
  boolean isOver() {
    if (unread.getCount() == 0 || System.nanoTime() - began > LONGEST_NANOS) {
      return true;
    }
    if (System.nanoTime() - movedAt > MOMENT_NANOS) {
      addThread();
    }
    return false;
  }

  /**
   * Waits for the round's end. Several watches of one series add up, but for a gauge, where the
   * last counts.
   */
  Map<Series, Double> bySeries() {
    while (!isOver()) {
      Waits.await(MOMENT_NANOS, nanos -> unread.await(nanos, NANOSECONDS));
    }
    Map<Series, Double> totals = new LinkedHashMap<>();
    Set<Series> incomplete = new HashSet<>();
    for (int i = 0; i < watches.size(); i++) {
      Watch watch = watches.get(i);
      Double read = values.get(i);
      double value = read != null ? read : watch.missRound();
      if (read == null && Double.isNaN(value)) {
        incomplete.add(watch.series); // The sum of the rest would pass for a fall.
      } else if (!Double.isNaN(value)) {
        totals.merge(
            watch.series,
            value,
            watch.series.instrument.descriptor.type() == MetricType.GAUGE
                ? (first, last) -> last
                : Double::sum);
      }
    }
    totals.keySet().removeAll(incomplete);
    return totals;
  }
}
