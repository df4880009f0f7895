package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.Sink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import io.tlog.internal.support.WriteLock;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.ExporterThread;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * The queue: a chain of segments, on the heap or mapped from the spool's files. It is bounded in
 * bytes, and takes memory only as it grows.
 *
 * <p>Recording threads append at the tail, one at a time, under a short lock. The pump's thread
 * reads with no lock: a writer stores the record and then publishes the segment's new limit, and
 * links a new segment only once the old one's limit is final. Each lane has a {@link Cursor} of its
 * own. A position is a segment's number in the high 32 bits, and an offset in the low ones.
 *
 * <p>Only the pump frees segments, from the head, once every lane has read past them. A segment on
 * disk stays beyond that while any of its records is not yet delivered, so that a crash loses
 * nothing.
 */
public final class Journal {
  private static final int MOST_SPARE = 8;

  /** Made once, because a full queue must not cost each caller a stack trace. */
  private final IOException noRoom = new IOException("the queue is full");

  private final WriteLock lock = new WriteLock();
  private final Sink appender = this::appendLocked;
  private final Segment.Run run;
  private final long memoryLimit;
  private final int segmentBytes;
  private final long blockNanos;
  private final @Nullable Spool spool;
  private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();

  /**
   * Segments that every lane has read, but that hold records not yet delivered. Only the pump uses
   * it.
   */
  private final Deque<Segment> pinned = new ArrayDeque<>();

  private volatile Runnable onNewSegment = () -> {};
  private final AtomicLong memoryBytes = new AtomicLong();
  private volatile Segment tail;
  private Segment head;
  private volatile boolean closed;

  /**
   * Events appended so far, not counting finishes. A writer counts before it publishes its record,
   * so the pump never settles an event that is not counted.
   */
  private long admitted;

  /** Callers that wait for room wait on this. The pump opens and replaces it when it makes some. */
  private volatile CountDownLatch roomMade = new CountDownLatch(1);

  /** After one caller has waited in vain, the next do not wait until room has been made. */
  private volatile boolean waitedInVain;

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
  public boolean append(byte[] event, int offset, int length) {
    return tryAppend(event, offset, length) || appendWhenRoom(event, offset, length);
  }

  private boolean tryAppend(byte[] event, int offset, int length) {
    try {
      lock.write(appender, event, offset, length);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private void appendLocked(byte[] event, int offset, int length) throws IOException {
    char kind = EventView.kindOf(event, offset);
    if (closed
        || !((tail.fits(length) && (kind == EventView.FINISH || !isInReserve(0)))
            || grow(kind, length))) {
      throw noRoom;
    }
    int count = kind == EventView.FINISH ? 0 : 1;
    admitted += count;
    try {
      tail.append(kind, event, offset, length);
    } catch (Throwable e) {
      admitted -= count;
      throw e;
    }
  }

  private boolean grow(char kind, int length) {
    Stacks.requireRoom();
    Segment next = spool == null ? null : spool.newSegment(length);
    if (next == null) {
      int size = Math.max(segmentBytes, Segment.roomFor(length));
      boolean waitsForDisk = blockNanos > 0 && spool != null && spool.isFull();
      if (waitsForDisk
          || memoryBytes.get() + size > memoryLimit
          || (kind != EventView.FINISH && isInReserve(size))) {
        return false;
      }
      ByteBuffer used = size == segmentBytes ? spare.poll() : null;
      next = new Segment(used != null ? used : ByteBuffer.allocate(size), 0, run, null, 0);
      memoryBytes.addAndGet(size);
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

  private boolean appendWhenRoom(byte[] event, int offset, int length) {
    if (blockNanos == 0
        || waitedInVain
        || length > memoryLimit / 2
        || Thread.currentThread() instanceof ExporterThread) {
      return false;
    }
    Stacks.requireRoom();
    long deadline = System.nanoTime() + blockNanos;
    while (!closed && deadline - System.nanoTime() > 0) {
      CountDownLatch room = roomMade;
      if (tryAppend(event, offset, length)) {
        return true;
      }
      Waits.await(deadline - System.nanoTime(), nanos -> room.await(nanos, NANOSECONDS));
    }
    waitedInVain = true;
    return false;
  }

  private void wakeWaitingCallers() {
    CountDownLatch room = roomMade;
    roomMade = new CountDownLatch(1);
    room.countDown();
  }

  public long admitted() {
    VarHandle.acquireFence();
    return admitted;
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

  /** Once it returns, nothing more is appended. */
  public void refuseMore() {
    try {
      lock.run(() -> closed = true);
    } catch (IOException e) {
      closed = true; // A writer is stuck on the disk.
    }
    wakeWaitingCallers();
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
      pinned.add(passed);
    }
    for (Iterator<Segment> all = pinned.iterator(); all.hasNext(); ) {
      Segment segment = all.next();
      // The lanes have copies of what they wait for, so a full spool costs only its durability.
      if (segment.pins == 0 || (spool != null && spool.isNearlyFull())) {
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
    if (segment.file == null) {
      memoryBytes.addAndGet(-segment.buffer.capacity());
      if (segment.buffer.capacity() == segmentBytes && spare.size() < MOST_SPARE) {
        spare.add(segment.buffer);
      }
    }
    waitedInVain = false;
    wakeWaitingCallers();
  }

  /** Lets go of the spool, and deletes its files if nothing in them is wanted. */
  public void close(boolean allSettled) {
    if (spool != null) {
      for (Segment segment = head; segment != null; segment = segment.next) {
        pinned.add(segment);
      }
      spool.close(allSettled ? pinned : List.of());
    }
  }
}
