package io.tlog.otlp.internal.lane;

import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Acks;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.Groups;
import io.tlog.otlp.internal.send.Sender;
import io.tlog.otlp.internal.send.Senders;

/**
 * One signal's way from the journal to its sender. Only the worker's thread calls a lane, so none
 * has a lock.
 *
 * <p>In each turn a lane takes the answers to its requests, reads on from its cursor, encodes what
 * it reads into its sender's batch, and sends. It stops reading while the sender has a full batch
 * waiting. So during an outage the events stay in the journal, where they are bounded and spooled,
 * and the other lanes go on at their own pace.
 *
 * <p>An Error, such as a full heap, leaves the cursor where it is. So {@link #take} changes its
 * state only after all that can fail, and the record is taken again later.
 */
public abstract class Lane {
  /** Records read in one turn, so that the other lanes and the answers get theirs. */
  private static final int TURN = 2048;

  static final int SPANS_AND_LOGS =
      Cursor.kinds(EventView.START, EventView.FINISH, Entry.WHOLE_SPAN, EventView.LOG);
  static final int LOGS = Cursor.kinds(EventView.LOG);
  static final int METRICS = Cursor.kinds(EventView.METRIC);

  final Journal journal;
  final Sender sender;
  final Counters counters;
  final Groups groups;
  final Acks acks = new Acks();

  /** The kinds of record that it reads. */
  int kinds;

  /** The kind of record that counts as one of this lane's events, and its slot for those. */
  private final char countedKind;

  private final int slot;
  private final Cursor cursor;
  private Segment.Run run;

  /** What the three lanes have in common. */
  public record Shared(
      Journal journal, Senders senders, Counters counters, MemoryBudget budget, Groups groups) {}

  Lane(Shared shared, OtlpSink.Signal signal, char countedKind) {
    sender = shared.senders.of(signal);
    journal = shared.journal;
    counters = shared.counters;
    groups = shared.groups;
    this.countedKind = countedKind;
    slot = countedKind == EventView.START ? Entry.TRACES : Entry.SIGNAL;
    cursor = shared.journal.cursor();
    run = cursor.run();
  }

  /** Applies these settings from the next record on, and keeps what it holds. */
  public abstract void configure(ExportSettings settings, LogsRoute route);

  /** Takes the cursor's record, or returns false to be given it again later. */
  abstract boolean take(Cursor at, Entry entry, boolean mayWait);

  /** Called where the records of a dead process end. */
  void endRun(Segment.Run ended) {}

  /** Called after each record, to send on what it holds beyond its share of the memory. */
  void relieveMemory() {}

  /** Called after each turn's reading. */
  void tick() {}

  /** Sends on whatever waits for an event that will not come now. */
  public void giveUpWaiting() {}

  /**
   * Whether it is the start or finish of a span that is not exported. The sink turns those away,
   * but the spool of an earlier release may hold some.
   */
  static boolean isUnsampledSpan(Entry entry) {
    return entry.kind != EventView.LOG && !EventView.isSampled(entry.view.flags());
  }

  public final long position() {
    return cursor.position();
  }

  /** Reads and sends what it can, and returns whether there may be more to do at once. */
  public final boolean turn(boolean urgent) {
    cursor.beginTurn();
    sender.takeAnswers();
    // Reading right behind a writer would have both wait for the same cache lines.
    long end = journal.end();
    int taken = 0;
    while (taken < TURN && sender.hasRoom() && step(end, true)) {
      taken++;
    }
    tick();
    sender.send(urgent);
    return taken == TURN;
  }

  private boolean step(long before, boolean mayWait) {
    boolean found = cursor.seek(kinds, before);
    if (cursor.run() != run) {
      if (run.earlier) {
        endRun(run);
      }
      run = cursor.run();
    }
    if (!found) {
      return false;
    }
    Entry entry = cursor.entry();
    boolean counted =
        (entry.beginsSpan() ? EventView.START : entry.kind) == countedKind && entry.isWaiting(slot);
    try {
      if (!take(cursor, entry, mayWait)) {
        return false;
      }
    } catch (RuntimeException e) {
      dropInvalid(counted ? 1 : 0, e);
      entry.markDone(slot);
    }
    if (counted) {
      cursor.countAsRead();
    }
    cursor.advance();
    relieveMemory();
    return true;
  }

  /** Counts events that cannot be encoded, and settles the marks that were gathered for them. */
  final void dropInvalid(int count, RuntimeException cause) {
    acks.markDone();
    counters.drop(Counters.Reason.INVALID, count);
    Notices.warn("otlp: an event cannot be", "exported", cause);
  }

  /** Reads up to a position, and drops what it would send. */
  public final void discardUpTo(long position, Counters.Reason reason) {
    sender.discardFor(reason);
    try {
      while (step(position, false)) {}
    } finally {
      sender.discardFor(null);
    }
  }

  /** Whether an endpoint's failure keeps it from going on. */
  public boolean isStuck() {
    return sender.isFailing();
  }

  public final Sender sender() {
    return sender;
  }
}
