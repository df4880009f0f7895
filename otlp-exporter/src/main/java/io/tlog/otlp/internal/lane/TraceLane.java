package io.tlog.otlp.internal.lane;

import io.tlog.internal.span.Frame;
import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.SpanPairer;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.SpanEncoder;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Encodes spans, and gives them their logs as span events where that is wanted. It runs on the
 * worker's thread.
 *
 * <p>A finish that carries its start is encoded at once. Any other start waits in a {@link
 * SpanPairer}, where it gathers its logs until its finish comes, and the records of both stay
 * pinned in the spool until the backend has answered. A span whose finish cannot come any more goes
 * out marked as unfinished. With {@code keep} rules, a {@link TailSampler} stands in front of all
 * this.
 */
public final class TraceLane extends Lane {
  private static final int MOST_EVENT_BYTES = 1 << 20;
  private static final int MOST_SPARE = 1024;

  private final MemoryBudget budget;
  private final SpanPairer<WaitingSpan, RuntimeException> open =
      new SpanPairer<>(this::spareSpan, this::ended);
  private final List<WaitingSpan> spare = new ArrayList<>(MOST_SPARE);
  private final MappedSpan mapped = new MappedSpan();

  /** The ids of spans that went out unfinished. A late finish must not send them a second time. */
  private final Map<Long, Boolean> givenUp;

  private ExportSettings settings;
  private LogsRoute route;
  private SpanEncoder encoder;
  private @Nullable TailSampler sampler;
  private long openBytes;

  /** The run of the record that is being taken. */
  private Segment.Run run = new Segment.Run(Frame.NO_FIELDS, false);

  /** The span that took the last released log in the place of that log's own, and its trace. */
  private @Nullable WaitingSpan standIn;

  private long standInTrace;

  public TraceLane(Shared shared, ExportSettings settings, LogsRoute route) {
    super(shared, OtlpSink.Signal.TRACES, EventView.START);
    kinds = SPANS_AND_LOGS;
    budget = shared.budget();
    givenUp = new RecentMap<>((int) Math.min(100_000, budget.limit() / 1024));
    configure(settings, route);
  }

  @Override
  public void configure(ExportSettings next, LogsRoute nextRoute) {
    settings = next;
    route = nextRoute;
    encoder = new SpanEncoder(next.limits);
    sampler =
        TailSampler.under(
            next.keep,
            sampler,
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
    if (entry.kind == EventView.LOG && open.isEmpty() && sampler == null) {
      return true;
    }
    EventView event = at.load();
    if (entry.kind == EventView.LOG) {
      WaitingSpan span = findFor(event);
      if (((span == null || span.settled) && (sampler == null || !sampler.isHolding(event)))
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
    if (sampler == null) {
      accept(entry);
    } else {
      sampler.take(entry);
    }
    return true;
  }

  /**
   * An earlier run has dealt with this record. It may still set the end of a span that never
   * finished, which must come out the same as if this run had been the first.
   */
  private void takeSettled(Entry entry, EventView event) {
    WaitingSpan span = open.find(event, Key.SPAN);
    if (entry.kind == EventView.START) {
      if (span == null && !settings.resumesSpans && open.find(event, Key.PARENT) != null) {
        begin(entry).settled = true;
      }
    } else if (span != null && entry.kind == EventView.LOG) {
      span.touch(event.time());
    } else if (span != null) {
      // If its start was not marked too, a crash came between the two marks.
      counters.delivered.add(span.settled ? 0 : 1L + span.claimedLogs);
      span.settled = true;
      span.acks.markDone();
      acks.forget();
      open.end(span, event);
    }
  }

  private void accept(Entry entry) {
    EventView event = entry.view;
    acks.forget();
    if (entry.kind == Entry.WHOLE_SPAN) {
      open.touchParent(mapped.of(event, event, 0));
      send(mapped, entry.run(), SpanEncoder.Logs.NONE, 1);
      return;
    }
    WaitingSpan span = entry.kind == EventView.LOG ? findFor(event) : open.find(event, Key.SPAN);
    if (entry.kind == EventView.LOG) {
      addLog(span, entry);
    } else if (entry.kind == EventView.FINISH) {
      // The finish is marked first, so that a start is never left to pass for unfinished.
      acks.add(entry, Entry.TRACES);
      run = entry.run();
      open.end(span, event);
    } else if (span == null) {
      begin(entry).acks.add(entry, Entry.TRACES);
    } else {
      // A shipper reads a start again if it died before it saved its place.
      sampleOut(entry);
    }
  }

  /**
   * Returns a log's own span. For a released log whose span has left, its trace's first stands in.
   */
  private @Nullable WaitingSpan findFor(EventView log) {
    WaitingSpan own = open.find(log, Key.SPAN);
    if (own != null || !log.isFromHold()) {
      return own;
    }
    // A release is many logs of one trace, so the search is made once for all of them.
    if (standIn == null || standInTrace != log.low(Key.SPAN)) {
      standIn = open.firstOfTrace(log.low(Key.SPAN), span -> !span.settled);
      standInTrace = log.low(Key.SPAN);
    }
    return standIn;
  }

  private WaitingSpan spareSpan() {
    return spare.isEmpty() ? new WaitingSpan(run) : spare.remove(spare.size() - 1);
  }

  private WaitingSpan begin(Entry entry) {
    WaitingSpan span = open.open(entry.view);
    span.run = entry.run();
    addOpenBytes(span.memoryBytes());
    return span;
  }

  private void addOpenBytes(int more) {
    openBytes += more;
    budget.addToHeld(more);
  }

  private void addLog(@Nullable WaitingSpan span, Entry entry) {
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
        ? span.logs.events.size() >= MOST_EVENT_BYTES * 3 / 4
        : span.logs.eventCount - span.logs.heldEvents >= settings.limits.events()
            || span.logs.events.size() >= MOST_EVENT_BYTES) {
      span.logs.droppedEvents++;
      counters.drop(Counters.Reason.SPAN_EVENT_LIMIT, entry.claimed ? 1 : 0);
      entry.markDone(slots & Entry.SIGNAL);
      return;
    }
    span.acks.reserve(1);
    try {
      Bytes encoded = encoder.spanEvent(entry.view, span.lastTime());
      span.logs.events.add(encoded.array(), 0, encoded.size());
      span.logs.eventCount++;
      addOpenBytes(encoded.size());
    } catch (RuntimeException e) {
      dropInvalid(entry.claimed ? 1 : 0, e);
      entry.markDone(slots);
      return;
    }
    span.logs.heldEvents += held ? 1 : 0;
    span.claimedLogs += entry.claimed ? 1 : 0;
    span.acks.add(entry, slots);
  }

  private void sampleOut(Entry entry) {
    counters.sampledOut.add(entry.beginsSpan() || entry.claimed ? 1 : 0);
    entry.markDone(entry.claimed ? Entry.TRACES | Entry.SIGNAL : Entry.TRACES);
  }

  private void finishWithoutStart(MappedSpan span) {
    // A dead process may have sent it unfinished, and which spans it did is not known.
    if (givenUp.remove(span.first().high(Key.SPAN)) != null
        || (run.earlier && !settings.resumesSpans)) {
      counters.finishesLost.increment();
      acks.markDone();
    } else {
      send(span, run, SpanEncoder.Logs.NONE, 1);
      counters.found.increment();
    }
  }

  private void ended(MappedSpan whole, @Nullable WaitingSpan span) {
    if (span == null) {
      finishWithoutStart(whole);
      return;
    }
    if (whole.finish() == null) {
      acks.forget();
      givenUp.put(span.id(), true);
    }
    if (span.settled) {
      acks.markDone();
    } else {
      acks.take(span.acks, 0, span.acks.size());
      send(whole, span.run, span.logs, 1 + span.claimedLogs);
    }
    standIn = standIn == span ? null : standIn;
    addOpenBytes(-span.memoryBytes());
    if (span.clear() && spare.size() < Math.min(MOST_SPARE, budget.limit() >> 16)) {
      spare.add(span);
    }
  }

  private void send(MappedSpan span, Segment.Run run, SpanEncoder.Logs logs, int count) {
    EventView first = span.first();
    try {
      if (first.high(Key.SPAN) == 0
          || (first.high(first.traceKey()) | first.low(first.traceKey())) == 0) {
        counters.drop(Counters.Reason.INVALID, count);
        acks.markDone();
      } else {
        sender.add(groups.of(first, run.resource), encoder.span(span, logs), acks, count);
      }
    } catch (RuntimeException e) {
      dropInvalid(count, e);
    }
  }

  public boolean mayTakeLogs() {
    return !route.isKnownToBeRecords();
  }

  public boolean hasOpenSpans() {
    return !open.isEmpty() || (sampler != null && !sampler.isEmpty());
  }

  @Override
  public boolean isStuck() {
    return super.isStuck() || (route.isStuck() && route.isWorthWaiting());
  }

  @Override
  void relieveMemory() {
    if (sampler != null) {
      sampler.relieveMemory();
    }
    while (budget.holdsTooMuch() && openBytes > budget.limit() / 32) {
      open.end(open.oldest(), null);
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

  private void giveUpWhile(Predicate<WaitingSpan> unfinished) {
    if (sampler != null) {
      sampler.sendAll();
    }
    open.giveUp(unfinished);
  }
}
