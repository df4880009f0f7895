package io.tlog.otlp.internal.lane;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.SpanEncoder;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes spans of starts and finishes, and gives spans their logs as span events where that is
 * wanted.
 *
 * <p>A start is copied into {@link OpenSpans}, where it gathers its logs until its finish comes.
 * The pair is then encoded as one span, and the records of both stay pinned in the spool until the
 * backend has answered. A span whose finish cannot come any more goes out marked as unfinished.
 * With {@code keep} rules, a {@link TailSampler} stands in front of all this. It runs on the pump's
 * thread.
 */
public final class TraceLane extends Lane {
  private static final int MOST_EVENT_BYTES = 1 << 20;

  private final MemoryBudget budget;
  private final OpenSpans open;
  private final MappedSpan mapped = new MappedSpan();

  /** The ids of spans that went out unfinished. A late finish must not send them a second time. */
  private final Map<Long, Boolean> givenUp;

  private ExportSettings settings;
  private LogsRoute route;
  private SpanEncoder encoder;
  private @Nullable TailSampler keeper;

  public TraceLane(Shared shared, ExportSettings settings, LogsRoute route) {
    super(shared, OtlpSink.Signal.TRACES, EventView.START);
    kinds = SPANS_AND_LOGS;
    budget = shared.budget();
    open = new OpenSpans(budget);
    givenUp = new RecentMap<>((int) Math.min(100_000, budget.limit() / 1024));
    configure(settings, route);
  }

  @Override
  public void configure(ExportSettings next, LogsRoute nextRoute) {
    settings = next;
    route = nextRoute;
    encoder = new SpanEncoder(next.limits);
    keeper =
        TailSampler.under(
            next.keep,
            keeper,
            () -> new TailSampler(budget, entry -> true, this::accept, this::sampleOut));
  }

  @Override
  boolean take(Cursor at, Entry entry, boolean mayWait) {
    if (!entry.isWaiting(Entry.TRACES)) {
      if (!open.isEmpty()) {
        takeSettled(entry, at.load());
      }
      return true;
    }
    if (entry.kind == EventView.LOG && open.isEmpty() && keeper == null) {
      return true;
    }
    EventView event = at.load();
    if (entry.kind == EventView.LOG) {
      OpenSpans.Open span = open.findFor(event);
      if (((span == null || span.settled) && (keeper == null || !keeper.isHolding(event)))
          || ExportLogs.isAboutExporting(event)) {
        return true;
      }
      if (route.mode() == LogsMode.AUTO && mayWait && route.isWorthWaiting()) {
        return false;
      }
      if (route.mode() == LogsMode.SPAN_EVENTS && entry.isWaiting(Entry.SIGNAL)) {
        entry.claimForSpan();
      }
    } else if (isUnsampledSpan(entry)) {
      sampleOut(entry);
      return true;
    }
    if (keeper == null) {
      accept(entry);
    } else {
      keeper.take(entry);
    }
    return true;
  }

  /**
   * An earlier run has dealt with this record. It may still set the end of a span that never
   * finished, which must come out the same as if this run had been the first.
   */
  private void takeSettled(Entry entry, EventView event) {
    OpenSpans.Open span = open.find(event, Key.SPAN);
    if (entry.kind == EventView.START) {
      if (span == null && !settings.resumesSpans && open.find(event, Key.PARENT) != null) {
        open.add(event, entry.run()).settled = true;
      }
    } else if (span != null && entry.kind == EventView.LOG) {
      span.touch(event.time());
    } else if (span != null) {
      // If its start was not marked too, a crash came between the two marks.
      counters.delivered.add(span.settled ? 0 : 1L + span.claimedLogs);
      span.settled = true;
      span.marks.markDone();
      marks.forget();
      end(span, event);
    }
  }

  private void accept(Entry entry) {
    EventView event = entry.view;
    OpenSpans.Open span =
        entry.kind == EventView.LOG ? open.findFor(event) : open.find(event, Key.SPAN);
    marks.forget();
    if (entry.kind == EventView.LOG) {
      addLog(span, entry);
    } else if (entry.kind == EventView.START) {
      begin(span, entry);
    } else {
      // The finish is marked first, so that a start is never left to pass for unfinished.
      marks.add(entry, Entry.TRACES);
      if (span != null) {
        end(span, event);
      } else {
        finishWithoutStart(event, entry.run());
      }
    }
  }

  private void begin(OpenSpans.@Nullable Open sameId, Entry entry) {
    if (sameId != null) {
      // A shipper reads a start again if it died before it saved its place.
      counters.sampledOut.increment();
      entry.markDone(Entry.TRACES);
      return;
    }
    open.add(entry.view, entry.run()).marks.add(entry, Entry.TRACES);
  }

  private void addLog(OpenSpans.@Nullable Open span, Entry entry) {
    int slots = entry.claimed ? Entry.TRACES | Entry.SIGNAL : Entry.TRACES;
    if (span == null) {
      counters.drop(Counters.Reason.NO_SPAN, entry.claimed ? 1 : 0);
      entry.markDone(slots);
      return;
    }
    span.touch(entry.view.time());
    if (!entry.claimed && route.mode() == LogsMode.RECORDS && !entry.wasInSpan()) {
      entry.markDone(Entry.TRACES);
      return;
    }
    entry.markInSpan();
    // The hold has its own limit, and its logs must not crowd out the error that released them.
    boolean held = entry.view.isFromHold() && settings.limits.events() > 0;
    if (held
        ? span.events.size() >= MOST_EVENT_BYTES * 3 / 4
        : span.eventCount - span.heldEvents >= settings.limits.events()
            || span.events.size() >= MOST_EVENT_BYTES) {
      span.droppedEvents++;
      counters.drop(Counters.Reason.SPAN_EVENT_LIMIT, entry.claimed ? 1 : 0);
      entry.markDone(slots & Entry.SIGNAL);
      return;
    }
    span.marks.reserve(1);
    try {
      open.addEvent(span, encoder.spanEvent(entry.view, span.lastTime));
    } catch (RuntimeException e) {
      dropInvalid(entry.claimed ? 1 : 0, e);
      entry.markDone(slots);
      return;
    }
    span.heldEvents += held ? 1 : 0;
    span.claimedLogs += entry.claimed ? 1 : 0;
    span.marks.add(entry, slots);
  }

  private void sampleOut(Entry entry) {
    counters.sampledOut.add(entry.kind == EventView.START || entry.claimed ? 1 : 0);
    entry.markDone(entry.claimed ? Entry.TRACES | Entry.SIGNAL : Entry.TRACES);
  }

  private void finishWithoutStart(EventView finish, Segment.Run run) {
    // A dead process may have sent it unfinished, and which spans it did is not known.
    if (givenUp.remove(finish.high(Key.SPAN)) != null || (run.earlier && !settings.resumesSpans)) {
      counters.finishesLost.increment();
      marks.markDone();
    } else {
      send(mapped.of(null, finish, 0), run, SpanEncoder.Logs.NONE, 1);
      counters.found.increment();
    }
  }

  private void giveUp(OpenSpans.Open span) {
    marks.forget();
    givenUp.put(span.start.high(Key.SPAN), true);
    end(span, null);
  }

  private void end(OpenSpans.Open span, @Nullable EventView finish) {
    mapped.of(span.start, finish, span.lastTime);
    OpenSpans.Open parent = open.find(span.start, Key.PARENT);
    if (parent != null) {
      parent.touch(mapped.endTime());
    }
    if (span.settled) {
      marks.markDone();
    } else {
      marks.take(span.marks, 0, span.marks.size());
      send(mapped, span.run, span, 1 + span.claimedLogs);
      span.marks.forget();
    }
    open.remove(span);
  }

  private void send(MappedSpan span, Segment.Run run, SpanEncoder.Logs logs, int count) {
    EventView first = span.first();
    try {
      if (first.high(Key.SPAN) == 0
          || (first.high(first.traceKey()) | first.low(first.traceKey())) == 0) {
        counters.drop(Counters.Reason.INVALID, count);
        marks.markDone();
      } else {
        sender.add(groups.of(first, run.resource), encoder.span(span, logs), marks, count);
      }
    } catch (RuntimeException e) {
      dropInvalid(count, e);
    }
  }

  public boolean hasOpenSpans() {
    return !open.isEmpty() || (keeper != null && !keeper.isEmpty());
  }

  @Override
  public boolean isStuck() {
    return super.isStuck() || (route.isStuck() && route.isWorthWaiting());
  }

  @Override
  void relieveMemory() {
    if (keeper != null) {
      keeper.relieveMemory();
    }
    while (budget.holdsTooMuch() && open.bytes() > budget.limit() / 32) {
      giveUp(open.oldest());
    }
  }

  @Override
  void endRun(Segment.Run ended) {
    if (!settings.resumesSpans) {
      giveUpWhile(span -> span.run == ended);
    }
  }

  @Override
  public void giveUpWaiting() {
    giveUpWhile(span -> true);
  }

  private void giveUpWhile(Predicate<OpenSpans.Open> unfinished) {
    if (keeper != null) {
      keeper.sendAll();
    }
    // Children first, so that a parent ends no sooner than they do.
    while (!open.isEmpty() && unfinished.test(open.newest())) {
      giveUp(open.newest());
    }
  }
}
