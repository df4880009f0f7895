package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.EventView;
import org.jspecify.annotations.Nullable;

/**
 * A journal record as a lane sees it. Each cursor has one, which it reuses for each record, and
 * only the worker's thread touches it.
 *
 * <p>A record has two state bytes, its slots, because two lanes may want one log: the trace lane as
 * a span event, and the log lane as a record. A slot starts as waiting. It is marked done once the
 * lane needs the record no more, and the next run skips it if it finds it in the spool. When the
 * trace lane claims a log, the log lane passes over it, and its fate is counted with its span's.
 *
 * <p>A lane that cannot decide yet keeps a {@link Copy}, which outlives the cursor's move and pins
 * the record's file in the spool.
 */
public final class Entry {
  /** The slot of a record's state in the trace lane. */
  public static final int TRACES = 1;

  /** The slot of its state in the log or the metric lane. */
  public static final int SIGNAL = 2;

  /** The kind of a finish that carries its start. Only a record in memory has it. */
  public static final char WHOLE_SPAN = 'w';

  static final byte WAITING = 0;
  static final byte DONE = 1;

  /** In the log lane's slot: the trace lane accounts for this log, as a span event. */
  static final byte CLAIMED = 2;

  /**
   * In the trace lane's slot: this log is an event of its span. A span that is sent again after a
   * crash then has the same events, whatever the backend says of logs by then.
   */
  static final byte IN_SPAN = 2;

  public final EventView view = new EventView();
  public char kind;

  /** Whether the trace lane answers for this log. */
  public boolean claimed;

  @Nullable Segment segment;
  int at;

  public boolean beginsSpan() {
    return kind == EventView.START || kind == WHOLE_SPAN;
  }

  public boolean endsSpan() {
    return kind == EventView.FINISH || kind == WHOLE_SPAN;
  }

  public Segment.Run run() {
    return requireNonNull(segment).run;
  }

  byte state(int slot) {
    return requireNonNull(segment).buffer().get(stateAt(at, slot));
  }

  private static int stateAt(int record, int slot) {
    return record + Segment.STATES + slot - 1;
  }

  public boolean isWaiting(int slot) {
    return slot == TRACES ? state(slot) != DONE : state(slot) == WAITING;
  }

  /** Whether an earlier run made this log an event of its span. The view must be loaded. */
  public boolean wasInSpan() {
    return (view.flags() & EventView.WAS_SPAN_EVENT) != 0
        || (run().earlier
            && !requireNonNull(segment).gone
            && !segment.damaged
            && state(TRACES) == IN_SPAN);
  }

  public void markInSpan() {
    if (requireNonNull(segment).file != null) {
      segment.put(stateAt(at, TRACES), IN_SPAN);
    }
  }

  /** Has the trace lane account for this log, so that the log lane passes over it. */
  public void claimForSpan() {
    claimed = true;
    requireNonNull(segment).put(stateAt(at, SIGNAL), CLAIMED);
    segment.eventsRead++;
  }

  /** The slots are a sum of {@link #TRACES} and {@link #SIGNAL}. */
  public void markDone(int slots) {
    markDone(requireNonNull(segment), at, slots);
  }

  static void markDone(Segment segment, int at, int slots) {
    for (int slot = TRACES; slot <= SIGNAL && segment.file != null; slot++) {
      if ((slots & slot) != 0) {
        segment.put(stateAt(at, slot), DONE);
      }
    }
  }

  /** Returns a copy that outlives the cursor's move. It pins the record until it is unpinned. */
  public Copy copy() {
    return new Copy(this);
  }

  /** A record that was put aside. */
  public static final class Copy {
    private final byte[] event;
    private final Segment segment;
    private final int at;
    private final char kind;
    private final boolean claimed;

    private Copy(Entry entry) {
      event = entry.view.copy();
      Segment from = requireNonNull(entry.segment);
      // A memory segment has no marks to set, and must not be kept from the collector.
      segment = from.file != null ? from : Segment.empty(from.run);
      segment.pins++;
      at = entry.at;
      kind = entry.kind;
      claimed = entry.claimed;
    }

    public void unpin() {
      segment.pins--;
    }

    public int size() {
      return event.length + 128;
    }
  }

  /** Makes this entry the copied record. Only its view and its marking may be used. */
  public Entry restore(Copy copy) {
    segment = copy.segment;
    at = copy.at;
    kind = copy.kind;
    claimed = copy.claimed;
    view.parse(copy.event);

    return this;
  }
}
