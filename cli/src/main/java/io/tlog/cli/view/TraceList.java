package io.tlog.cli.view;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Stream;

/**
 * The traces that most need a look. It holds the latest traces and the best so far, so its memory
 * is bounded.
 */
public final class TraceList {
  private static final int MOST_PENDING = 50_000;

  private static final class Trace {
    final Id id;
    String name = "";
    String service = "";
    long start = Long.MAX_VALUE;
    long end = Long.MIN_VALUE;
    int spans;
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
  private final Comparator<Trace> order;
  private final Queue<Trace> best;
  private final int limit;
  private final List<Lookup> columns;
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
    return pending.computeIfAbsent(id, Trace::new);
  }

  public void add(Spans.Paired span) {
    sawSpan = true;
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
    trace.spans++;
    trace.errors += span.failed() ? 1 : 0;
    trace.unfinished += span.unfinished() ? 1 : 0;
  }

  private void rank(Trace trace) {
    if (!trace.selected || trace.spans == 0) {
      return;
    }
    total++;
    best.add(trace);
    if (best.size() > limit) {
      best.remove();
    }
  }

  public void print() throws IOException {
    pending.values().forEach(this::rank);
    if (total == 0) {
      Notices.tell(
          sawSpan
              ? "no trace is selected"
              : "there are no spans in the input, or in its selected traces");
      return;
    }
    Table table =
        new Table(
            "llrrlll" + "l".repeat(columns.size()),
            Stream.concat(
                    Stream.of("TRACE", "STARTED", "DURATION", "SPANS", "STATE", "SERVICE", "NAME"),
                    columns.stream().map(column -> column.name))
                .toArray());
    DateTimeFormatter time =
        DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT)
            .withZone(ZoneId.systemDefault());
    best.stream()
        .sorted(order)
        .forEach(
            trace ->
                table.add(
                    Stream.concat(
                            Stream.<Object>of(
                                trace.id,
                                time.format(Instant.ofEpochSecond(0, trace.start)),
                                Text.ofNanos(trace.nanos()),
                                trace.spans,
                                trace.errors > 0
                                    ? "FAILED"
                                    : trace.unfinished > 0 ? "UNFINISHED" : "ok",
                                trace.service,
                                trace.name),
                            columns.stream()
                                .map(column -> trace.columns.getOrDefault(column.name, "-")))
                        .toArray()));
    table.print();
    if (total > limit) {
      Stdout.flush();
      Notices.tell("these are " + limit + " of " + total + " traces; --limit shows more");
    }
  }
}
