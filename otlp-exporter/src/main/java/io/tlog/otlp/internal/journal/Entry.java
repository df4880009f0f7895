package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.EventView;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A record as a lane sees it. It has two states, because the trace lane and the log lane may both
 * want a log. What is marked done is not sent again by a later run.
 */
public final class Entry {
  /** The slot of a record's state in the trace lane. */
  public static final int TRACES = 1;

  /** The slot of its state in the log or the metric lane. */
  public static final int OWN = 2;

  static final byte WAITING = 0;
  static final byte DONE = 1;

  /** In the log lane's slot: the trace lane answers for this log, as a span event. */
  static final byte TAKEN = 2;

  private static final ByteBuffer NO_BYTES = ByteBuffer.allocate(0);

  public final EventView view = new EventView();
  public char kind;

  /** Whether the trace lane answers for this log. */
  public boolean owned;

  @Nullable Segment segment;
  int at;

  public Segment.Run run() {
    return requireNonNull(segment).run;
  }

  public boolean isWaiting(int slot) {
    return requireNonNull(segment).buffer.get(at + Segment.STATES + slot - 1) == WAITING;
  }

  /** Has the trace lane answer for this log, so that the log lane passes over it. */
  public void takeForSpan() {
    owned = true;
    requireNonNull(segment).buffer.put(at + Segment.STATES + OWN - 1, TAKEN);
  }

  /** The slots are a sum of {@link #TRACES} and {@link #OWN}. */
  public void markDone(int slots) {
    markDone(requireNonNull(segment), at, slots);
  }

  static void markDone(Segment segment, int at, int slots) {
    for (int slot = TRACES; slot <= OWN && segment.file != null && !segment.gone; slot++) {
      if ((slots & slot) != 0) {
        segment.buffer.put(at + Segment.STATES + slot - 1, DONE);
      }
    }
  }

  /** Returns a copy that outlives the cursor's move. It must be {@linkplain #release released}. */
  public Held hold() {
    return new Held(this);
  }

  /** A record that was put aside. */
  public static final class Held {
    private final byte[] event;
    private final Segment segment;
    private final int at;
    private final char kind;
    private final boolean owned;

    private Held(Entry entry) {
      event = entry.view.copy();
      Segment from = requireNonNull(entry.segment);
      // A memory segment has no marks to set, and must not be kept from the collector.
      segment = from.file != null ? from : new Segment(NO_BYTES, 0, from.run, null, 0);
      segment.holds++;
      at = entry.at;
      kind = entry.kind;
      owned = entry.owned;
    }

    public int size() {
      return event.length + 128;
    }
  }

  /** Makes this entry the held record. Only its view and its marking may be used. */
  public Entry release(Held held) {
    segment = held.segment;
    at = held.at;
    kind = held.kind;
    owned = held.owned;
    view.parse(held.event);
    held.segment.holds--;
    return this;
  }
}
