package io.tlog.internal.hold;

import io.tlog.internal.support.Background;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The thread that looks over the held traces, because one that hangs causes no event of its own.
 */
final class Sweeper {
  private static final long SHORTEST_NANOS = 10_000_000;
  private static final long LONGEST_NANOS = 1_000_000_000;

  /** The time of its latest round. It saves each log a reading of the clock. */
  volatile long now = System.nanoTime();

  private final LongConsumer sweep;

  /** The hold's monitor guards it. */
  private @Nullable Background thread;

  Sweeper(LongConsumer sweep) {
    this.sweep = sweep;
  }

  /** A slow trace is found within a quarter of the limit, or a second if that is less. */
  void start(long slowNanos) {
    long period = Math.max(SHORTEST_NANOS, Math.min(LONGEST_NANOS, slowNanos / 4));
    now = System.nanoTime();
    thread =
        Background.every(
            "tlog-hold",
            period,
            () -> {
              now = System.nanoTime();
              sweep.accept(now);
            });
  }

  void stop() {
    if (thread != null) {
      thread.stop();
      thread = null;
    }
  }
}
