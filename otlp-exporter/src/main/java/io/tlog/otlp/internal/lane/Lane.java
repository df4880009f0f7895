package io.tlog.otlp.internal.lane;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.internal.Counters;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.journal.Marks;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.send.Sender;
import org.jspecify.annotations.Nullable;

/**
 * One signal's way from the journal to its sender. Only the pump's thread calls a lane, so none has
 * a lock.
 *
 * <p>In each turn a lane takes the answers to its requests, reads on from its cursor, encodes what
 * it reads into its sender's batch, and sends. It stops reading while the sender has a full batch
 * waiting. So during an outage the events stay in the journal, where they are bounded and spooled,
 * and the other lanes go on at their own pace.
 */
public abstract class Lane {
  /** Records read in one turn, so that the other lanes and the answers get theirs. */
  private static final int TURN = 2048;

  static final int SPANS_AND_LOGS = Cursor.kinds(EventView.START, EventView.FINISH, EventView.LOG);
  static final int LOGS = Cursor.kinds(EventView.LOG);
  static final int METRICS = Cursor.kinds(EventView.METRIC);

  final Sender sender;
  final Counters counters;
  final Marks marks = new Marks();
  private final int kinds;
  private @Nullable Cursor cursor;
  private Segment.@Nullable Run run;

  Lane(int kinds, Sender sender, Counters counters) {
    this.kinds = kinds;
    this.sender = sender;
    this.counters = counters;
  }

  /** Takes the cursor's record, or returns false to be given it again later. */
  abstract boolean take(Cursor at, boolean mayWait);

  /** Called where the records of an earlier run end. */
  void endRun() {}

  /** Called after each turn's reading. */
  void tick() {}

  /** Sends on whatever waits for an event that will not come now. */
  public void giveUpWaiting() {}

  public final void open(Journal journal) {
    cursor = journal.cursor();
    run = cursor.run();
  }

  public final long position() {
    return requireNonNull(cursor).position();
  }

  /** Reads and sends what it can, and returns whether there may be more to do at once. */
  public final boolean turn(boolean urgent) {
    sender.takeAnswers();
    int taken = 0;
    while (taken < TURN && sender.hasRoom() && step(Long.MAX_VALUE, true)) {
      taken++;
    }
    tick();
    sender.send(urgent);
    return taken == TURN;
  }

  private boolean step(long before, boolean mayWait) {
    Cursor at = requireNonNull(cursor);
    boolean found = at.seek(kinds, before);
    if (at.run() != run) {
      run = at.run();
      endRun();
    }
    if (!found) {
      return false;
    }
    try {
      if (!take(at, mayWait)) {
        return false;
      }
    } catch (RuntimeException e) {
      counters.drop(Counters.Reason.INVALID, 1);
      marks.markDone();
      at.entry().markDone(Entry.TRACES | Entry.SIGNAL);
      Notices.warn("otlp invalid", "otlp: an event cannot be exported: " + Notices.describe(e));
    }
    at.advance();
    return true;
  }

  /** Reads up to a position at any cost: if its backend fails, what it reads is dropped. */
  public final void discardUpTo(long position, Counters.Reason reason) {
    sender.discardFor(sender.isFailing() ? reason : null);
    try {
      while (step(position, false)) {}
    } finally {
      sender.discardFor(null);
    }
  }

  public final boolean isFailing() {
    return sender.isFailing();
  }

  public final boolean isWorking() {
    return sender.isWorking();
  }

  /** Ends the batch in the making, and returns the number of the last one. */
  public final long sealBatch() {
    long last = sender.seal();
    sender.send(true);
    return last;
  }

  public final boolean hasAnswerTo(long batch) {
    return sender.hasAnswerTo(batch);
  }

  public void close() {
    sender.close();
  }
}
