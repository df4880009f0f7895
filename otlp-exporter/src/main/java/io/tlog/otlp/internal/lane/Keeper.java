package io.tlog.otlp.internal.lane;

import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.Level;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.config.KeepRules;
import io.tlog.otlp.internal.journal.Entry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Holds each trace's events until it is known whether the trace is kept. A trace is sent as soon as
 * it fails or proves slow, and dropped only when its last open span here ends without either.
 *
 * <p>The trace lane and the log lane each have one. They see the same events, so they agree.
 */
final class Keeper {
  private static final int REMEMBERED = 20_000;

  private static final class Trace {
    final List<Entry.Copy> events = new ArrayList<>();
    int openSpans;
    long bytes = 200;
  }

  private final KeepRules rules;
  private final long mostBytes;
  private final Predicate<Entry> wanted;
  private final Consumer<Entry> send;
  private final Consumer<Entry> drop;
  private final Map<Id, Trace> undecided = new LinkedHashMap<>();

  /** For the events that come after the decision. */
  private final Map<Id, Boolean> kept = new RecentMap<>(REMEMBERED);

  private final Entry restored = new Entry();
  private long bytes;

  /**
   * Only the events that the lane wants are held, sent or dropped. The rest inform the decision.
   */
  Keeper(
      ExportSettings settings,
      Predicate<Entry> wanted,
      Consumer<Entry> send,
      Consumer<Entry> drop) {
    rules = settings.keep;
    mostBytes = settings.holdingBytes() / 2;
    this.wanted = wanted;
    this.send = send;
    this.drop = drop;
  }

  boolean isEmpty() {
    return undecided.isEmpty();
  }

  boolean isHolding(EventView event) {
    return event.has(Key.SPAN) && undecided.containsKey(traceOf(event));
  }

  private static Id traceOf(EventView event) {
    return new Id(event.high(event.traceKey()), event.low(event.traceKey()));
  }

  void take(Entry entry) {
    EventView event = entry.view;
    Id id = traceOf(event);
    Trace trace = undecided.get(id);
    if (trace == null
        && entry.kind == EventView.START
        && !kept.getOrDefault(id, false)
        && !rules.isInRatio(id.high(), id.low())) {
      trace = new Trace();
      undecided.put(id, trace);
      bytes += trace.bytes;
    }
    boolean errorLog = entry.kind == EventView.LOG && event.level() >= Level.ERROR.number();
    if (trace == null) {
      pass(entry, entry.kind != EventView.LOG || errorLog || kept.getOrDefault(id, true));
      return;
    }
    boolean finish = entry.kind == EventView.FINISH;
    trace.openSpans += entry.kind == EventView.START ? 1 : finish ? -1 : 0;
    // An error log that goes as a span event cannot go without its span.
    boolean failed =
        (errorLog && (rules.errors() || entry.claimed))
            || (finish && rules.errors() && event.failed());
    boolean keep = failed || (finish && event.integer(Key.ELAPSED, 0) >= rules.slowNanos());
    if (keep || trace.openSpans <= 0) {
      decide(id, keep);
      pass(entry, keep);
    } else if (errorLog) {
      pass(entry, true);
    } else if (wanted.test(entry)) {
      Entry.Copy copy = entry.copy();
      trace.events.add(copy);
      trace.bytes += copy.size();
      bytes += copy.size();
    }
    while (bytes > mostBytes) {
      decide(undecided.keySet().iterator().next(), true);
    }
  }

  void sendAll() {
    while (!undecided.isEmpty()) {
      decide(undecided.keySet().iterator().next(), true);
    }
  }

  private void decide(Id id, boolean keep) {
    Trace trace = requireNonNull(undecided.remove(id));
    bytes -= trace.bytes;
    kept.put(id, keep);
    trace.events.forEach(copy -> (keep ? send : drop).accept(restored.restore(copy)));
  }

  private void pass(Entry entry, boolean keep) {
    if (wanted.test(entry)) {
      (keep ? send : drop).accept(entry);
    }
  }
}
