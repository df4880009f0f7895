package io.tlog.testing;

import java.util.concurrent.CompletableFuture;

/**
 * Makes a call at every depth near the end of a thread's stack, so that it overflows at each of its
 * steps.
 */
public final class StackEdge {
  /** More frames than any call of the library needs. */
  private static final int FRAMES_FROM_THE_END = 400;

  private final Runnable call;
  private int made;
  private int thrown;
  private int untilDone;

  public StackEdge(Runnable call) {
    this.call = call;
  }

  /**
   * Recurses to the end of the stack, and calls at each step back. Each pass shifts the frames a
   * little.
   */
  public StackEdge sweep(int passes) {
    for (int pass = 0; pass < passes; pass++) {
      untilDone = FRAMES_FROM_THE_END;
      shift(pass % 7, 1, 2);
    }
    return this;
  }

  private long shift(int frames, long a, long b) {
    if (frames > 0) {
      return shift(frames - 1, b, a) * a + b;
    }
    descend();
    return a;
  }

  @SuppressWarnings("InfiniteRecursion")
  private void descend() {
    try {
      descend();
    } catch (StackOverflowError e) {
      // This is the end of the stack.
    }
    if (untilDone-- > 0) {
      made++;
      try {
        call.run();
      } catch (StackOverflowError e) {
        thrown++;
      }
    }
  }

  /** How many calls returned. */
  public int returned() {
    return made - thrown;
  }

  /** How many calls had too little stack even to count their event as dropped. */
  public int thrown() {
    return thrown;
  }

  /** Runs the work on a thread with a small stack, and throws what it throws. */
  public static void onSmallStack(Runnable work) {
    CompletableFuture.runAsync(
            work, task -> new Thread(null, task, "small stack", 256 << 10).start())
        .join();
  }
}
