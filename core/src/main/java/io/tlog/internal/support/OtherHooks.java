package io.tlog.internal.support;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The application's shutdown hooks, as one hook of ours can know them.
 *
 * <p>The JVM has no API to list hooks. But the exiting thread first calls {@code start} on each,
 * and then {@code join} on each, in one order. So the hooks before ours have ended once that thread
 * wants our monitor to join us. The hooks after ours are among the threads that existed when ours
 * was started, and were started next. Something else may start such a thread just then, so that
 * half is a guess. So those threads get only a few seconds, and more only while an exporter is
 * busy. Cutting the wait short loses no event: after our hook, each call delivers its own.
 *
 * <p>Without this wait, each call of a service that is still draining would wait for the backend.
 */
final class OtherHooks {
  private static final long LONGEST_NANOS = 120_000_000_000L;
  private static final long SETTLE_NANOS = 10_000_000;
  private static final int MOST_SETTLING_ROUNDS = 20;
  private static final long POLL_NANOS = 1_000_000;

  /** The exiting thread is also blocked for an instant whenever another hook ends. */
  private static final int BLOCKED_POLLS = 5;

  private final Thread exiting = Thread.currentThread();
  private final Thread ours;
  private final Set<Thread> startedEarlier;

  /** Ids rise, so a thread with a lower one than this was made before the exit reached us. */
  private final Thread newest = new Thread(null, null, "", 0, false);

  /** The exiting thread calls it, just before it starts our hook. */
  OtherHooks(Thread ours) {
    this.ours = ours;
    // What the earlier hooks start at once must be alive by now, or it would pass for a hook.
    Set<Thread> before;
    Set<Thread> now = liveThreads();
    int rounds = 0;
    do {
      before = now;
      LockSupport.parkNanos(SETTLE_NANOS);
      now = liveThreads();
    } while (!before.containsAll(now) && ++rounds < MOST_SETTLING_ROUNDS);
    startedEarlier = now;
  }

  /** Our hook calls it. It returns when the others have ended, or have had their time. */
  @SuppressWarnings("deprecation") // The replacement of getId needs Java 19.
  void await(BooleanSupplier isBusy) {
    long began = System.nanoTime();
    long busyAt = began;
    while (exiting.getState() != Thread.State.WAITING
        && System.nanoTime() - began < Waits.PATIENCE_NANOS) {
      LockSupport.parkNanos(POLL_NANOS);
    }
    for (Thread thread : liveThreads()) {
      // Another copy of the library has a hook of our name. They must not wait for each other.
      if (!startedEarlier.contains(thread)
          && thread.getId() < newest.getId()
          && !thread.getName().equals(ours.getName())) {
        while (!Waits.join(thread, SETTLE_NANOS)
            && System.nanoTime() - busyAt < Waits.PATIENCE_NANOS
            && System.nanoTime() - began < LONGEST_NANOS) {
          // Hooks are seldom daemons, and threads that never end mostly are.
          busyAt = !thread.isDaemon() && isBusy.getAsBoolean() ? System.nanoTime() : busyAt;
        }
      }
    }
    synchronized (ours) {
      ours.notifyAll(); // If it is waiting for us already, it now needs the monitor again.
      for (int blocked = 0;
          blocked < BLOCKED_POLLS && System.nanoTime() - began < LONGEST_NANOS;
          blocked = exiting.getState() == Thread.State.BLOCKED ? blocked + 1 : 0) {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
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
}
