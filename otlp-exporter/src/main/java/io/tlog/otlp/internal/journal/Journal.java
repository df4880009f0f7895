package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The queue: a chain of segments, on the heap or mapped from the spool's files. It is bounded in
 * bytes, and takes memory only as it grows. Recording threads use its {@link #writer}; this class
 * is the reading end, and belongs to the worker.
 *
 * <p>Each lane has a {@link Cursor} of its own. A position is a segment's number in the high 32
 * bits, and an offset in the low ones. Segments are freed from the head, once every lane has read
 * past them. A segment on disk stays beyond that while any of its records is not yet delivered, so
 * that a crash loses nothing.
 *
 * <p>The signals share one journal, because a log may have to join its span for Jaeger. The journal
 * holds an event's bytes without their index, so a lane parses each entry. Carrying the index would
 * save the worker more than it costs the caller, but the gain is small and the caller's time
 * matters most.
 */
public final class Journal {
  private static final int MOST_SPARE = 8;

  public final JournalWriter writer;

  private final MemoryBudget budget;
  private Segment.Run run;
  private Segment head;
  private final List<Cursor> cursors = new ArrayList<>();

  /** Segments that every lane has read, but that hold records not yet delivered. */
  private final List<Segment> pinned = new ArrayList<>();

  /** The present spool, and those that it has replaced, which may still hold segments. */
  private final List<Spool> spools = new ArrayList<>();

  public Journal(ExportSettings settings, MemoryBudget budget) {
    this.budget = budget;
    run = new Segment.Run(settings.encodedResource(), false);
    Spool first = Spool.open(settings, run);
    if (first != null) {
      spools.add(first);
    }
    head = Segment.empty(run);
    writer = new JournalWriter(settings, budget, head, first);
  }

  /** Returns the position after the last record. */
  public long end() {
    Segment last = writer.tail();
    return last.position(last.limit);
  }

  public boolean isDurable() {
    Spool disk = writer.spool();
    return disk != null && disk.isWorking();
  }

  public long diskBytes() {
    Spool disk = writer.spool();
    return disk == null ? 0 : disk.bytes();
  }

  /**
   * Puts what dead processes left in the spool ahead of everything else. Returns how many events.
   */
  public long adoptEarlierRuns() {
    Spool spool = writer.spool();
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
    Spool spool = writer.spool();
    byte[] resource = settings.encodedResource();
    Segment.Run nextRun =
        Arrays.equals(resource, run.resource) ? run : new Segment.Run(resource, false);
    Spool nextSpool =
        spool != null && spool.adjustTo(settings, nextRun) ? spool : Spool.open(settings, nextRun);
    List<Segment> found = nextSpool == null || nextSpool == spool ? List.of() : nextSpool.adopt();
    if (nextSpool != null && nextSpool != spool) {
      spools.add(nextSpool);
    }
    writer.switchTo(settings, nextRun, nextSpool, found);
    run = nextRun;
    return found.stream().mapToLong(segment -> segment.events).sum();
  }

  public Cursor cursor() {
    Cursor cursor = new Cursor(head);
    cursors.add(cursor);
    return cursor;
  }

  public boolean isNearlyFull() {
    Spool spool = writer.spool();
    return writer.isMemoryNearlyFull() || (spool != null && spool.isNearlyFull());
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
    Spool spool = writer.spool();
    spools.forEach(disk -> disk.checkpoint(disk == spool ? events : List.of()));
  }

  /** Keeps the events of a rejected batch, if there is a spool. Returns how many it kept. */
  public int setAside(Acks acks) {
    Spool spool = writer.spool();
    return spool == null ? 0 : spool.setAside(acks);
  }

  public @Nullable Path rejectedFolder() {
    Spool spool = writer.spool();
    return spool == null ? null : spool.rejectedFolder();
  }

  /**
   * Frees the segments that lie wholly before a position, once none of their records is awaited.
   */
  public void releaseBefore(long position, Counters counters) throws IOException {
    Spool spool = writer.spool();
    if (writer.tail().damaged) {
      writer.beginSegment();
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
    budget.publish(unloadIdleFiles() + (long) writer.spare.size() * writer.segmentBytes());
    if (budget.roomInQueue() > room) {
      writer.wakeWaitingCallers();
    }
  }

  private void free(Segment segment) {
    segment.gone = true;
    if (segment.spool != null) {
      segment.spool.free(segment);
    } else {
      budget.addToQueue(-segment.capacity);
      if (segment.capacity == writer.segmentBytes()
          && writer.spare.size() < Math.min(MOST_SPARE, writer.reserve() / segment.capacity)) {
        writer.spare.add(requireNonNull(segment.heap));
      }
    }
    writer.wakeWaitingCallers();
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
        if (segment.number < writer.tail().number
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
