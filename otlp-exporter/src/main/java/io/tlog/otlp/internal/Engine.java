package io.tlog.otlp.internal;

import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Slf4jStart;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.LogShares;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.journal.JournalWriter;
import io.tlog.otlp.internal.send.ExporterThread;
import io.tlog.otlp.internal.send.Transport;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;

/**
 * A running exporter, which outlives a change of its sink. This is the part on the caller's thread:
 * it counts each event, and appends it to the journal.
 */
final class Engine {
  final Lifecycle lifecycle;

  /** What pipelines have added up for it. There are two for a moment after a change of its sink. */
  final List<MetricTotals> totals = new CopyOnWriteArrayList<>();

  private final MemoryBudget budget;
  private final Journal journal;
  private final JournalWriter writer;
  private final Counters counters;
  private final ExportWorker worker;

  /** Spans whose start was dropped. They are counted, so their finish is not wanted. */
  private final Set<Long> lostStarts = ConcurrentHashMap.newKeySet();

  Engine(ExportSettings settings, Function<Endpoint, Transport> transports) {
    Stacks.initializeEarly(MappedSpan.class, ExportLogs.class, LogShares.Verdict.class);
    budget = new MemoryBudget(settings.queueBytes);
    journal = new Journal(settings, budget);
    writer = journal.writer;
    counters = new Counters(writer::admitted);
    worker = new ExportWorker(settings, transports, journal, counters, budget, totals);
    lifecycle = new Lifecycle(settings, worker, journal, counters, budget);
  }

  boolean defersStarts() {
    return writer.defersStarts() && !(Thread.currentThread() instanceof ExporterThread);
  }

  boolean defer(PendingStart span) {
    return writer.defer(span);
  }

  void write(EventView event) {
    // Netty or a supplier of headers may start SLF4J, which then replays the application's logs.
    if (Thread.currentThread() instanceof ExporterThread && !Slf4jStart.isOnThisThread()) {
      return; // What an export logs would cause another export. The other sinks have it.
    }
    char kind = event.kind();
    switch (kind) {
      case EventView.START -> writeStart(event);
      case EventView.FINISH -> writeFinish(event);
      case EventView.LOG -> writeLog(event);
      default -> enqueue(event);
    }
    if (!lifecycle.isRunning() && kind != EventView.START) {
      lifecycle.afterLateEvent();
    }
  }

  private void writeStart(EventView start) {
    if (!EventView.isSampled(start.flags())) {
      counters.filteredOut.increment();
      return;
    }
    // Its finish will not name its parent, so only the lane can tell the parent of its end.
    if (start.has(Key.PARENT)) {
      writer.writeStart(start, Key.PARENT);
    }
    if (!enqueue(start) && lostStarts.size() < budget.limit() / 1024) {
      lostStarts.add(start.high(Key.SPAN));
    }
  }

  private void writeFinish(EventView finish) {
    if (!EventView.isSampled(finish.flags())
        || (!lostStarts.isEmpty() && lostStarts.remove(finish.high(Key.SPAN)))) {
      return;
    }
    if (finish.has(Key.PARENT)) {
      writer.touch(finish, Key.PARENT);
    }
    if (!writer.append(finish)) {
      counters.finishesLost.increment();
    }
  }

  private void writeLog(EventView log) {
    if (worker.isFailing() && ExportLogs.isAboutExporting(log)) {
      // The log lane sorts these out too, but not while it waits for its endpoint.
      counters.filteredOut.increment();
      return;
    }
    LogShares.Verdict verdict =
        worker.areOnlyOthersStuck() ? LogShares.Verdict.TAKEN : writer.judge(log);
    if (verdict != LogShares.Verdict.TAKEN) {
      countDropped();
      counters.shed.add(verdict == LogShares.Verdict.REPEATED ? 1 : 0);
      return;
    }
    if (log.has(Key.SPAN)) {
      boolean deferred = writer.touch(log, Key.SPAN);
      // The trace lane can make an event of a log only if it knows the span to be open. What waits
      // out a failure may yet go to a backend that takes no logs.
      boolean mayJoin = worker.logsMayJoinSpans() || worker.isFailing();
      if (deferred && mayJoin) {
        writer.writeStart(log, Key.SPAN);
      } else if (log.isFromHold() && mayJoin) {
        long trace = log.low(Key.SPAN);
        writer.writeStarts(span -> span.traceLow() == trace);
      }
    }
    enqueue(log);
  }

  private boolean enqueue(EventView event) {
    boolean taken = writer.append(event);
    if (!taken) {
      countDropped();
    }
    return taken;
  }

  private void countDropped() {
    Stacks.requireRoom();
    counters.refuse(lifecycle.isClosed() ? Counters.Reason.CLOSED : Counters.Reason.QUEUE_FULL);
    if (lifecycle.isClosed()) {
      Notices.warn("otlp closed", "otlp: an event came after the sink was closed, and is dropped");
    }
  }

  Map<String, Long> counters() {
    Map<String, Long> all = counters.snapshot();
    all.put("otlp.memory_bytes", budget.usedBytes());
    all.put("otlp.queue_bytes", budget.queueBytes());
    all.put("otlp.spool_bytes", journal.diskBytes());
    return all;
  }
}
