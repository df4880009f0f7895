package io.tlog.otlp.internal.send;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.LongSupplier;

/** When a failing endpoint may be tried again. */
final class Backoff {
  private static final long FIRST_NANOS = 200_000_000;
  private static final long LONGEST_NANOS = 10_000_000_000L;

  /** While someone waits for a flush, our own pauses are no longer than this. A server's are. */
  private static final long URGENT_NANOS = 1_000_000_000;

  /** After this many, a pause is 1.6 to 3.2 seconds. */
  private static final int FAILURES_FOR_SECONDS = 4;

  private final LongSupplier clock;
  private int failures;
  private long pauseFrom;
  private long pause;
  private long urgentPause;
  private long serversTime;

  Backoff(LongSupplier clock) {
    this.clock = clock;
    serversTime = clock.getAsLong();
  }

  boolean isFailing() {
    return failures > 0;
  }

  void succeeded() {
    failures = 0;
    pause = 0;
  }

  /** For a failure that someone has to fix, where trying again at once is pointless. */
  void failedForLong() {
    failures = Math.max(failures, FAILURES_FOR_SECONDS);
    failed(0);
  }

  void failed(long serversWait) {
    long now = clock.getAsLong();
    // Requests that were in flight together fail together, and count once.
    if (failures == 0 || now - pauseFrom >= urgentPause) {
      long full = Math.min(LONGEST_NANOS, FIRST_NANOS << Math.min(failures++, 10));
      pause = jittered(full);
      urgentPause = Math.min(pause, jittered(URGENT_NANOS));
      pauseFrom = now;
    }
    if (now + serversWait - serversTime > 0) {
      serversTime = now + serversWait;
    }
    // Our pause comes on top, so that clients who were told one time do not come back together.
    if (serversWait > 0) {
      pauseFrom = serversTime;
    }
  }

  private static long jittered(long longest) {
    return ThreadLocalRandom.current().nextLong(longest / 2, longest);
  }

  boolean allows(boolean urgent) {
    long now = clock.getAsLong();
    return now - serversTime >= 0
        && (failures == 0 || now - pauseFrom >= (urgent ? urgentPause : pause));
  }
}
