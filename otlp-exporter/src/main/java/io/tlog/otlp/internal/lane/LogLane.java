package io.tlog.otlp.internal.lane;

import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Segment;
import io.tlog.otlp.internal.proto.LogEncoder;
import org.jspecify.annotations.Nullable;

/**
 * Sends logs as log records, on the worker's thread.
 *
 * <p>Where logs may have to go as span events, it stays behind the trace lane, which claims those
 * that it sends with their spans; this lane sends the rest. With {@code keep} rules it also reads
 * starts and finishes, only to learn which traces are kept.
 */
public final class LogLane extends Lane {

  private final MemoryBudget budget;
  private final TraceLane traces;
  private LogsRoute route;
  private LogEncoder encoder;
  private @Nullable TailSampler sampler;

  public LogLane(Shared shared, ExportSettings settings, LogsRoute route, TraceLane traces) {
    super(shared, OtlpSink.Signal.LOGS, EventView.LOG);
    budget = shared.budget();
    this.traces = traces;
    configure(settings, route);
  }

  @Override
  public void configure(ExportSettings settings, LogsRoute next) {
    route = next;
    encoder = new LogEncoder(settings.limits);
    sampler =
        TailSampler.under(
            settings.keep,
            sampler,
            () ->
                new TailSampler(
                    budget, entry -> entry.kind == EventView.LOG, this::send, this::sampleOut));
    kinds = sampler == null ? LOGS : SPANS_AND_LOGS;
  }

  @Override
  boolean take(Cursor at, Entry entry, boolean mayWait) {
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
    } else if (isUnsampledSpan(entry)) {
      return true;
    }
    if (sampler == null) {
      send(entry);
    } else {
      sampler.take(entry);
    }
    return true;
  }

  private void send(Entry entry) {
    acks.forget();
    acks.add(entry, Entry.SIGNAL);
    try {
      sender.add(groups.of(entry.view, entry.run().resource), encoder.log(entry.view), acks, 1);
    } catch (RuntimeException e) {
      dropInvalid(1, e);
    }
  }

  @Override
  void relieveMemory() {
    if (sampler != null) {
      sampler.relieveMemory();
    }
  }

  private void sampleOut(Entry entry) {
    counters.sampledOut.increment();
    entry.markDone(Entry.SIGNAL);
  }

  @Override
  void endRun(Segment.Run ended) {
    giveUpWaiting();
  }

  @Override
  public void giveUpWaiting() {
    if (sampler != null) {
      sampler.sendAll();
    }
  }
}
