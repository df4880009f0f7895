package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.EventView;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A journal record as a lane sees it. Each cursor has one, which it reuses for each record, and
 * only the pump's thread touches it.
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

  static final byte WAITING = 0;
  static final byte DONE = 1;

  /** In the log lane's slot: the trace lane answers for this log, as a span event. */
  static final byte CLAIMED = 2;

  private static final ByteBuffer NO_BYTES = ByteBuffer.allocate(0);

  public final EventView view = new EventView();
  public char kind;

  /** Whether the trace lane answers for this log. */
  public boolean claimed;

  @Nullable Segment segment;
  int at;

  public Segment.Run run() {
    return requireNonNull(segment).run;
  }

  public boolean isWaiting(int slot) {
    return requireNonNull(segment).buffer.get(at + Segment.STATES + slot - 1) == WAITING;
  }

  /** Has the trace lane answer for this log, so that the log lane passes over it. */
  public void claimForSpan() {
    claimed = true;
    requireNonNull(segment).buffer.put(at + Segment.STATES + SIGNAL - 1, CLAIMED);
  }

  /** The slots are a sum of {@link #TRACES} and {@link #SIGNAL}. */
  public void markDone(int slots) {
    markDone(requireNonNull(segment), at, slots);
  }

  static void markDone(Segment segment, int at, int slots) {
    for (int slot = TRACES; slot <= SIGNAL && segment.file != null && !segment.gone; slot++) {
      if ((slots & slot) != 0) {
        segment.buffer.put(at + Segment.STATES + slot - 1, DONE);
      }
    }
  }

  /** Returns a copy that outlives the cursor's move. It must be {@linkplain #restore restored}. */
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
      segment = from.file != null ? from : new Segment(NO_BYTES, 0, from.run, null, 0);
      segment.pins++;
      at = entry.at;
      kind = entry.kind;
      claimed = entry.claimed;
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
    copy.segment.pins--;
    return this;
  }
}
