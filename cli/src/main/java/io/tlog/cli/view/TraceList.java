package io.tlog.cli.view;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.Level;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The traces that most need a look. It holds the latest traces and the best so far, so its memory
 * is bounded. In an input with no spans, the logs that share a trace id are a trace.
 */
public final class TraceList {
  private static final int MOST_PENDING = 50_000;

  private static final class Trace {
    final Id id;
    String name = "";
    String service = "";
    long start = Long.MAX_VALUE;
    long end = Long.MIN_VALUE;

    /** Its spans, or its logs in an input with no spans. */
    int size;

    int errors;
    int unfinished;
    boolean selected;
    final Map<String, String> columns = new HashMap<>(0);

    Trace(Id id) {
      this.id = id;
    }

    long nanos() {
      return Math.max(0, end - start);
    }
  }

  private final Map<Id, Trace> pending = new LinkedHashMap<>(16, 0.75f, true);

  /** Selected traces that left that table before any of their spans ended. */
  private final Set<Id> selectedWhileOpen =
      Collections.newSetFromMap(
          new RecentMap<>((int) Math.min(2_000_000, Spans.MOST_OPEN_BYTES / 100)));

  private final Comparator<Trace> order;
  private final Queue<Trace> best;
  private final int limit;
  private final List<Lookup> columns;
  private final Spans spans = new Spans(this::addSpan);
  private boolean sawSpan;
  private long total;

  /** The order is failed, slow or time. Each column shows the first value in a trace's spans. */
  public TraceList(String sort, int limit, List<Lookup> columns) {
    this.columns = columns;
    Comparator<Trace> slow = comparingLong(Trace::nanos).reversed();
    order =
        switch (sort) {
          case "slow" -> slow;
          case "time" -> comparingLong(trace -> trace.start);
          default ->
              Comparator.<Trace, Boolean>comparing(trace -> trace.errors == 0)
                  .thenComparing(trace -> trace.unfinished == 0)
                  .thenComparing(slow);
        };
    best = new PriorityQueue<>(order.reversed());
    this.limit = limit;
  }

  /** Has the event's trace listed. Its figures are those of all its spans, selected or not. */
  public void select(EventView event) {
    if (event.has(Key.TRACE)) {
      traceOf(Spans.traceOf(event)).selected = true;
    }
  }

  private Trace traceOf(Id id) {
    if (pending.size() >= MOST_PENDING && !pending.containsKey(id)) {
      rank(requireNonNull(pending.remove(pending.keySet().iterator().next())));
    }
    Trace trace = pending.computeIfAbsent(id, Trace::new);
    trace.selected |= !selectedWhileOpen.isEmpty() && selectedWhileOpen.remove(id);
    return trace;
  }

  public void add(EventView event) throws IOException {
    char kind = event.kind();
    if (!sawSpan && (kind == EventView.START || kind == EventView.FINISH)) {
      sawSpan = true;
      forgetLogs();
    }
    spans.add(event);
    if (!sawSpan && kind == EventView.LOG && event.has(Key.TRACE)) {
      addLog(event);
    }
  }

  private void forgetLogs() {
    best.clear();
    total = 0;
    pending.replaceAll(
        (id, old) -> {
          Trace trace = new Trace(id);
          trace.selected = old.selected;
          return trace;
        });
  }

  /** A trace of logs is named after its first error, or else after its first log. */
  private void addLog(EventView log) {
    Trace trace = traceOf(Spans.traceOf(log));
    for (Lookup column : columns) {
      trace.columns.computeIfAbsent(column.name, unused -> column.textIn(List.of(log)));
    }
    boolean error = log.level() >= Level.ERROR.number();
    if (trace.size == 0 || (error && trace.errors == 0)) {
      trace.name = Table.shorten(Fields.message(log), 100);
      trace.service = Fields.service(log).intern();
    }
    long time = MappedSpan.timeOfLog(log, 0);
    trace.start = Math.min(trace.start, time);
    trace.end = Math.max(trace.end, time);
    trace.size++;
    trace.errors += error ? 1 : 0;
  }

  private void addSpan(Spans.Paired span) {
    Trace trace = traceOf(span.trace());
    for (Lookup column : columns) {
      trace.columns.computeIfAbsent(column.name, unused -> column.textIn(span.events()));
    }
    if (span.start() <= trace.start || span.parent() == 0) {
      trace.name = Table.shorten(span.name(), 100);
      trace.service = span.service().intern();
    }
    trace.start = Math.min(trace.start, span.start());
    trace.end = Math.max(trace.end, span.end());
    trace.size++;
    trace.errors += span.failed() ? 1 : 0;
    trace.unfinished += span.unfinished() ? 1 : 0;
  }

  private void rank(Trace trace) {
    if (!trace.selected) {
      return;
    }
    if (trace.size == 0) {
      selectedWhileOpen.add(trace.id);
      return;
    }
    total++;
    best.add(trace);
    if (best.size() > limit) {
      best.remove();
    }
  }

  public void print(boolean json) throws IOException {
    spans.end();
    pending.values().forEach(this::rank);
    List<Column> headings =
        new ArrayList<>(
            List.of(
                Column.text("TRACE").withKey("trace_id"),
                Column.time("STARTED").withKey("start"),
                Column.duration("DURATION"),
                Column.number(sawSpan ? "SPANS" : "LOGS"),
                Column.text("STATE"),
                Column.text("SERVICE"),
                Column.text("NAME")));
    columns.forEach(column -> headings.add(Column.ofKey("fields", column.name)));
    Table table = new Table(headings);
    for (Trace trace : best.stream().sorted(order).toList()) {
      String state = trace.errors > 0 ? "FAILED" : trace.unfinished > 0 ? "UNFINISHED" : "ok";
      List<@Nullable Object> cells =
          Table.cells(
              trace.id,
              trace.start,
              trace.nanos(),
              trace.size,
              json ? Text.keyword(state) : state,
              trace.service,
              trace.name);
      columns.forEach(column -> cells.add(trace.columns.get(column.name)));
      table.add(cells);
    }
    if (json) {
      Json.print(Json.object("total", total, "traces", table.toJson()));
    } else if (total > 0) {
      table.print();
    }
    if (total == 0) {
      Notices.tell(
          pending.isEmpty()
              ? "there are no spans or trace ids in the input, or in its selected traces"
              : "no trace is selected");
    }
    if (total > limit) {
      Stdout.flush();
      Notices.tell("these are " + limit + " of " + total + " traces; --limit shows more");
    }
  }
}
