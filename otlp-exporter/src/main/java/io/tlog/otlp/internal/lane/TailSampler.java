package io.tlog.otlp.internal.lane;

import static java.util.Objects.requireNonNull;

import io.tlog.Id;
import io.tlog.Level;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.KeepRules;
import io.tlog.otlp.internal.journal.Entry;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Holds each trace's events until it is known whether the trace is kept. A trace is sent as soon as
 * it fails or proves slow, and dropped only when its last open span here ends without either.
 *
 * <p>The trace lane and the log lane each have one. They see the same events, so they agree.
 *
 * <p>The decision waits for the last open span and not for the root, so that a child that outlives
 * its root can still save the trace by failing.
 */
final class TailSampler {
  private static final int TRACE_OVERHEAD = 200;
  private static final int REMEMBERED = 20_000;

  private static final class Trace {
    final List<Entry.Copy> events = new ArrayList<>();

    /** How many of them have been passed on, should an Error interrupt that. */
    int passed;

    int openSpans;
    long bytes;
  }

  private final MemoryBudget budget;
  private final Predicate<Entry> wanted;
  private final Consumer<Entry> send;
  private final Consumer<Entry> drop;
  private final Map<Id, Trace> undecided = new LinkedHashMap<>();

  /** For the events that come after the decision. */
  private final Map<Id, Boolean> kept;

  /**
   * How many spans are open in the traces that were kept before their end. It outlasts the above.
   */
  private final Map<Id, Integer> keptOpen;

  private final Entry restored = new Entry();
  private KeepRules rules = KeepRules.EVERYTHING;
  private long bytes;

  /**
   * Only the events that the lane wants are held, sent or dropped. The rest inform the decision.
   */
  TailSampler(
      MemoryBudget budget, Predicate<Entry> wanted, Consumer<Entry> send, Consumer<Entry> drop) {
    this.budget = budget;
    kept = new RecentMap<>((int) Math.min(REMEMBERED, budget.limit() / 2048));
    keptOpen = new RecentMap<>((int) Math.min(REMEMBERED, budget.limit() / 2048));
    this.wanted = wanted;
    this.send = send;
    this.drop = drop;
  }

  /**
   * Returns the sampler for these rules, with what the present one holds, or null if they keep
   * everything.
   */
  static @Nullable TailSampler under(
      KeepRules rules, @Nullable TailSampler present, Supplier<TailSampler> make) {
    if (rules.keepsEverything()) {
      if (present != null) {
        present.sendAll();
      }
      return null;
    }
    TailSampler sampler = present != null ? present : make.get();
    sampler.rules = rules;
    return sampler;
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
    Integer open = trace != null ? null : keptOpen.get(id);
    if (open == null
        && trace == null
        && entry.kind == EventView.START
        && kept.getOrDefault(id, false)) {
      open = 0;
    }
    if (open != null) {
      noteOpen(id, open + change(entry));
      pass(entry, true);
      return;
    }
    // A span whose start was put off began before these rules, so they do not apply to it.
    if (trace == null
        && entry.kind == EventView.START
        && !event.has(Key.ELAPSED)
        && !rules.isInRatio(id.high(), id.low())) {
      trace = new Trace();
      undecided.put(id, trace);
      addBytes(trace, TRACE_OVERHEAD);
    }
    boolean errorLog = entry.kind == EventView.LOG && event.level() >= Level.ERROR.number();
    if (trace == null) {
      pass(entry, entry.kind != EventView.LOG || errorLog || kept.getOrDefault(id, true));
      return;
    }
    boolean finish = entry.endsSpan();
    int openSpans = trace.openSpans + change(entry);
    // An error log that goes as a span event cannot go without its span.
    boolean failed =
        (errorLog && (rules.errors() || entry.claimed))
            || (finish && rules.errors() && event.failed());
    boolean keep = failed || (finish && event.integer(Key.ELAPSED, 0) >= rules.slowNanos());
    if (keep || openSpans <= 0) {
      decide(id, keep, openSpans);
      pass(entry, keep);
    } else if (errorLog) {
      pass(entry, true);
    } else if (wanted.test(entry)) {
      Entry.Copy copy = entry.copy();
      trace.events.add(copy);
      addBytes(trace, copy.size());
    }
    trace.openSpans = openSpans;
  }

  private void addBytes(Trace trace, long more) {
    trace.bytes += more;
    bytes += more;
    budget.addToHeld(more);
  }

  /** Sends the oldest traces, undecided, while it holds more than it may. */
  void relieveMemory() {
    while (bytes > budget.limit() / 4 || (bytes > budget.limit() / 64 && budget.holdsTooMuch())) {
      sendOldest();
    }
  }

  void sendAll() {
    while (!undecided.isEmpty()) {
      sendOldest();
    }
  }

  private static int change(Entry entry) {
    return (entry.beginsSpan() ? 1 : 0) - (entry.endsSpan() ? 1 : 0);
  }

  private void noteOpen(Id id, int openSpans) {
    if (openSpans > 0) {
      keptOpen.put(id, openSpans);
    } else {
      kept.put(id, true);
      keptOpen.remove(id);
    }
  }

  private void sendOldest() {
    Map.Entry<Id, Trace> oldest = undecided.entrySet().iterator().next();
    decide(oldest.getKey(), true, oldest.getValue().openSpans);
  }

  private void decide(Id id, boolean keep, int openSpans) {
    Trace trace = requireNonNull(undecided.get(id));
    if (keep) {
      noteOpen(id, openSpans);
    } else {
      kept.put(id, false);
    }
    for (; trace.passed < trace.events.size(); trace.passed++) {
      Entry.Copy copy = trace.events.get(trace.passed);
      (keep ? send : drop).accept(restored.restore(copy));
      copy.unpin();
    }
    undecided.remove(id);
    addBytes(trace, -trace.bytes);
  }

  private void pass(Entry entry, boolean keep) {
    if (wanted.test(entry)) {
      (keep ? send : drop).accept(entry);
    }
  }
}
