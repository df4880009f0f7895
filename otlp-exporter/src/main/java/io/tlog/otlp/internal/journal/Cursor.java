package io.tlog.otlp.internal.journal;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import java.nio.ByteBuffer;

/** One lane's place in the journal. */
public final class Cursor {
  private final Entry entry = new Entry();
  private final Bytes copy = new Bytes(0);
  private Segment segment;
  private int at;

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
      } else if (at < limit) {
        if ((Segment.bit(segment.buffer.get(at + Segment.KIND)) & kinds) != 0) {
          return true;
        }
        advance();
      } else if (next != null) {
        segment = next;
        at = next.first;
      } else {
        break;
      }
    }
    return false;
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
    entry.kind = (char) segment.buffer.get(at + Segment.KIND);
    entry.claimed = false;
    return entry;
  }

  /** Parses the current record into its entry's view. */
  public EventView load() {
    if (segment.buffer.hasArray()) {
      ByteBuffer buffer = segment.buffer;
      int start = buffer.arrayOffset() + at + Segment.HEADER;
      return entry.view.parse(buffer.array(), start);
    }
    int length = segment.buffer.getInt(at);
    copy.reset();
    copy.reserve(length);
    segment.buffer.get(at + Segment.HEADER, copy.array(), 0, length);
    return entry.view.parse(copy.array());
  }

  public void advance() {
    at += Segment.HEADER + segment.buffer.getInt(at);
  }
}
