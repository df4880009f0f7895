package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.Sink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import io.tlog.internal.support.WriteLock;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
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

  /** The part of the memory that only finishes may use, so that spans end whole. */
  private static final int RESERVE_SHARE = 16;

  /** Made once, because a full queue must not cost each caller a stack trace. */
  private final IOException noRoom = new IOException("the queue is full");

  private final WriteLock lock = new WriteLock();
  private final Sink appender = this::appendLocked;
  private final MemoryBudget budget;
  private final Queue<ByteBuffer> spare = new ConcurrentLinkedQueue<>();

  // Changed under the lock.
  private Segment.Run run;
  private volatile @Nullable Spool spool;
  private volatile Segment tail;
  private volatile long blockNanos;
  private volatile boolean closed;

  /**
   * Events appended so far, not counting finishes. A writer counts before it publishes its record,
   * so the pump never settles an event that is not counted.
   */
  private long admitted;

  private volatile Runnable onNewSegment = () -> {};

  /** Callers that wait for room wait on this. The pump opens and replaces it when it makes some. */
  private volatile CountDownLatch roomMade = new CountDownLatch(1);

  /** After one caller has waited in vain, the next do not wait until room has been made. */
  private volatile boolean waitedInVain;

  // Only the pump uses these.
  private Segment head;
  private final List<Cursor> cursors = new ArrayList<>();

  /** Segments that every lane has read, but that hold records not yet delivered. */
  private final List<Segment> pinned = new ArrayList<>();

  /** The present spool, and those that it has replaced, which may still hold segments. */
  private final List<Spool> spools = new ArrayList<>();

  public Journal(ExportSettings settings, MemoryBudget budget) {
    this.budget = budget;
    run = new Segment.Run(settings.encodedResource(), false);
    blockNanos = settings.block.toNanos();
    Spool first = Spool.open(settings, run);
    spool = first;
    if (first != null) {
      spools.add(first);
    }
    head = Segment.empty(run);
    tail = head;
  }

  public void onNewSegment(Runnable action) {
    onNewSegment = action;
  }

  /** Returns false if there is no room, after waiting for some if the settings say so. */
  public boolean append(byte[] event, int offset, int length) {
    return tryAppend(event, offset, length) || appendWhenRoom(event, offset, length);
  }

  /** Never waits for room, so the pump can call it. */
  public boolean tryAppend(byte[] event, int offset, int length) {
    try {
      lock.write(appender, event, offset, length);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private void appendLocked(byte[] event, int offset, int length) throws IOException {
    char kind = EventView.kindOf(event, offset);
    boolean finish = kind == EventView.FINISH;
    int count = finish ? 0 : 1;
    while (true) {
      if (closed || !((tail.fits(length) && (finish || !tail.inReserve)) || grow(finish, length))) {
        throw noRoom;
      }
      Segment segment = tail;
      admitted += count;
      segment.events += count;
      try {
        segment.append(kind, event, offset, length);
        return;
      } catch (Throwable e) {
        admitted -= count;
        segment.events -= count;
        if (segment.spool == null || !(e instanceof IOException || e instanceof InternalError)) {
          throw e;
        }
        segment.sealed = true;
        segment.spool.failed(e); // So the next round takes memory.
      }
    }
  }

  private boolean grow(boolean finish, int length) {
    Spool disk = spool;
    int size = Math.max(segmentBytes(), Segment.roomFor(length));
    long room = budget.roomInQueue() - size;
    if (disk == null && room < (finish ? 0 : reserve())) {
      return false;
    }
    Stacks.requireRoom();
    Segment next = disk == null ? null : disk.newSegment(length);
    if (next == null) {
      if (room < (finish ? 0 : reserve()) || (blockNanos > 0 && disk != null && disk.isFull())) {
        return false;
      }
      ByteBuffer used = spare.poll();
      next =
          new Segment(
              used != null && used.capacity() == size ? used : ByteBuffer.allocate(size), run);
      next.inReserve = room < reserve();
      budget.addToQueue(size);
    }
    link(next);
    onNewSegment.run();
    return true;
  }

  private void link(Segment next) {
    next.number = tail.number + 1;
    tail.next = next;
    tail = next;
  }

  private int segmentBytes() {
    return (int) Math.min(256 << 10, budget.limit() / 32);
  }

  private long reserve() {
    return budget.limit() / RESERVE_SHARE;
  }

  private boolean appendWhenRoom(byte[] event, int offset, int length) {
    if (blockNanos == 0 || waitedInVain || length > budget.limit() / 2) {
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
    waitedInVain = false;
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
    Spool disk = spool;
    return disk != null && disk.isWorking();
  }

  public long diskBytes() {
    Spool disk = spool;
    return disk == null ? 0 : disk.bytes();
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

  /**
   * Puts what dead processes left in the spool ahead of everything else. Returns how many events.
   */
  public long adoptEarlierRuns() {
    List<Segment> segments = spool == null ? List.of() : spool.adopt();
    long events = 0;
    for (int i = segments.size() - 1; i >= 0; i--) {
      Segment segment = segments.get(i);
      segment.number = head.number - 1;
      segment.next = head;
      head = segment;
      events += segment.events;
    }
    return events;
  }

  /**
   * Goes on under other settings, with all that it holds. Returns how many events a new spool had.
   */
  public long reconfigure(ExportSettings settings) throws IOException {
    byte[] resource = settings.encodedResource();
    Segment.Run nextRun =
        Arrays.equals(resource, run.resource) ? run : new Segment.Run(resource, false);
    Spool nextSpool =
        spool != null && spool.adjustTo(settings, nextRun) ? spool : Spool.open(settings, nextRun);
    List<Segment> found = nextSpool == null || nextSpool == spool ? List.of() : nextSpool.adopt();
    if (nextSpool != null && nextSpool != spool) {
      spools.add(nextSpool);
    }
    lock.run(
        () -> {
          if (nextRun != run || nextSpool != spool) {
            found.forEach(this::link);
            link(Segment.empty(nextRun));
          }
          run = nextRun;
          spool = nextSpool;
          blockNanos = settings.block.toNanos();
        });
    wakeWaitingCallers();
    return found.stream().mapToLong(segment -> segment.events).sum();
  }

  public Cursor cursor() {
    Cursor cursor = new Cursor(head);
    cursors.add(cursor);
    return cursor;
  }

  public boolean isNearlyFull() {
    return budget.roomInQueue() - 2L * segmentBytes() < reserve()
        || (spool != null && spool.isNearlyFull());
  }

  /** Whether less than a quarter of the memory is left for a burst. */
  public boolean isFillingUp() {
    return budget.roomInQueue() < budget.limit() / 4;
  }

  public long endOfOldestSegment() {
    return (head.number + 1) << 32;
  }

  /**
   * Saves events in the spool, instead of the last such, for a later run to send if this one dies.
   */
  public void checkpoint(List<byte[]> events) {
    spools.forEach(disk -> disk.checkpoint(disk == spool ? events : List.of()));
  }

  /** Keeps the events of a rejected batch, if there is a spool. Returns how many it kept. */
  public int setAside(Acks marks) {
    return spool == null ? 0 : spool.setAside(marks);
  }

  public @Nullable Path rejectedFolder() {
    return spool == null ? null : spool.rejectedFolder();
  }

  /**
   * Frees the segments that lie wholly before a position, once none of their records is awaited.
   */
  public void releaseBefore(long position, Counters counters) throws IOException {
    if (tail.damaged) {
      lock.run(() -> link(Segment.empty(run))); // So that the lanes can pass it.
    }
    while (head.next != null && endOfOldestSegment() <= position) {
      Segment passed = head;
      pinned.add(passed);
      head = requireNonNull(passed.next);
      passed.next = null;
      if (passed.damaged) {
        counters.drop(Counters.Reason.SPOOL_DAMAGED, passed.events - passed.eventsRead);
      }
    }
    // An earlier run's files go in order, so that after another crash its spans end as they do now.
    Segment.Run waiting = null;
    for (int i = 0; i < pinned.size(); ) {
      Segment segment = pinned.get(i);
      // The lanes have copies of what they wait for, so a full spool costs only its durability.
      if ((segment.pins <= 0 && segment.run != waiting)
          || (segment.spool != null && segment.spool.isNearlyFull())) {
        free(pinned.remove(i));
      } else {
        waiting = segment.run.earlier ? segment.run : null;
        i++;
      }
    }
    if (spool != null) {
      spool.prepareSpare();
    }
    long room = budget.roomInQueue();
    budget.publish(unloadIdleFiles() + (long) spare.size() * segmentBytes());
    if (budget.roomInQueue() > room) {
      wakeWaitingCallers();
    }
  }

  private void free(Segment segment) {
    segment.gone = true;
    if (segment.spool != null) {
      segment.spool.free(segment);
    } else {
      budget.addToQueue(-segment.capacity);
      if (segment.capacity == segmentBytes()
          && spare.size() < Math.min(MOST_SPARE, reserve() / segment.capacity)) {
        spare.add(segment.buffer());
      }
    }
    wakeWaitingCallers();
  }

  /**
   * Of files that are not mapped, only those being read or written stay loaded. Returns their size.
   */
  private long unloadIdleFiles() {
    if (spools.stream().allMatch(disk -> disk.mapped)) {
      return 0;
    }
    long loaded = 0;
    for (Segment segment : segments()) {
      if (segment.file != null) {
        if (segment.number < tail.number
            && cursors.stream().noneMatch(cursor -> cursor.isIn(segment))) {
          segment.file.unload();
        }
        loaded += segment.file.loadedBytes();
      }
    }
    return loaded;
  }

  private List<Segment> segments() {
    List<Segment> all = new ArrayList<>(pinned);
    for (Segment segment = head; segment != null; segment = segment.next) {
      all.add(segment);
    }
    return all;
  }

  /** Lets go of the spool, and deletes its files if nothing in them is wanted. */
  public void close(boolean allSettled) {
    spools.forEach(disk -> disk.close(segments(), !allSettled));
  }
}
