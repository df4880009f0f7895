package io.tlog.internal.hold;

import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes out one trace's held logs, each marked, after a line that says how many are missing. */
final class Release {
  /**
   * A host keeps a span's first 128 events, and the error that follows must be among them. Earlier
   * logs than these go to it only as records.
   */
  private static final int MOST_SPAN_EVENTS = 64;

  private Release() {}

  /**
   * The calling thread must be the trace's releaser, and is no longer afterwards.
   *
   * @param cause the frame in which the trace went wrong; it has no span if the trace is slow
   */
  static void writeOut(Stripe stripe, HeldTrace trace, Frame cause, Hold.Outlet outlet) {
    try {
      Bytes held = new Bytes(256);
      EventWriter marked = new EventWriter();
      EventView view = new EventView();
      Frame outermost;
      long missing;
      synchronized (stripe) {
        outermost = trace.openSpan != null && trace.openSpan.isOpen() ? trace.openSpan : cause;
        missing = trace.missing;
        trace.missing = 0;
      }
      while (true) {
        int left;
        held.reset();
        synchronized (stripe) {
          left = trace.logs.count();
          if (left > 0) {
            trace.logs.remove(held);
            stripe.released++;
          }
        }
        if (missing > 0) {
          // Just before the first log, so that it also comes first where logs are sorted by time.
          describeMissing(
              trace,
              missing,
              left > 0 ? view.parse(held.array()).time() - 1 : outlet.clock().now(),
              marked);
          outlet.write(marked.endEvent(outlet.labels()), outermost);
          missing = 0;
        }
        if (left == 0) {
          return;
        }
        held.setSize(held.size() - Integer.BYTES);
        int notes =
            ByteBuffer.wrap(held.array()).order(ByteOrder.LITTLE_ENDIAN).getInt(held.size());
        mark(held, marked);
        view.parse(marked.array()).setNotes(notes, 1);
        outlet.write(
            view,
            left > MOST_SPAN_EVENTS
                ? Frame.NONE
                : view.high(Key.SPAN) == cause.spanId ? cause : outermost);
      }
    } finally {
      synchronized (stripe) {
        trace.releaser = null;
      }
    }
  }

  /**
   * The mark is the first field, after the level, so that {@link EventView#isFromHold} need not
   * search.
   */
  private static void mark(Bytes held, EventWriter out) {
    byte[] b = held.array();
    int afterLevel = Cbor.skip(b, Cbor.skip(b, 1));
    out.reset(0);
    out.add(b, 0, afterLevel);
    out.text(EventView.HELD).bool(true);
    out.add(b, afterLevel, held.size() - afterLevel);
  }

  private static void describeMissing(HeldTrace trace, long missing, long time, EventWriter out) {
    out.reset(0);
    out.beginLog(0);
    out.field(EventView.MISSING).integer(missing);
    out.integer(Key.TIME, time);
    out.key(Key.MESSAGE)
        .text(missing + " held logs of this trace are missing, because the hold was full");
    out.key(Key.LOGGER).text("io.tlog");
    out.ids(trace.traceHigh, trace.traceLow, trace.lastSpanId);
    out.flags(trace.lastFlags & 0xFF);
  }
}
