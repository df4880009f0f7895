package io.tlog.otlp.internal.accounts;

import java.util.concurrent.atomic.AtomicLong;

/**
 * The one limit on the exporter's memory, which the queue, the batches and what the lanes hold all
 * share.
 *
 * <p>The queue gets whatever the others leave, but always leaves them a minimum, or it could never
 * be emptied. A sender that has a batch under way starts another only while the batches are within
 * their share. Open spans and undecided traces may take up to half; past that, the oldest are sent.
 *
 * <p>Recording threads change the queue's size under the journal's lock. The worker keeps the other
 * sizes in plain fields, because they change with each record, and publishes their sum at each
 * turn.
 */
public final class MemoryBudget {
  private static final int BATCHES_SHARE = 8;
  private static final int LEAST_HELD_SHARE = 16;

  private final AtomicLong queue = new AtomicLong();
  private volatile long limit;
  private volatile long besideQueue;
  private volatile long keptFromQueue;
  private long batches;
  private long held;

  public MemoryBudget(long limit) {
    setLimit(limit);
  }

  public void setLimit(long limit) {
    this.limit = limit;
    publish(0);
  }

  public long limit() {
    return limit;
  }

  /** The size at which a request is cut. */
  public int batchBytes() {
    return (int) Math.max(16 << 10, Math.min(1 << 20, limit / 64));
  }

  public long usedBytes() {
    return queue.get() + besideQueue;
  }

  public long queueBytes() {
    return queue.get();
  }

  public void addToQueue(long bytes) {
    queue.addAndGet(bytes);
  }

  /** How many more bytes the queue may take. */
  public long roomInQueue() {
    return limit - keptFromQueue - queue.get();
  }

  // Only the worker calls what follows.

  public void addToBatches(long bytes) {
    batches += bytes;
  }

  public boolean allowsAnotherBatch() {
    return batches < limit / BATCHES_SHARE;
  }

  public void addToHeld(long bytes) {
    held += bytes;
  }

  public boolean holdsTooMuch() {
    return held > limit / LEAST_HELD_SHARE
        && (held > limit / 2 || held + batches + queue.get() > limit);
  }

  /** Makes the sizes known to other threads, together with that of the journal's idle buffers. */
  public void publish(long buffers) {
    besideQueue = batches + held + buffers;
    keptFromQueue =
        Math.max(batches, limit / BATCHES_SHARE) + Math.max(held, limit / LEAST_HELD_SHARE);
  }
}
