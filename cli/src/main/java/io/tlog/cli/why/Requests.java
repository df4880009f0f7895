package io.tlog.cli.why;

import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.select.EventConsumer;
import io.tlog.cli.select.RequestSelection;
import io.tlog.cli.view.RecentIds;
import io.tlog.cli.view.Spans;
import io.tlog.cli.view.Table;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.Shape;
import java.io.IOException;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Joins events into requests, in one reading and in bounded memory. A request is a trace, or the
 * logs that share a request id, or else one log.
 *
 * <p>Nothing says that a trace is complete, so it is judged when it has been quiet for longest and
 * its room is needed. One that has an open span then gets a second wait, in a room of its own.
 */
public final class Requests implements EventConsumer {
  private static final long ROOM_BYTES = 12 << 20;
  private static final List<String> REQUEST_IDS =
      List.of(
          "request_id",
          "requestId",
          "request.id",
          "req_id",
          "reqId",
          "correlation_id",
          "correlationId");

  /** Traces, from the one that has been quiet for longest. */
  private static final class Room {
    final Map<Object, Trace> traces = new LinkedHashMap<>(16, 0.75f, true);
    long bytes;

    Trace takeQuietest() {
      Iterator<Trace> all = traces.values().iterator();
      Trace quietest = all.next();
      all.remove();
      bytes -= quietest.size();
      return quietest;
    }
  }

  private final RequestSelection selection;
  private final Sample sample = new Sample();
  private final Room active = new Room();
  private final Room waiting = new Room();
  private final RecentIds judged = new RecentIds();
  private long lateEvents;
  private long cutTraces;

  public Requests(RequestSelection selection) {
    this.selection = selection;
  }

  @Override
  public void accept(EventView event) throws IOException {
    if (!selection.admits(event)) {
      return;
    }
    Object id = event.has(Key.TRACE) ? Spans.traceOf(event) : requestId(event);
    if (id == null) {
      if (event.kind() == EventView.LOG) {
        Trace alone = new Trace(null);
        alone.met = selection.bitsMetBy(event);
        alone.add(event);
        judge(alone);
      }
      return;
    }
    Room room = !waiting.traces.isEmpty() && waiting.traces.containsKey(id) ? waiting : active;
    Trace trace = room.traces.get(id);
    if (trace == null) {
      if (id instanceof Id whole && judged.contains(whole.high(), whole.low())) {
        lateEvents++;
        return;
      }
      trace = new Trace(id);
      room.traces.put(id, trace);
    } else {
      room.bytes -= trace.size();
    }
    trace.met |= selection.bitsMetBy(event);
    trace.add(event);
    room.bytes += trace.size();
    makeRoom();
  }

  private static @Nullable String requestId(EventView event) {
    byte[] b = event.bytes();
    for (int i = 0; i < event.fieldCount(); i++) {
      for (String key : REQUEST_IDS) {
        if (Cbor.textEquals(b, event.field(i), key)) {
          int value = Cbor.skip(b, event.field(i));
          String id = Cbor.isNothing(b, value) ? "" : Shape.text(b, value);
          // A pattern prints a dash for a log outside any request.
          return id.isEmpty() || id.equals("-") ? null : Table.shorten(id, 100);
        }
      }
    }
    return null;
  }

  private void makeRoom() throws IOException {
    while (active.bytes > ROOM_BYTES) {
      Trace quietest = active.takeQuietest();
      if (quietest.openSpans == 0) {
        judge(quietest);
      } else {
        waiting.traces.put(requireNonNull(quietest.id), quietest);
        waiting.bytes += quietest.size();
      }
    }
    while (waiting.bytes > ROOM_BYTES) {
      Trace quietest = waiting.takeQuietest();
      cutTraces += quietest.openSpans > 0 && !quietest.cut ? 1 : 0;
      judge(quietest);
    }
  }

  private void judge(Trace trace) throws IOException {
    if (trace.id instanceof Id id) {
      judged.add(id.high(), id.low());
    }
    cutTraces += trace.cut ? 1 : 0;
    sample.offer(trace, selection.selects(trace.met, trace.failed(), trace.start(), trace.nanos()));
  }

  @Override
  public void end() throws IOException {
    for (Room room : List.of(waiting, active)) {
      while (!room.traces.isEmpty()) {
        judge(room.takeQuietest());
      }
    }
    selection.tellDoubts();
    sample.tellWhatIsLeftOut();
    if (cutTraces > 0) {
      Notices.tell(
          cutTraces
              + " requests were too large, or stayed open for too long, so only their first part counts");
    }
    if (lateEvents > 0) {
      Notices.tell(
          lateEvents + " events came too long after the rest of their request, and are left out");
    }
  }

  /** Is called after {@link #end}. If any fields are named, no others are compared. */
  public Explanation explain(List<Lookup> fields) {
    return new Explanation(sample, selection, fields);
  }
}
