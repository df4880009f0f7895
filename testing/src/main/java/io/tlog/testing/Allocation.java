package io.tlog.testing;

import java.lang.management.ManagementFactory;

/** Measures what the current thread allocates. */
public final class Allocation {
  private static final int CALLS = 20_000;

  private Allocation() {}

  /**
   * Bytes for one call, in the best of several rounds, so that loading and compiling do not count.
   */
  public static long perCall(Runnable call, long budget) {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 200 && least > budget; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int i = 0; i < CALLS; i++) {
        call.run();
      }
      least = Math.min(least, (threads.getCurrentThreadAllocatedBytes() - before) / CALLS);
    }
    return least;
  }

  /** The heap in use after a collection. */
  public static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
