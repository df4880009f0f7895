package io.tlog.internal.support;

import io.tlog.Sink;
import java.io.IOException;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time write to a device. Callers wait as long as the queue moves; once one
 * write has taken five seconds, they fail at once until it ends. It is not a monitor, so a virtual
 * thread that waits frees its carrier.
 *
 * <p>It is not a ReentrantLock either, because a StackOverflowError can come out of {@code lock()}
 * after the lock is taken, or out of {@code unlock()} before it is freed. Here the lock is one
 * field, which the frame that took it can clear with a store and no call. That is why callers hand
 * in their work.
 *
 * <p>Waiting threads queue on {@code nextInLine}, after checking that they have the stack for it.
 * Only the first of them watches the lock, and it wakes up by itself if the owner cannot wake it.
 */
public final class WriteLock {
  /** A write that takes this long is waiting for the device's reader, and not for a processor. */
  private static final long SLOW_WRITE_NANOS = 10_000_000;

  private static final long LOOK_AGAIN_NANOS = 50_000_000;

  /**
   * An owner that was already leaving may not see a thread that has only just said it will park.
   */
  private static final long LOOK_SOON_NANOS = 100_000;

  /** A microsecond or two: most owners are done sooner than a thread can be parked. */
  private static final int SPINS = 64;

  private static final byte[] NO_BYTES = {};
  private static final AtomicLongFieldUpdater<WriteLock> OWNER =
      AtomicLongFieldUpdater.newUpdater(WriteLock.class, "owner");

  /**
   * Only its holder waits with a timeout. Each timeout walks a lock's whole queue, so a crowd of
   * them takes quadratic time.
   */
  private final ReentrantLock nextInLine = new ReentrantLock();

  /** The id of the thread that has the lock, or 0. */
  private volatile long owner;

  /** Set by the first in line before it parks, and cleared by the owner that wakes it. */
  private volatile @Nullable Thread parked;

  /** How often the lock was freed. The owner counts, and freeing the lock publishes the count. */
  private long turns;

  private volatile long stuckAtTurn = -1;

  private final boolean boundsEachWait;

  /** Only the first in line uses it. */
  private long slowAtTurn = -1;

  public WriteLock() {
    this(false);
  }

  /** With true, a caller also gives up after five seconds in a queue that moves but slowly. */
  public WriteLock(boolean boundsEachWait) {
    this.boundsEachWait = boundsEachWait;
  }

  /** Work that needs no bytes. */
  public interface Action {
    void run() throws IOException;
  }

  /** Work on one value, which a caller can hand in with no allocation. */
  public interface Task<T> {
    void run(T value) throws IOException;
  }

  public void run(Action action) throws IOException {
    run(Action::run, action);
  }

  public <T> void run(Task<T> task, T value) throws IOException {
    locked(task, value, null, NO_BYTES, 0, 0);
  }

  public void write(Sink device, byte[] bytes, int offset, int length) throws IOException {
    locked(null, this, device, bytes, offset, length);
  }

  /** One frame takes the lock, does either kind of work, and frees the lock. */
  private <T> void locked(
      @Nullable Task<T> task, T value, @Nullable Sink device, byte[] bytes, int offset, int length)
      throws IOException {
    long thread = Pool.threadId();
    if (owner == thread) {
      throw new IOException("the output leads back into the logger");
    }
    try {
      if (!OWNER.compareAndSet(this, 0, thread)) {
        acquireAfterOthers(thread);
      }
      if (task != null) {
        task.run(value);
      } else if (device != null) {
        device.write(bytes, offset, length);
      }
    } finally {
      if (owner == thread) {
        turns++;
        try {
          OWNER.lazySet(this, 0); // A volatile store would wait for all that was just written.
        } catch (StackOverflowError e) {
          owner = 0;
        }
        if (parked != null) {
          try {
            wakeNext();
          } catch (StackOverflowError e) {
            // The write is done, and the next in line looks again by itself.
          }
        }
      }
    }
  }

  private void wakeNext() {
    Stacks.requireRoom();
    Thread next = parked;
    parked = null;
    LockSupport.unpark(next);
  }

  private boolean tryAcquire(long thread) {
    return owner == 0 && OWNER.compareAndSet(this, 0, thread);
  }

  private void acquireAfterOthers(long thread) throws IOException {
    for (int i = 0; i < SPINS; i++) {
      Thread.onSpinWait();
      if (tryAcquire(thread)) {
        return;
      }
    }
    Stacks.requireRoom();
    long arrived = boundsEachWait ? System.nanoTime() : 0;
    nextInLine.lock();
    try {
      awaitTurn(thread, arrived);
    } finally {
      parked = null;
      nextInLine.unlock();
    }
  }

  private void awaitTurn(long thread, long arrived) throws IOException {
    boolean interrupted = false;
    long turn = -1;
    long turnBegan = 0;
    try {
      while (true) {
        boolean announced = parked != null;
        parked = Thread.currentThread();
        if (tryAcquire(thread)) {
          return;
        }
        if (turn != turns) {
          turn = turns;
          turnBegan = System.nanoTime();
        }
        if (turn == stuckAtTurn || System.nanoTime() - turnBegan > Waits.PATIENCE_NANOS) {
          stuckAtTurn = turn;
          throw new IOException("a write has been stuck for over five seconds");
        }
        if (boundsEachWait
            && System.nanoTime() - arrived > Waits.PATIENCE_NANOS
            && (turn == slowAtTurn || System.nanoTime() - turnBegan > SLOW_WRITE_NANOS)) {
          slowAtTurn = turn;
          throw new IOException(
              "it is read so slowly that a call has waited five seconds; see the option buffer");
        }
        LockSupport.parkNanos(this, announced ? LOOK_AGAIN_NANOS : LOOK_SOON_NANOS);
        interrupted |= Thread.interrupted();
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  boolean isStuck() {
    return owner != 0 && turns == stuckAtTurn;
  }
}
