package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.ExporterThread;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The queue: a chain of segments that callers append to under a short lock, and that the pump reads
 * with none. It is bounded in bytes, and takes memory only as it grows.
 */
public final class Journal {
  private static final int MOST_SPARE = 8;

  private final ReentrantLock lock = new ReentrantLock();
  private final Condition room = lock.newCondition();
  private final Segment.Run run;
  private final long memoryLimit;
  private final int segmentBytes;
  private final long blockNanos;
  private final @Nullable Spool spool;
  private final Deque<ByteBuffer> spare = new ArrayDeque<>();

  /** Segments that every lane has read, but that hold records not yet delivered. The pump's. */
  private final Deque<Segment> held = new ArrayDeque<>();

  private volatile Runnable onNewSegment = () -> {};
  private final AtomicLong memoryBytes = new AtomicLong();
  private volatile Segment tail;
  private Segment head;
  private boolean closed;

  /** After one caller has waited in vain, the next do not wait until room has been made. */
  private boolean waitedInVain;

  public Journal(ExportSettings settings) {
    run = new Segment.Run(settings.encodedResource(), false);
    memoryLimit = settings.queueBytes;
    segmentBytes = (int) Math.min(256 << 10, memoryLimit / 32);
    blockNanos = settings.block.toNanos();
    spool = settings.spool == null ? null : Spool.open(settings.spool, settings.spoolBytes, run);
    head = new Segment(ByteBuffer.allocate(0), 0, run, null, 0);
    tail = head;
  }

  public void onNewSegment(Runnable action) {
    onNewSegment = action;
  }

  /** Returns false if there is no room. Finishes may use a reserve, so that spans end whole. */
  public boolean append(char kind, byte[] event, int offset, int length) {
    int checksum = spool == null ? 0 : Segment.checksum(event, offset, length);
    if (!Waits.lock(lock, Waits.FLUSH_TIMEOUT.toNanos())) {
      return false;
    }
    try {
      if (closed || !(hasRoom(kind, length) || awaitRoom(kind, length))) {
        return false;
      }
      tail.append(kind, event, offset, length, checksum);
      return true;
    } finally {
      lock.unlock();
    }
  }

  private boolean hasRoom(char kind, int length) {
    if (tail.fits(length) && (kind == EventView.FINISH || !isInReserve(0))) {
      return true;
    }
    Segment next = spool == null ? null : spool.newSegment(length);
    if (next == null) {
      int size = Math.max(segmentBytes, Segment.roomFor(length));
      boolean waitsForDisk = blockNanos > 0 && spool != null && spool.isFull();
      if (waitsForDisk
          || memoryBytes.get() + size > memoryLimit
          || (kind != EventView.FINISH && isInReserve(size))) {
        return false;
      }
      memoryBytes.addAndGet(size);
      next =
          new Segment(
              size == segmentBytes && !spare.isEmpty() ? spare.pop() : ByteBuffer.allocate(size),
              0,
              run,
              null,
              0);
    }
    next.number = tail.number + 1;
    tail.next = next;
    tail = next;
    onNewSegment.run();
    return true;
  }

  private boolean isInReserve(int more) {
    return memoryBytes.get() + more > memoryLimit - memoryLimit / 16;
  }

  private boolean awaitRoom(char kind, int length) {
    if (blockNanos == 0
        || waitedInVain
        || length > memoryLimit / 2
        || Thread.currentThread() instanceof ExporterThread) {
      return false;
    }
    long deadline = System.nanoTime() + blockNanos;
    while (!closed && deadline - System.nanoTime() > 0) {
      Waits.await(deadline - System.nanoTime(), nanos -> room.awaitNanos(nanos) > 0);
      if (!closed && hasRoom(kind, length)) {
        return true;
      }
    }
    waitedInVain = true;
    return false;
  }

  /** Returns the position after the last record. */
  public long end() {
    Segment last = tail;
    return last.position(last.limit);
  }

  public boolean isDurable() {
    return spool != null && spool.isWorking();
  }

  public long memoryBytes() {
    return memoryBytes.get();
  }

  public long diskBytes() {
    return spool == null ? 0 : spool.bytes();
  }

  public void refuseMore() {
    lock.lock();
    try {
      closed = true;
      room.signalAll();
    } finally {
      lock.unlock();
    }
  }

  // Only the pump calls what follows.

  /** Puts what dead processes left in the spool ahead of everything else. */
  public void adoptEarlierRuns(LongAdder pending) {
    List<Segment> segments = spool == null ? List.of() : spool.adopt(pending);
    for (int i = segments.size() - 1; i >= 0; i--) {
      segments.get(i).number = head.number - 1;
      segments.get(i).next = head;
      head = segments.get(i);
    }
  }

  public Cursor cursor() {
    return new Cursor(head);
  }

  public boolean isNearlyFull() {
    return isInReserve(2 * segmentBytes) || (spool != null && spool.isNearlyFull());
  }

  /** Whether less than a quarter of the memory is left for a burst. */
  public boolean isFillingUp() {
    return memoryBytes.get() > memoryLimit - memoryLimit / 4;
  }

  public long endOfOldestSegment() {
    return (head.number + 1) << 32;
  }

  /**
   * Frees the segments that lie wholly before a position, once none of their records is awaited.
   */
  public void releaseBefore(long position) {
    while (head.next != null && endOfOldestSegment() <= position) {
      Segment passed = head;
      head = requireNonNull(passed.next);
      passed.next = null;
      held.add(passed);
    }
    for (Iterator<Segment> all = held.iterator(); all.hasNext(); ) {
      Segment segment = all.next();
      // The lanes have copies of what they wait for, so a full spool costs only its durability.
      if (segment.holds == 0 || (spool != null && spool.isNearlyFull())) {
        all.remove();
        free(segment);
      }
    }
    if (spool != null) {
      spool.prepareSpare();
    }
  }

  private void free(Segment segment) {
    segment.gone = true;
    if (spool != null && segment.file != null) {
      spool.free(segment);
    }
    lock.lock();
    try {
      if (segment.file == null) {
        memoryBytes.addAndGet(-segment.buffer.capacity());
        if (segment.buffer.capacity() == segmentBytes && spare.size() < MOST_SPARE) {
          spare.push(segment.buffer);
        }
      }
      waitedInVain = false;
      room.signalAll();
    } finally {
      lock.unlock();
    }
  }

  /** Lets go of the spool, and deletes its files if nothing in them is wanted. */
  public void close(boolean allSettled) {
    if (spool != null) {
      for (Segment segment = head; segment != null; segment = segment.next) {
        held.add(segment);
      }
      spool.close(allSettled ? held : List.of());
    }
  }
}
