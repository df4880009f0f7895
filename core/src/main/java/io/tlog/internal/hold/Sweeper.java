package io.tlog.internal.hold;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;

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
  private Runnable stop = () -> {};

  Sweeper(LongConsumer sweep) {
    this.sweep = sweep;
  }

  /** A slow trace is found within a quarter of the limit, or a second if that is less. */
  void start(long slowNanos) {
    long period = Math.max(SHORTEST_NANOS, Math.min(LONGEST_NANOS, slowNanos / 4));
    CountDownLatch stopped = new CountDownLatch(1);
    now = System.nanoTime();
    Thread thread = Waits.daemon("tlog-hold", () -> sweepUntil(stopped, period));
    thread.start();
    stop =
        () -> {
          stopped.countDown();
          if (thread != Thread.currentThread()) {
            Waits.join(thread, Waits.FLUSH_TIMEOUT.toNanos());
          }
        };
  }

  void stop() {
    stop.run();
    stop = () -> {};
  }

  private void sweepUntil(CountDownLatch stopped, long period) {
    while (stopped.getCount() > 0) {
      try {
        if (!Waits.await(period, nanos -> stopped.await(nanos, NANOSECONDS))) {
          now = System.nanoTime();
          sweep.accept(now);
        }
      } catch (Throwable e) {
        Notices.warn("cannot look over", "the held logs", e);
        LockSupport.parkNanos(period);
      }
    }
  }
}
