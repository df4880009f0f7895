package io.tlog.otlp.internal.journal;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;

/** One lane's place in the journal. */
public final class Cursor {
  private final Entry entry = new Entry();
  private final Bytes copy = new Bytes(0);
  private Segment segment;
  private int at;
  private int length;
  private boolean checked;

  Cursor(Segment head) {
    segment = head;
    at = head.first;
  }

  public long position() {
    return segment.position(at);
  }

  /** Returns the run that the cursor is in. */
  public Segment.Run run() {
    return segment.run;
  }

  /**
   * Moves to the next record of one of these kinds before a position, and returns whether it did.
   */
  public boolean seek(int kinds, long before) {
    while (position() < before) {
      Segment next = segment.next;
      int limit = segment.limit;
      if (at < limit && (segment.kinds & kinds) == 0) {
        at = limit;
      } else if (at < limit && isReadable()) {
        ByteBuffer buffer = segment.buffer();
        length = buffer.getInt(at);
        if (length < 0 || length > limit - at - Segment.HEADER) {
          throw damage();
        }
        if ((Segment.bit(buffer.get(at + Segment.KIND)) & kinds) != 0) {
          return true;
        }
        if (length == 0 && !segment.run.earlier) {
          throw damage();
        }
        advance();
      } else if (next != null) {
        segment = next;
        at = next.first;
        checked = false;
      } else {
        break;
      }
    }
    return false;
  }

  /** Has the next read look again whether the file is whole. */
  public void beginTurn() {
    checked = false;
  }

  private boolean isReadable() {
    if (!checked) {
      try {
        checked = segment.isReadable() && segment.buffer().capacity() > 0;
      } catch (UncheckedIOException e) {
        segment.markDamaged();
      }
    }
    return !segment.damaged;
  }

  /** The file was cut since it was last looked at. */
  private InternalError damage() {
    segment.markDamaged();
    return requireNonNull(segment.file).fault();
  }

  boolean isIn(Segment other) {
    return segment == other;
  }

  /** Returns these kinds of event as a set, for {@link #seek}. */
  public static int kinds(char... kinds) {
    int set = 0;
    for (char kind : kinds) {
      set |= Segment.bit(kind);
    }
    return set;
  }

  /** Returns the record that {@link #seek} found, with its bytes not yet loaded. */
  public Entry entry() {
    if (entry.segment != segment) {
      entry.segment = segment;
    }
    entry.at = at;
    entry.kind = (char) segment.buffer().get(at + Segment.KIND);
    entry.claimed = entry.state(Entry.SIGNAL) == Entry.CLAIMED;
    return entry;
  }

  /** Parses the current record into its entry's view. */
  public EventView load() {
    ByteBuffer buffer = segment.buffer();
    if (buffer.hasArray()) {
      return entry.view.parse(buffer.array(), buffer.arrayOffset() + at + Segment.HEADER);
    }
    copy.reset();
    copy.reserve(length);
    byte[] event = copy.array();
    event[length - 1] = 0; // A read from a file that was cut leaves the array as it was.
    buffer.get(at + Segment.HEADER, event, 0, length);
    if (event[length - 1] != (byte) Cbor.BREAK) {
      throw damage();
    }
    return entry.view.parse(event);
  }

  public void advance() {
    at += Segment.HEADER + length;
  }

  /** Notes that the lane will account for the current record's event. */
  public void countAsRead() {
    if (segment.file != null) {
      segment.eventsRead++;
    }
  }
}
