package io.tlog.testing;

import java.lang.management.ManagementFactory;
import java.lang.management.MemoryType;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;

/** Measures what code allocates. */
public final class Allocation {
  private static final int CALLS = 20_000;

  private static final com.sun.management.ThreadMXBean THREADS =
      (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();

  private Allocation() {}

  /**
   * Bytes for one call, in the best of several rounds, so that loading and compiling do not count.
   */
  public static long perCall(Runnable call, long budget) {
    return least(call, () -> {}, budget, THREADS::getCurrentThreadAllocatedBytes);
  }

  /** The same with the work of other threads, which the second action waits for. */
  public static long perCallInAllThreads(Runnable call, Runnable settle, long budget) {
    return least(
        call,
        settle,
        budget,
        () -> LongStream.of(THREADS.getThreadAllocatedBytes(THREADS.getAllThreadIds())).sum());
  }

  private static long least(Runnable call, Runnable settle, long budget, LongSupplier allocated) {
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 200 && least > budget; round++) {
      long before = allocated.getAsLong();
      for (int i = 0; i < CALLS; i++) {
        call.run();
      }
      settle.run();
      long bytes = allocated.getAsLong() - before;
      // A thread that has ended takes its count with it.
      least = bytes < 0 ? least : Math.min(least, bytes / CALLS);
    }
    return least;
  }

  /**
   * The heap in use at the end of a collection. The present use would also count the whole
   * allocation buffer of each thread that has run since, which can be megabytes.
   */
  public static long liveBytes() {
    ManagementFactory.getMemoryMXBean().gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .filter(pool -> pool.getType() == MemoryType.HEAP)
        .mapToLong(pool -> pool.getCollectionUsage().getUsed())
        .sum();
  }
}
