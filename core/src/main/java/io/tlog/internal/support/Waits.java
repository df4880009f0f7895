package io.tlog.internal.support;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/** Bounded waits that an interrupt does not cut short. They leave its flag set. */
public final class Waits {
  /** How long a flush waits when its caller names no limit. */
  public static final Duration FLUSH_TIMEOUT = Duration.ofSeconds(10);

  /** The one bound on waiting for a console, a device or the user's code. */
  public static final long PATIENCE_NANOS = 5_000_000_000L;

  public static final Duration PATIENCE = Duration.ofNanos(PATIENCE_NANOS);

  private static final Duration LONGEST = Duration.ofDays(365);

  /** A wait of so many nanoseconds that returns whether what it waited for came. */
  public interface Timed {
    boolean await(long nanos) throws InterruptedException;
  }

  private Waits() {}

  /** Returns the value of {@link System#nanoTime} after the timeout. */
  public static long deadline(Duration timeout) {
    return System.nanoTime()
        + (timeout.isNegative()
            ? 0
            : (timeout.compareTo(LONGEST) > 0 ? LONGEST : timeout).toNanos());
  }

  public static Duration left(long deadline) {
    return Duration.ofNanos(Math.max(0, deadline - System.nanoTime()));
  }

  public static void pause(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  public static boolean lock(ReentrantLock lock, long nanos) {
    return lock.tryLock() || await(nanos, left -> lock.tryLock(left, NANOSECONDS));
  }

  public static boolean join(Thread thread, long nanos) {
    return await(
        nanos,
        left -> {
          NANOSECONDS.timedJoin(thread, left);
          return !thread.isAlive();
        });
  }

  public static boolean await(long nanos, Timed wait) {
    long deadline = System.nanoTime() + nanos;
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return wait.await(Math.max(0, deadline - System.nanoTime()));
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Returns a daemon thread that keeps nothing of the thread that made it. */
  public static Thread daemon(String name, Runnable work) {
    return daemon(new Thread(null, work, name, 0, false));
  }

  public static Thread daemon(Thread thread) {
    thread.setDaemon(true);
    thread.setContextClassLoader(Waits.class.getClassLoader());
    return thread;
  }
}
