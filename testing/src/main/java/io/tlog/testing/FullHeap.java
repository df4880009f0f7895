package io.tlog.testing;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Takes all of the heap for a while. It is for a child JVM with a small one. */
public final class FullHeap {
  private static final long PAUSE_NANOS = 20_000_000;

  /** A chain: the first element of each array is the array before. */
  private static Object @Nullable [] ballast;

  private FullHeap() {}

  /**
   * Keeps the heap full for that long, and takes whatever other threads free meanwhile.
   *
   * @param meanwhile runs again and again. Its first run comes before the heap is full, because
   *     linking a call needs memory; the later ones must need none.
   */
  public static void hold(Duration time, Runnable meanwhile) {
    long nanos = time.toNanos();
    runAndPause(meanwhile);
    try {
      fill(1 << 16);
      long end = System.nanoTime() + nanos;
      do {
        runAndPause(meanwhile);
        fill(16);
      } while (System.nanoTime() - end < 0);
    } finally {
      ballast = null;
    }
  }

  private static void runAndPause(Runnable action) {
    long end = System.nanoTime() + PAUSE_NANOS;
    action.run();
    LockSupport.parkNanos(end - System.nanoTime());
  }

  private static void fill(int longest) {
    int length = longest;
    while (length > 0) {
      try {
        Object[] link = new Object[length];
        link[0] = ballast;
        ballast = link;
      } catch (OutOfMemoryError e) {
        length /= 16;
      }
    }
  }
}
