package io.tlog.internal.support;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * A fixed table of reusable objects, each held by at most one thread at a time. Unlike a
 * thread-local, it stays small under many virtual threads, and leaves nothing on a container's
 * threads that would pin the class loader.
 *
 * <p>A thread tries three slots, the first chosen by its id, and claims an entry with one
 * compare-and-set of the entry's owner. Only the owner touches the entry's other fields. Releasing
 * is an ordered store, and the next claim reads it, so each owner sees all that the last one wrote.
 *
 * <p>If all three entries are taken, {@link #acquire} puts a new one in the first slot. The one
 * that it displaces stays valid for its holder, and is garbage afterwards. So nobody waits, and an
 * entry that is never released, like that of an abandoned builder, leaks nothing.
 */
public abstract class Pool<T extends Pool.Entry> {
  private static final int SLOTS =
      Integer.highestOneBit(Math.max(32, 8 * Runtime.getRuntime().availableProcessors()));
  private static final int PROBES = 3;

  private final AtomicReferenceArray<T> slots = new AtomicReferenceArray<>(SLOTS);

  /** Something that a pool lends. */
  public abstract static class Entry {
    private static final AtomicLongFieldUpdater<Entry> OWNER =
        AtomicLongFieldUpdater.newUpdater(Entry.class, "owner");

    /**
     * The id of the thread that holds it, or 0. After an error a subclass stores 0 here itself,
     * because there may be no stack left to call {@link #release}.
     */
    protected volatile long owner;

    /** Whether the calling thread holds this entry. */
    public final boolean isHeld() {
      return owner == threadId();
    }

    public final void release() {
      OWNER.lazySet(this, 0);
    }

    /** Makes the current thread the owner, if there is none. */
    public final boolean tryClaim() {
      return OWNER.compareAndSet(this, 0, threadId());
    }
  }

  protected abstract T create();

  public final T acquire() {
    long thread = threadId();
    T entry = slots.get(slot(thread, 0));
    return entry != null && entry.tryClaim() ? entry : acquireElsewhere(thread);
  }

  /**
   * For entries that are large and always released: gives null rather than make one more than the
   * table holds.
   */
  public final @Nullable T tryAcquire() {
    long thread = threadId();
    for (int probe = 0; probe < PROBES; probe++) {
      T entry = slots.get(slot(thread, probe));
      if (entry == null) {
        return createIn(slot(thread, probe));
      }
      if (entry.tryClaim()) {
        return entry;
      }
    }
    return null;
  }

  private T acquireElsewhere(long thread) {
    T entry = tryAcquire();
    return entry != null ? entry : createIn(slot(thread, 0));
  }

  private T createIn(int slot) {
    T created = create();
    created.tryClaim();
    slots.set(slot, created);
    return created;
  }

  private static int slot(long thread, int probe) {
    return ((int) thread + probe * 11) & (SLOTS - 1);
  }

  @SuppressWarnings("deprecation") // Its replacement needs Java 19.
  static long threadId() {
    return Thread.currentThread().getId();
  }
}
