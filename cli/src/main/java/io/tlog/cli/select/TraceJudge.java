package io.tlog.cli.select;

import io.tlog.Id;
import io.tlog.Level;
import io.tlog.cli.view.Spans;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.util.List;
import java.util.Map;

/**
 * Finds the traces that {@code --failed}, {@code --slower} and {@code --having} ask for. A trace
 * has failed if one of its spans has. In an input with no spans, an error log counts instead.
 */
final class TraceJudge {
  /** As in the list of traces, spans that lie further apart than this are not added up. */
  private static final int MOST_MEASURED = 50_000;

  private final boolean needsFailure;
  private final long slowerNanos;
  private final List<Condition> having;

  /** The traces that meet each of those conditions. */
  private final List<TraceSet> meeting;

  private final TraceSet failed = new TraceSet();
  private final TraceSet slow = new TraceSet();
  private final Map<Id, long[]> extents = new RecentMap<>(MOST_MEASURED);
  private final Spans spans = new Spans(this::measure);
  private TraceSet withErrorLog = new TraceSet();
  private boolean sawSpan;
  private boolean sawTrace;

  /** With a negative duration, any trace is slow enough. */
  TraceJudge(boolean needsFailure, long slowerNanos, List<Condition> having) {
    this.having = having;
    meeting = having.stream().map(unused -> new TraceSet()).toList();
    this.needsFailure = needsFailure;
    this.slowerNanos = slowerNanos;
  }

  void add(EventView event) throws IOException {
    if (!event.has(Key.TRACE)) {
      return;
    }
    sawTrace = true;
    for (int i = 0; i < having.size(); i++) {
      having.get(i).survey(event);
      if (having.get(i).isMetBy(event)) {
        meeting.get(i).add(Spans.traceOf(event));
      }
    }
    char kind = event.kind();
    if (!sawSpan && (kind == EventView.START || kind == EventView.FINISH)) {
      sawSpan = true;
      withErrorLog = new TraceSet();
    }
    if (kind == EventView.FINISH && needsFailure && event.failed()) {
      failed.add(Spans.traceOf(event));
    } else if (kind == EventView.LOG && !sawSpan && event.level() >= Level.ERROR.number()) {
      withErrorLog.add(Spans.traceOf(event));
    }
    if (slowerNanos >= 0) {
      spans.add(event);
    }
  }

  private void measure(Spans.Paired span) {
    long[] extent =
        extents.computeIfAbsent(
            span.trace(), unused -> new long[] {Long.MAX_VALUE, Long.MIN_VALUE});
    extent[0] = Math.min(extent[0], span.start());
    extent[1] = Math.max(extent[1], span.end());
    if (extent[1] - extent[0] > slowerNanos) {
      slow.add(span.trace());
    }
  }

  void end() throws IOException {
    spans.end();
    if (!sawTrace || (slowerNanos >= 0 && !sawSpan)) {
      Notices.tell(
          (having.isEmpty() ? "--failed and --slower select" : "--having selects")
              + " traces, and the input has no "
              + (sawTrace
                  ? "spans"
                  : "trace ids; try " + (having.isEmpty() ? "--level error" : "--where")));
    } else {
      Condition.tellDoubts(having);
    }
  }

  boolean isWanted(Id trace) {
    for (TraceSet traces : meeting) {
      if (!traces.contains(trace)) {
        return false;
      }
    }
    return (!needsFailure || failed.contains(trace) || withErrorLog.contains(trace))
        && (slowerNanos < 0 || slow.contains(trace));
  }

  /** Trace ids at 16 bytes a slot, where a set of objects would take five times that. */
  private static final class TraceSet {
    private long[] slots = new long[32];
    private int size;

    /** An id of zeros is not valid, so it marks a free slot. */
    private int slotOf(long high, long low) {
      int at = (int) (((high ^ Long.rotateLeft(low, 29)) * 0x9E3779B97F4A7C15L) >>> 33) * 2;
      while (true) {
        at &= slots.length - 1;
        if ((slots[at] == high && slots[at + 1] == low) || (slots[at] | slots[at + 1]) == 0) {
          return at;
        }
        at += 2;
      }
    }

    boolean contains(Id id) {
      int at = slotOf(id.high(), id.low());
      return (slots[at] | slots[at + 1]) != 0;
    }

    void add(Id id) {
      if (!contains(id) && ++size > slots.length / 3) {
        long[] old = slots;
        slots = new long[2 * old.length];
        for (int at = 0; at < old.length; at += 2) {
          put(old[at], old[at + 1]);
        }
      }
      put(id.high(), id.low());
    }

    private void put(long high, long low) {
      int at = slotOf(high, low);
      slots[at] = high;
      slots[at + 1] = low;
    }
  }
}
