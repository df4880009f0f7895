package io.tlog.internal.pipeline;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EncodedPairs;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Lets so many logs through in each period for one logger, level and pattern, and counts the rest.
 *
 * <p>A call finds its count in a table of a fixed size and adds one. It reads no clock: a thread
 * empties the table at each period's end, and reports the counts that were over the limit. A count
 * that leaves the table is sealed, so a call that races with that starts again and none goes
 * uncounted. When a pattern finds no free slot, it displaces the rarest one that is still within
 * the limit.
 */
public final class Repeats {
  private static final int SLOTS = 4096;
  private static final int PROBES = 4;

  /** Longer patterns are told apart by this much of their start, and their hash. */
  private static final int LONGEST_PATTERN = 200;

  private static final long SEALED = Long.MIN_VALUE;

  final long periodNanos;
  private final long most;
  private final AtomicReferenceArray<@Nullable Count> counts = new AtomicReferenceArray<>(SLOTS);

  /** What is kept of the logs of one kind. It has none of their fields. */
  static final class Count {
    final AtomicLong seen = new AtomicLong(1);
    final int hash;
    final String logger;
    final EncodedPairs header;
    final int level;
    final String pattern;

    Count(int hash, Binding binding, int level, String pattern) {
      this.hash = hash;
      logger = binding.name();
      header = binding.header;
      this.level = level;
      this.pattern =
          pattern.length() > LONGEST_PATTERN ? pattern.substring(0, LONGEST_PATTERN) : pattern;
    }

    boolean isOf(int hash, String logger, int level, String pattern) {
      return this.hash == hash
          && this.level == level
          && this.logger.equals(logger)
          && (pattern.length() > LONGEST_PATTERN
              ? pattern.startsWith(this.pattern)
              : pattern.equals(this.pattern));
    }
  }

  private Repeats(long most, long periodNanos) {
    this.most = most;
    this.periodNanos = periodNanos;
  }

  /** Returns null for empty text or {@code off}. Throws IllegalArgumentException for a mistake. */
  static @Nullable Repeats parse(String text) {
    if (text.isBlank() || Text.keyword(text).equals("off")) {
      return null;
    }
    String[] parts = text.split("/", -1);
    if (parts.length != 2) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not a count and a period, as in 100/1s");
    }
    long period = Text.duration(parts[1].strip()).toNanos();
    if (period < 10_000_000) {
      throw new IllegalArgumentException("the period is at least 10ms");
    }
    return new Repeats(Text.count(parts[0].strip(), 1, Integer.MAX_VALUE), period);
  }

  /** Counts a log, and returns whether it is over the limit. */
  public boolean suppresses(Binding binding, int level, String pattern) {
    String logger = binding.name();
    int hash = (pattern.hashCode() * 31 + logger.hashCode()) * 31 + level;
    int first = (hash * 0x9E3779B9) >>> 16;
    for (int attempt = 0; attempt < PROBES; attempt++) {
      int roomAt = -1;
      Count rarest = null;
      long fewest = most + 1;
      for (int probe = 0; probe < PROBES; probe++) {
        int slot = (first + probe) & (SLOTS - 1);
        Count count = counts.get(slot);
        long seen =
            count == null
                ? 0
                : count.isOf(hash, logger, level, pattern) ? count.seen.incrementAndGet() : -1;
        if (seen > 0) {
          return seen > most;
        }
        seen = count == null ? 0 : Math.max(0, count.seen.get());
        if (seen < fewest) {
          roomAt = slot;
          rarest = count;
          fewest = seen;
        }
      }
      if (roomAt < 0) {
        return false;
      }
      if ((rarest == null || fewest == 0 || rarest.seen.compareAndSet(fewest, SEALED))
          && counts.compareAndSet(roomAt, rarest, new Count(hash, binding, level, pattern))) {
        return false;
      }
    }
    return false;
  }

  /** Ends the period, and tells of each count that was over the limit, and by how much. */
  void endPeriod(ObjLongConsumer<Count> suppressed) {
    for (int slot = 0; slot < SLOTS; slot++) {
      Count count = counts.get(slot);
      if (count != null) {
        long seen = count.seen.getAndSet(SEALED);
        counts.compareAndSet(slot, count, null);
        if (seen > most) {
          suppressed.accept(count, seen - most);
        }
      }
    }
  }

  /** Returns how many logs the present period has suppressed. */
  long suppressedNow() {
    long sum = 0;
    for (int slot = 0; slot < SLOTS; slot++) {
      Count count = counts.get(slot);
      sum += count == null ? 0 : Math.max(most, count.seen.get()) - most;
    }
    return sum;
  }
}
