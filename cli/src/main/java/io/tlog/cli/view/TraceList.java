package io.tlog.cli.view;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;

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
  private long total;

  /** The order is failed, slow or time. */
  public TraceList(String sort, int limit) {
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

  public void add(Spans.Paired span) {
    Trace trace = pending.computeIfAbsent(span.trace(), Trace::new);
    if (span.start() <= trace.start || span.parent() == 0) {
      trace.name = Table.shorten(span.name(), 100);
      trace.service = span.service().intern();
    }
    trace.start = Math.min(trace.start, span.start());
    trace.end = Math.max(trace.end, span.end());
    trace.spans++;
    trace.errors += span.failed() ? 1 : 0;
    trace.unfinished += span.unfinished() ? 1 : 0;
    if (pending.size() > MOST_PENDING) {
      rank(requireNonNull(pending.remove(pending.keySet().iterator().next())));
    }
  }

  private void rank(Trace trace) {
    total++;
    best.add(trace);
    if (best.size() > limit) {
      best.remove();
    }
  }

  public void print() throws IOException {
    pending.values().forEach(this::rank);
    if (total == 0) {
      Notices.tell("there are no spans in the input");
      return;
    }
    Table table =
        new Table("llrrlll", "TRACE", "STARTED", "DURATION", "SPANS", "STATE", "SERVICE", "NAME");
    DateTimeFormatter time =
        DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT)
            .withZone(ZoneId.systemDefault());
    best.stream()
        .sorted(order)
        .forEach(
            trace ->
                table.add(
                    trace.id,
                    time.format(Instant.ofEpochSecond(0, trace.start)),
                    Text.ofNanos(trace.nanos()),
                    trace.spans,
                    trace.errors > 0 ? "FAILED" : trace.unfinished > 0 ? "UNFINISHED" : "ok",
                    trace.service,
                    trace.name));
    table.print();
    if (total > limit) {
      Stdout.flush();
      Notices.tell("these are " + limit + " of " + total + " traces; --limit shows more");
    }
  }
}
