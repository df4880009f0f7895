package io.tlog.otlp.internal.lane;

import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otlp.internal.Counters;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.proto.Groups;
import io.tlog.otlp.internal.proto.LogEncoder;
import io.tlog.otlp.internal.send.Sender;
import org.jspecify.annotations.Nullable;

/**
 * Sends logs as log records, on the pump's thread.
 *
 * <p>Where logs may have to go as span events, it stays behind the trace lane, which claims those
 * that it sends with their spans; this lane sends the rest. With {@code keep} rules it also reads
 * starts and finishes, only to learn which traces are kept.
 */
public final class LogLane extends Lane {
  private final Groups groups;
  private final LogsRoute route;
  private final TraceLane traces;
  private final LogEncoder encoder;
  private final @Nullable Keeper keeper;

  public LogLane(
      ExportSettings settings,
      Sender sender,
      Counters counters,
      Groups groups,
      LogsRoute route,
      TraceLane traces) {
    super(settings.keep.keepsEverything() ? LOGS : SPANS_AND_LOGS, sender, counters);
    this.groups = groups;
    this.route = route;
    this.traces = traces;
    encoder = new LogEncoder(settings.limits);
    keeper =
        settings.keep.keepsEverything()
            ? null
            : new Keeper(
                settings, entry -> entry.kind == EventView.LOG, this::send, this::sampleOut);
  }

  @Override
  boolean take(Cursor at, boolean mayWait) {
    Entry entry = at.entry();
    if (entry.kind == EventView.LOG && !entry.isWaiting(Entry.SIGNAL)) {
      return true;
    }
    EventView event = at.load();
    if (entry.kind == EventView.LOG) {
      if (ExportLogs.isAboutExporting(event)) {
        sampleOut(entry);
        return true;
      }
      // The trace lane has the first pick of a log that may have to be a span event.
      LogsMode mode = route.mode();
      if (mayWait
          && (mode == LogsMode.AUTO
              || (mode == LogsMode.SPAN_EVENTS
                  && event.has(Key.SPAN)
                  && traces.position() <= at.position()))) {
        return false;
      }
    } else if (!EventView.isSampled(event.flags())) {
      return true;
    }
    if (keeper == null) {
      send(entry);
    } else {
      keeper.take(entry);
    }
    return true;
  }

  private void send(Entry entry) {
    marks.add(entry, Entry.SIGNAL);
    sender.add(groups.of(entry.view, entry.run().resource), encoder.log(entry.view), marks, 1);
  }

  private void sampleOut(Entry entry) {
    counters.sampledOut.increment();
    entry.markDone(Entry.SIGNAL);
  }

  @Override
  void endRun() {
    giveUpWaiting();
  }

  @Override
  public void giveUpWaiting() {
    if (keeper != null) {
      keeper.sendAll();
    }
  }
}
