package io.tlog.otlp.internal.journal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.span.PendingStart;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Waits;
import io.tlog.internal.support.WriteLock;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.internal.accounts.LogShares;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.IOException;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The end of the {@link Journal} at which recording threads append, one at a time, under a short
 * lock. A writer stores the record and then publishes the segment's new limit, and links a new
 * segment only once the old one's limit is final. So the reader needs no lock.
 *
 * <p>While the queue is in memory and has room, a span may be deferred: it is counted and kept in
 * {@link PendingStarts}, and its finish becomes one record of kind {@link Entry#WHOLE_SPAN}. If the
 * reader has to know of the span before that, its start is written late, and the two are paired
 * like stored events.
 */
public final class JournalWriter {
  /**
   * The part of the memory that only spans which are already counted may use, so they end whole.
   */
  private static final int RESERVE_SHARE = 16;

  /** Made once, because a full queue must not cost each caller a stack trace. */
  private final IOException noRoom = new IOException("the queue is full");

  private final WriteLock lock = new WriteLock();
  private final WriteLock.Task<EventView> appender = this::appendLocked;
  private final WriteLock.Task<PendingStart> deferrer = this::deferLocked;
  private final MemoryBudget budget;
  private final PendingStarts pending;
  private final LogShares shares = new LogShares();

  /** Buffers that the reader has finished with. */
  final Queue<byte[]> spare = new ConcurrentLinkedQueue<>();

  // Changed under the lock.
  private Segment.Run run;
  private volatile @Nullable Spool spool;
  private volatile Segment tail;
  private volatile long blockNanos;
  private volatile boolean closed;
  private volatile boolean defers;
  private long bytesSinceWake;
  private boolean hadSpans;

  /**
   * Events taken so far, not counting finishes. A writer counts before it publishes its record, so
   * the reader never settles an event that is not counted.
   */
  private long admitted;

  private volatile Runnable onBacklog = () -> {};

  /**
   * Callers that wait for room wait on this. The reader opens and replaces it when it makes some.
   */
  private volatile CountDownLatch roomMade = new CountDownLatch(1);

  /** After one caller's wait has timed out, the next do not wait until room has been made. */
  private volatile boolean waitTimedOut;

  JournalWriter(
      ExportSettings settings, MemoryBudget budget, Segment first, @Nullable Spool spool) {
    this.budget = budget;
    this.spool = spool;
    pending = new PendingStarts(budget.limit());
    run = first.run;
    tail = first;
    blockNanos = settings.block.toNanos();
    defers = settings.defersStarts();
  }

  public void onBacklog(Runnable action) {
    onBacklog = action;
  }

  /** Returns false if there is no room, after waiting for some if the settings say so. */
  public boolean append(EventView event) {
    return tryAppend(event) || appendWhenRoom(event);
  }

  /**
   * Says whether a log has to leave its room to others. Callers who would rather wait shed nothing.
   */
  public LogShares.Verdict judge(EventView log) {
    if (blockNanos > 0 || closed) {
      return LogShares.Verdict.TAKEN;
    }
    Spool disk = spool;
    long room = budget.roomInQueue() - reserve();
    if (disk == null || !disk.isWorking()) {
      return shares.judge(log, room, room + budget.queueBytes(), false);
    }
    // A full spool gives up its oldest events for new ones. So there is always room for a rare log,
    // and a pattern that is alone pushes out only itself.
    return shares.judge(
        log, Math.max(disk.limit() - disk.bytes(), disk.limit() / 8), disk.limit(), !hadSpans);
  }

  /** Never waits for room, so the reader can call it. */
  public boolean tryAppend(EventView event) {
    return locked(appender, event);
  }

  private <T> boolean locked(WriteLock.Task<T> task, T value) {
    try {
      lock.run(task, value);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  private void appendLocked(EventView event) throws IOException {
    char kind = event.kind();
    int slot = kind == EventView.FINISH ? pending.find(event, Key.SPAN) : -1;
    if (slot < 0) {
      store(kind, event, kind != EventView.FINISH);
    } else if (spool == null) {
      store(Entry.WHOLE_SPAN, event, false);
      pending.slots[slot] = null;
    } else {
      throw noRoom; // The spool's format has no such record, and the start found no room.
    }
  }

  private void store(char kind, EventView event, boolean uncounted) throws IOException {
    hadSpans |= kind == EventView.START;
    int count = uncounted ? 1 : 0;
    int events = kind == EventView.FINISH ? 0 : 1;
    while (true) {
      if (closed
          || !((tail.fits(event) && !(uncounted && tail.inReserve)) || grow(!uncounted, event))) {
        throw noRoom;
      }
      Segment segment = tail;
      admitted += count;
      segment.events += events;
      try {
        segment.append(kind, event);
        return;
      } catch (Throwable e) {
        admitted -= count;
        segment.events -= events;
        if (segment.spool == null || !(e instanceof IOException || e instanceof InternalError)) {
          throw e;
        }
        segment.sealed = true;
        segment.spool.failed(e); // So the next round takes memory.
      }
    }
  }

  private boolean grow(boolean mayUseReserve, EventView event) {
    Spool disk = spool;
    int size = Math.max(segmentBytes(), Segment.roomFor(event.length()));
    long room = budget.roomInQueue() - size;
    boolean fits = room >= (mayUseReserve ? 0 : reserve());
    if (disk == null && !fits) {
      return false;
    }
    Stacks.requireRoom();
    Segment next = disk == null ? null : disk.newSegment(event.length());
    if (next == null) {
      if (!fits || (blockNanos > 0 && disk != null && disk.isFull())) {
        return false;
      }
      byte[] used = spare.poll();
      if (used != null) {
        // The reader's core has these cache lines. One sweep takes them far sooner than a wait for
        // each.
        Arrays.fill(used, (byte) 0);
      }
      next = new Segment(used != null && used.length == size ? used : new byte[size], run);
      next.inReserve = room < reserve();
      budget.addToQueue(size);
    }
    link(next);
    // Waking a thread costs as much as a hundred events, so the reader is left until it has a
    // batch.
    bytesSinceWake += next.capacity;
    if (disk != null || bytesSinceWake >= budget.batchBytes() || isMemoryNearlyFull()) {
      bytesSinceWake = 0;
      onBacklog.run();
    }
    return true;
  }

  private void link(Segment next) {
    next.number = tail.number + 1;
    tail.next = next;
    tail = next;
  }

  int segmentBytes() {
    return (int) Math.min(256 << 10, budget.limit() / 32);
  }

  long reserve() {
    return budget.limit() / RESERVE_SHARE;
  }

  boolean isMemoryNearlyFull() {
    return budget.roomInQueue() - 2L * segmentBytes() < reserve();
  }

  private boolean appendWhenRoom(EventView event) {
    if (blockNanos == 0 || waitTimedOut || event.length() > budget.limit() / 2) {
      return false;
    }
    Stacks.requireRoom();
    long deadline = System.nanoTime() + blockNanos;
    while (!closed && deadline - System.nanoTime() > 0) {
      CountDownLatch room = roomMade;
      if (tryAppend(event)) {
        return true;
      }
      Waits.await(deadline - System.nanoTime(), nanos -> room.await(nanos, NANOSECONDS));
    }
    waitTimedOut = true;
    return false;
  }

  void wakeWaitingCallers() {
    waitTimedOut = false;
    CountDownLatch room = roomMade;
    roomMade = new CountDownLatch(1);
    room.countDown();
  }

  /** In a full queue it is the start that is dropped or waits, and never the finish. */
  public boolean defersStarts() {
    return defers && !isMemoryNearlyFull();
  }

  /** Returns false if the span's start has to be appended after all. */
  public boolean defer(PendingStart span) {
    writeStartIn(pending.slotOf(span.spanId()));
    return locked(deferrer, span);
  }

  private void deferLocked(PendingStart span) throws IOException {
    int slot = pending.slotOf(span.spanId());
    if (!defers || closed || pending.slots[slot] != null) {
      throw noRoom;
    }
    pending.slots[slot] = span;
    pending.lastTimes[slot] = 0;
    admitted++;
  }

  /** Notes that the span which an event names was at work, and returns whether it is deferred. */
  public boolean touch(EventView event, Key id) {
    int slot = pending.find(event, id);
    if (slot >= 0 && event.time() > pending.lastTimes[slot]) {
      pending.lastTimes[slot] = event.time();
    }
    return slot >= 0;
  }

  /** Writes the start of the span that an event names, if it is deferred. */
  public void writeStart(EventView event, Key id) {
    int slot = pending.find(event, id);
    if (slot >= 0) {
      writeStartIn(slot);
    }
  }

  /** Writes the starts of the deferred spans that pass the test. */
  public void writeStarts(Predicate<PendingStart> test) {
    for (int slot = 0; slot < pending.slots.length; slot++) {
      PendingStart span = pending.slots[slot];
      if (span != null && test.test(span)) {
        writeStartIn(slot);
      }
    }
  }

  /** A span whose start finds no room, or cannot be encoded, stays deferred. */
  private void writeStartIn(int slot) {
    PendingStart span = pending.slots[slot];
    if (span == null) {
      return;
    }
    try {
      Stacks.requireRoom();
      // Outside our lock, because encoding an SDK's span takes that span's lock.
      EventView start = span.encodeStart(pending.lastTimes[slot]);
      locked(
          event -> {
            if (pending.slots[slot] == span) {
              store(EventView.START, event, false);
              pending.slots[slot] = null;
            }
          },
          start);
    } catch (Throwable e) {
      // Nothing is lost, for the span keeps its slot, and the caller's own event must go on.
    }
  }

  /** Writes the starts of all deferred spans, and defers no more until the settings change. */
  public void stopDeferring() {
    change(() -> defers = false);
    writeStarts(span -> true);
  }

  public boolean hasDeferredSpans() {
    return Stream.of(pending.slots).anyMatch(Objects::nonNull);
  }

  public long admitted() {
    VarHandle.acquireFence();
    return admitted;
  }

  /** Once it returns, nothing more is appended. */
  public void refuseMore() {
    change(() -> closed = true);
    wakeWaitingCallers();
  }

  private void change(Runnable flag) {
    if (!locked(Runnable::run, flag)) {
      flag.run(); // A writer is stuck on the disk.
    }
  }

  Segment tail() {
    return tail;
  }

  @Nullable Spool spool() {
    return spool;
  }

  /** Goes on under other settings, after the segments that a new spool had. */
  void switchTo(
      ExportSettings settings, Segment.Run nextRun, @Nullable Spool nextSpool, List<Segment> found)
      throws IOException {
    lock.run(
        () -> {
          if (nextRun != run || nextSpool != spool) {
            found.forEach(this::link);
            link(Segment.empty(nextRun));
          }
          run = nextRun;
          spool = nextSpool;
          blockNanos = settings.block.toNanos();
          defers = settings.defersStarts();
        });
    wakeWaitingCallers();
  }

  /** Ends the tail, so that the lanes can pass it. */
  void beginSegment() throws IOException {
    lock.run(() -> link(Segment.empty(run)));
  }
}
