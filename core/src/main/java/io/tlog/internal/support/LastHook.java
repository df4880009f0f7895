package io.tlog.internal.support;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One shutdown hook that does its main work after the application's hooks have ended, so that what
 * they log is not lost.
 *
 * <p>The JVM starts all hooks in no set order, and has no API to list them. But the exiting thread
 * first calls {@code start} on each, and then {@code join} on each, in one order. That tells this
 * hook about both halves:
 *
 * <ul>
 *   <li>The hooks after it are the threads that were constructed before its own {@code start}, and
 *       were started between that and the first {@code join}.
 *   <li>The hooks before it have ended once the exiting thread joins it, which needs its monitor.
 * </ul>
 *
 * <p>With no other hook, that takes about 20 ms. A hook on a virtual thread may be missed. The
 * static state is guarded by the class's monitor.
 */
final class LastHook extends Thread {
  /** Another copy of the library has a hook of this name too. They must not wait for each other. */
  private static final String NAME = "tlog-exit";

  private static final long LONGEST_WAIT_NANOS = 600_000_000_000L;

  /** Shorter, because a thread that is no hook can, very rarely, pass for a later one. */
  private static final long LONGEST_WAIT_FOR_LATER_NANOS = 120_000_000_000L;

  private static final long SETTLE_NANOS = 10_000_000;
  private static final long POLL_NANOS = 2_000_000;

  /** The exiting thread is also blocked for an instant whenever another hook ends. */
  private static final int BLOCKED_POLLS = 3;

  /** What to do when the exit begins, and what to do after the other hooks. */
  static final class Work {
    private final @Nullable Runnable atOnce;
    final @Nullable Runnable atLast;

    Work(@Nullable Runnable atOnce, @Nullable Runnable atLast) {
      this.atOnce = atOnce;
      this.atLast = atLast;
    }

    void begin() {
      if (atOnce != null) {
        atOnce.run();
      }
    }
  }

  private static final List<Work> WORK = new ArrayList<>();
  private static @Nullable LastHook registered;
  private static boolean begun;
  private static boolean ending;

  // The exiting thread sets these before it starts this one.
  private @Nullable Thread exiting;
  private Set<Thread> startedEarlier = Set.of();
  private long firstUnusedId;

  private LastHook() {
    super(null, null, NAME, 0, false);
  }

  /** Returns false if it is too late for the work to be done. */
  static boolean add(Work work) {
    synchronized (LastHook.class) {
      if (ending || (registered == null && !register())) {
        return false;
      }
      WORK.add(work);
      if (!begun) {
        return true;
      }
    }
    work.begin();
    return true;
  }

  private static boolean register() {
    LastHook hook = new LastHook();
    try {
      Runtime.getRuntime().addShutdownHook(Waits.daemon(hook));
    } catch (IllegalStateException e) {
      return false;
    }
    registered = hook;
    return true;
  }

  static synchronized void remove(Work work) {
    WORK.remove(work);
    if (WORK.isEmpty() && registered != null && ExitHook.unregister(registered)) {
      registered = null;
    }
  }

  @Override
  @SuppressWarnings("deprecation") // The replacement of getId needs Java 19.
  public synchronized void start() {
    try {
      firstUnusedId = new Thread(null, null, NAME, 0, false).getId();
      // A thread that something else has just constructed gets time to start.
      LockSupport.parkNanos(SETTLE_NANOS);
      startedEarlier = liveThreads();
      exiting = Thread.currentThread();
    } catch (RuntimeException | OutOfMemoryError e) {
      // Throwing would keep the other hooks from starting. This one then waits for none.
    }
    super.start();
  }

  @Override
  public void run() {
    List<Work> first;
    synchronized (LastHook.class) {
      begun = true;
      first = List.copyOf(WORK);
    }
    try {
      first.forEach(Work::begin);
      if (exiting != null) {
        awaitOtherHooks(exiting, System.nanoTime() + LONGEST_WAIT_NANOS);
      }
    } finally {
      finish();
    }
  }

  @SuppressWarnings("deprecation")
  private void awaitOtherHooks(Thread runner, long deadline) {
    while (!isIn(runner, "java.lang.Thread", "join") && deadline - System.nanoTime() > 0) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    long laterDeadline = System.nanoTime() + LONGEST_WAIT_FOR_LATER_NANOS;
    for (Thread thread : liveThreads()) {
      if (!startedEarlier.contains(thread)
          && thread.getId() < firstUnusedId
          && !thread.getName().equals(NAME)) {
        while (!Waits.join(thread, 10 * POLL_NANOS)
            && !isInPool(thread)
            && laterDeadline - System.nanoTime() > 0) {}
      }
    }
    synchronized (this) {
      notifyAll(); // If it is waiting for this thread already, it now needs the monitor again.
      for (int blocked = 0;
          blocked < BLOCKED_POLLS && deadline - System.nanoTime() > 0;
          blocked = runner.getState() == State.BLOCKED ? blocked + 1 : 0) {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  private static boolean isIn(Thread thread, String type, String method) {
    for (StackTraceElement frame : thread.getStackTrace()) {
      if (frame.getMethodName().equals(method) && frame.getClassName().equals(type)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isInPool(Thread thread) {
    return thread instanceof ForkJoinWorkerThread
        || isIn(thread, "java.util.concurrent.ThreadPoolExecutor", "runWorker")
        || isIn(thread, "java.util.TimerThread", "run");
  }

  private static Set<Thread> liveThreads() {
    ThreadGroup root = Thread.currentThread().getThreadGroup();
    while (root.getParent() != null) {
      root = root.getParent();
    }
    Thread[] threads = new Thread[2 * root.activeCount() + 64];
    int count = root.enumerate(threads);
    return new HashSet<>(Arrays.asList(threads).subList(0, count));
  }

  /** Each on a thread of its own, so that one dead backend does not hold up another. */
  private static void finish() {
    List<Thread> threads = new ArrayList<>();
    synchronized (LastHook.class) {
      ending = true;
      for (Work work : WORK) {
        if (work.atLast != null) {
          threads.add(Waits.daemon(NAME, work.atLast));
        }
      }
    }
    threads.forEach(Thread::start);
    threads.forEach(thread -> Waits.join(thread, LONGEST_WAIT_NANOS));
  }
}
