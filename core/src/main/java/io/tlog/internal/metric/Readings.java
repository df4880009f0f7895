package io.tlog.internal.metric;

import static java.util.Objects.requireNonNullElse;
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
  private final AtomicReferenceArray<Reading> values;
  private final AtomicInteger next = new AtomicInteger();
  private final CountDownLatch unread;
  final long began = System.nanoTime();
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

  private void await() {
    while (!isOver()) {
      Waits.await(MOMENT_NANOS, nanos -> unread.await(nanos, NANOSECONDS));
    }
  }

  /** Waits for the round's end, and has each watch keep what it read. */
  void freeze() {
    await();
    for (int i = 0; i < watches.size(); i++) {
      watches.get(i).freeze(requireNonNullElse(values.get(i), Reading.NONE));
    }
  }

  /** Waits for the round's end, and returns what each series shows. */
  Map<Series, Reading> bySeries() {
    await();
    Map<Series, Reading> totals = new LinkedHashMap<>();
    Set<Series> incomplete = new HashSet<>();
    for (int i = 0; i < watches.size(); i++) {
      Watch watch = watches.get(i);
      Reading read = values.get(i);
      Reading reading = read != null ? read : watch.missRound();
      if (read == null && reading.isNone()) {
        incomplete.add(watch.series); // The sum of the rest would pass for a fall.
      }
      watch.addTo(totals, reading);
    }
    totals.keySet().removeAll(incomplete);
    return totals;
  }
}
