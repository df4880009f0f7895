package io.tlog.otlp.internal.lane;

import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.internal.Counters;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.Groups;
import io.tlog.otlp.internal.proto.SpanEncoder;
import io.tlog.otlp.internal.send.Sender;
import org.jspecify.annotations.Nullable;

/**
 * Makes spans of starts and finishes, and gives spans their logs as span events where that is
 * wanted.
 *
 * <p>A start is copied into {@link OpenSpans}, where it gathers its logs until its finish comes.
 * The pair is then encoded as one span, and the records of both stay pinned in the spool until the
 * backend has answered. A span whose finish cannot come any more goes out marked as unfinished.
 * With {@code keep} rules, a {@link Keeper} stands in front of all this. It runs on the pump's
 * thread.
 */
public final class TraceLane extends Lane {
  private static final int MOST_EVENT_BYTES = 1 << 20;

  private final ExportSettings settings;
  private final Groups groups;
  private final LogsRoute route;
  private final OpenSpans open = new OpenSpans();
  private final SpanEncoder encoder;
  private final MappedSpan mapped = new MappedSpan();

  private final @Nullable Keeper keeper;

  public TraceLane(
      ExportSettings settings, Sender sender, Counters counters, Groups groups, LogsRoute route) {
    super(SPANS_AND_LOGS, sender, counters);
    this.settings = settings;
    this.groups = groups;
    this.route = route;
    encoder = new SpanEncoder(settings.limits);
    keeper =
        settings.keep.keepsEverything()
            ? null
            : new Keeper(settings, entry -> true, this::accept, this::sampleOut);
  }

  @Override
  boolean take(Cursor at, boolean mayWait) {
    Entry entry = at.entry();
    if (!entry.isWaiting(Entry.TRACES)) {
      if (entry.kind == EventView.FINISH && !open.isEmpty()) {
        forgetDelivered(at.load());
      }
      return true;
    }
    if (entry.kind == EventView.LOG && open.isEmpty() && keeper == null) {
      return true;
    }
    EventView event = at.load();
    if (entry.kind == EventView.LOG) {
      if ((open.find(event, Key.SPAN) == null && (keeper == null || !keeper.isHolding(event)))
          || ExportLogs.isAboutExporting(event)) {
        return true;
      }
      if (route.mode() == LogsMode.AUTO && mayWait && route.isWorthWaiting()) {
        return false;
      }
      if (route.mode() == LogsMode.SPAN_EVENTS && entry.isWaiting(Entry.SIGNAL)) {
        entry.claimForSpan();
      }
    } else if (!EventView.isSampled(event.flags())) {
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

  /** A crash came between the marks of a delivered span's finish and its start. */
  private void forgetDelivered(EventView finish) {
    OpenSpans.Open span = open.find(finish, Key.SPAN);
    if (span != null) {
      counters.delivered.add(1L + span.claimedLogs);
      span.marks.markDone();
      open.remove(span);
    }
  }

  private void accept(Entry entry) {
    EventView event = entry.view;
    OpenSpans.Open span = open.find(event, Key.SPAN);
    if (entry.kind == EventView.LOG) {
      addLog(span, entry);
    } else if (entry.kind == EventView.FINISH) {
      // The finish is marked first, so that a start is never left to pass for unfinished.
      marks.add(entry, Entry.TRACES);
      if (span == null) {
        counters.found.increment();
      }
      send(span, event, entry.run());
    } else {
      begin(span, entry);
    }
    while (open.bytes() > settings.holdingBytes()) {
      sendUnfinished();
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
    if (!entry.claimed && route.mode() == LogsMode.RECORDS) {
      return;
    }
    if (span.eventCount >= settings.limits.events() || span.events.size() >= MOST_EVENT_BYTES) {
      span.droppedEvents++;
      counters.drop(Counters.Reason.SPAN_EVENT_LIMIT, entry.claimed ? 1 : 0);
      entry.markDone(slots);
      return;
    }
    open.addEvent(span, encoder.spanEvent(entry.view, span.lastTime));
    span.claimedLogs += entry.claimed ? 1 : 0;
    span.marks.add(entry, slots);
  }

  private void sampleOut(Entry entry) {
    counters.sampledOut.add(entry.kind == EventView.START || entry.claimed ? 1 : 0);
    entry.markDone(entry.claimed ? Entry.TRACES | Entry.SIGNAL : Entry.TRACES);
  }

  private void sendUnfinished() {
    OpenSpans.Open oldest = open.oldest();
    send(oldest, null, oldest.run);
  }

  private void send(OpenSpans.@Nullable Open span, @Nullable EventView finish, Segment.Run run) {
    if (span == null) {
      send(mapped.of(null, finish, 0), run, SpanEncoder.Logs.NONE, 1);
      return;
    }
    try {
      marks.takeAll(span.marks);
      mapped.of(span.start, finish, span.lastTime);
      OpenSpans.Open parent = open.find(span.start, Key.PARENT);
      if (parent != null) {
        parent.touch(mapped.endTime());
      }
      send(mapped, span.run, span, 1 + span.claimedLogs);
    } finally {
      open.remove(span);
    }
  }

  private void send(MappedSpan span, Segment.Run run, SpanEncoder.Logs logs, int count) {
    EventView first = span.first();
    if (first.high(Key.SPAN) == 0
        || (first.high(first.traceKey()) | first.low(first.traceKey())) == 0) {
      counters.drop(Counters.Reason.INVALID, count);
      marks.markDone();
    } else {
      sender.add(groups.of(first, run.resource), encoder.span(span, logs), marks, count);
    }
  }

  public boolean hasOpenSpans() {
    return !open.isEmpty() || (keeper != null && !keeper.isEmpty());
  }

  @Override
  void endRun() {
    if (!settings.resumesSpans) {
      giveUpWaiting();
    }
  }

  @Override
  public void giveUpWaiting() {
    if (keeper != null) {
      keeper.sendAll();
    }
    // Children first, so that a parent ends no sooner than they do.
    while (!open.isEmpty()) {
      OpenSpans.Open newest = open.newest();
      send(newest, null, newest.run);
    }
  }
}
