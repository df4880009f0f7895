package io.tlog.internal.support;

import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * A thread of ours that repeats one step, and outlives any Throwable.
 *
 * <p>On a full heap even a handler can fail, since the first use of a string literal or a class
 * allocates. So catching only stores the error, and a later round reports it and makes the step
 * again. A step therefore has to be safe to repeat, and needs no handler of its own.
 */
public final class Background {
  /** What a step returns to end the thread. */
  public static final long END = -1;

  private static final long AFTER_TROUBLE_NANOS = 100_000_000;

  /** One round of work. */
  public interface Step {
    /** Returns the nanoseconds until the next round, or {@link #END}. */
    long run() throws Exception;
  }

  private final Thread thread;
  private final Step step;
  private volatile boolean stopped;
  private volatile boolean woken;
  private long pause;
  private @Nullable Throwable trouble;

  public Background(String name, Step step) {
    this(name, step, Waits::daemon);
  }

  /** For a thread of a special class. */
  public Background(String name, Step step, BiFunction<String, Runnable, Thread> threads) {
    this.step = step;
    thread = threads.apply(name, this::run);
  }

  /** Starts a thread that does the work after each period. */
  public static Background every(String name, long nanos, Runnable work) {
    return new Background(
            name,
            () -> {
              work.run();
              return nanos;
            })
        .startAfter(nanos);
  }

  public Background start() {
    return startAfter(0);
  }

  public Background startAfter(long nanos) {
    pause = nanos;
    thread.start();
    return this;
  }

  /** Cuts the present pause short, or else the next one. */
  public void wake() {
    woken = true;
    LockSupport.unpark(thread);
  }

  /** Ends the thread after the step that it is in, and waits a few seconds at most for that. */
  public void stop() {
    stop(Waits.PATIENCE_NANOS);
  }

  public void stop(long patienceNanos) {
    stopped = true;
    wake();
    join(patienceNanos);
  }

  /** Returns whether the thread has ended within this time. */
  public boolean join(long nanos) {
    return !isCurrent() && Waits.join(thread, nanos);
  }

  public boolean isCurrent() {
    return thread == Thread.currentThread();
  }

  /**
   * A full heap can unwind a compiled frame past its handlers. This one is too seldom run to be
   * compiled.
   */
  private void run() {
    while (!stopped) {
      try {
        rounds();
      } catch (Throwable e) {
        trouble = e;
        pause = AFTER_TROUBLE_NANOS;
      }
    }
  }

  private void rounds() throws Exception {
    while (sleep()) {
      report();
      pause = step.run();
      if (pause == END) {
        stopped = true;
      }
    }
  }

  /** Returns whether to go on. */
  private boolean sleep() {
    long end = System.nanoTime() + pause;
    boolean afterTrouble = trouble != null && pause == AFTER_TROUBLE_NANOS;
    for (long left = pause;
        left > 0 && !stopped && (!woken || afterTrouble);
        left = end - System.nanoTime()) {
      Thread.interrupted(); // A stray interrupt would turn the wait into a spin.
      LockSupport.parkNanos(this, left);
    }
    woken = false;
    return !stopped;
  }

  private void report() {
    if (trouble != null) {
      try {
        Notices.warn(
            thread.getName(),
            "the thread "
                + thread.getName()
                + " hit an error, and continues: "
                + Notices.describe(trouble));
        trouble = null;
      } catch (Throwable e) {
        // The step may need less memory than the notice does.
      }
    }
  }
}
