package io.tlog.internal.support;

import java.io.IOException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Guards a device. It is no monitor, so a virtual thread that waits frees its carrier. Callers wait
 * as long as the queue moves; once one write has taken five seconds, they fail at once until it
 * ends.
 */
public final class WriteLock {
  private static final long PATIENCE = 5_000_000_000L;

  private final ReentrantLock lock = new ReentrantLock();

  /**
   * Only its holder waits with a timeout. Each timeout walks a lock's whole queue, so a crowd of
   * them takes quadratic time.
   */
  private final ReentrantLock nextInLine = new ReentrantLock();

  private final AtomicLong turns = new AtomicLong();
  private volatile long stuckAt = -1;

  public void acquire() throws IOException {
    if (lock.isHeldByCurrentThread()) {
      throw new IOException("the output leads back into the logger");
    }
    if (!Waits.spin(lock)) {
      nextInLine.lock();
      try {
        await();
      } finally {
        nextInLine.unlock();
      }
    }
  }

  private void await() throws IOException {
    while (!lock.tryLock()) {
      long turn = turns.get();
      if (turn == stuckAt) {
        throw new IOException("a write has been stuck for over five seconds");
      }
      if (Waits.lock(lock, PATIENCE)) {
        return;
      }
      if (turns.get() == turn) {
        stuckAt = turn;
      }
    }
  }

  public void release() {
    turns.lazySet(turns.getPlain() + 1);
    lock.unlock();
  }

  boolean isStuck() {
    return turns.get() == stuckAt;
  }
}
