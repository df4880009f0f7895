package io.tlog.internal.support;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Gives events their times, from one reading each, a tick.
 *
 * <p>The system's tick is {@link System#nanoTime}. Its distance to the wall clock is measured again
 * each second, so times follow a clock that is set. A local trace keeps the distance that it began
 * with, so its spans and logs stay in order.
 */
public final class EventClock {
  public static final EventClock SYSTEM = new EventClock(null);

  private static final long SECOND = 1_000_000_000L;

  /** A smaller difference is the error of the measurement; following it would reorder events. */
  private static final long TOLERANCE = 50_000;

  private final @Nullable Clock clock;
  private final Clock wall;

  /** The system clock's present distance from its tick. A user's clock does not use it. */
  private volatile ForTrace latest = new ForTrace(0);

  private volatile long measuredAt;

  /** The time within one local trace. It never goes back, whatever is done to the wall clock. */
  public final class ForTrace {
    private final long offset;

    /** For a user's clock, which may go back: the latest time that was given out. */
    private final AtomicLong last = new AtomicLong(Long.MIN_VALUE);

    private ForTrace(long offset) {
      this.offset = offset;
    }

    public long toEpochNanos(long tick) {
      return clock == null ? tick + offset : last.accumulateAndGet(tick, Math::max);
    }

    private EventClock source() {
      return EventClock.this;
    }
  }

  public EventClock(@Nullable Clock clock) {
    this(clock, Clock.systemUTC());
  }

  EventClock(@Nullable Clock clock, Clock wall) {
    this.clock = clock;
    this.wall = wall;
    if (clock == null) {
      measure();
    }
  }

  public long tick() {
    return clock == null ? System.nanoTime() : read(clock);
  }

  /** Returns the clock for a span that starts at this tick: its parent's, or else a new trace's. */
  public ForTrace forTrace(@Nullable ForTrace parents, long tick) {
    if (parents != null && parents.source() == this) {
      return parents;
    }
    return clock == null ? latestAt(tick) : new ForTrace(0);
  }

  private ForTrace latestAt(long tick) {
    if (tick - measuredAt > SECOND) {
      measure();
    }
    return latest;
  }

  public long now() {
    return now(null);
  }

  /** Returns the time for an event in this trace, or in none. */
  public long now(@Nullable ForTrace trace) {
    long tick = tick();
    if (trace != null && trace.source() == this) {
      return trace.toEpochNanos(tick);
    }
    return clock == null ? latestAt(tick).toEpochNanos(tick) : tick;
  }

  public ZoneId zone() {
    return clock == null ? ZoneId.systemDefault() : clock.getZone();
  }

  private void measure() {
    for (int attempt = 0; attempt < 100; attempt++) {
      long before = System.nanoTime();
      long time = read(wall);
      long after = System.nanoTime();
      if (Math.abs(time - after - latest.offset) > TOLERANCE + (after - before)) {
        latest = new ForTrace(time - after);
      }
      measuredAt = after;
      if (after - before < TOLERANCE) {
        return; // Otherwise the thread was held up between the readings.
      }
    }
  }

  private static long read(Clock clock) {
    try {
      return ChronoUnit.NANOS.between(Instant.EPOCH, clock.instant());
    } catch (RuntimeException e) {
      Notices.warn("clock", "the clock failed, so the system's is used: " + Notices.describe(e));
      return System.currentTimeMillis() * 1_000_000;
    }
  }
}
