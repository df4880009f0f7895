package io.tlog.internal.support;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Gives an event its time and a span its duration from one reading, a tick.
 *
 * <p>The system's tick is {@link System#nanoTime}. Its distance to the wall clock is measured again
 * each second, so times follow a clock that is set, and durations do not.
 */
public final class EventClock {
  public static final EventClock SYSTEM = new EventClock(null);

  private static final long SECOND = 1_000_000_000L;

  /** A smaller difference is the error of the measurement; following it would reorder events. */
  private static final long TOLERANCE = 50_000;

  private final @Nullable Clock clock;
  private volatile long offset;
  private volatile long measuredAt;

  public EventClock(@Nullable Clock clock) {
    this.clock = clock;
    if (clock == null) {
      measure();
    }
  }

  public long tick() {
    return clock == null ? System.nanoTime() : read(clock);
  }

  public long toEpochNanos(long tick) {
    if (clock != null) {
      return tick;
    }
    if (tick - measuredAt > SECOND) {
      measure();
    }
    return tick + offset;
  }

  public long now() {
    return toEpochNanos(tick());
  }

  public ZoneId zone() {
    return clock == null ? ZoneId.systemDefault() : clock.getZone();
  }

  private void measure() {
    for (int attempt = 0; attempt < 100; attempt++) {
      long before = System.nanoTime();
      long wall = read(Clock.systemUTC());
      long after = System.nanoTime();
      if (Math.abs(wall - after - offset) > TOLERANCE + (after - before)) {
        offset = wall - after;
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
