package io.tlog.otlp.internal;

import io.tlog.internal.support.MetricTotals;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.accounts.MemoryBudget;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Journal;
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
  private final Counters counters;

  /** Spans whose start was dropped. They are counted, so their finish is not wanted. */
  private final Set<Long> lostStarts = ConcurrentHashMap.newKeySet();

  Engine(ExportSettings settings, Function<Endpoint, Transport> transports) {
    Stacks.initializeEarly(MappedSpan.class, ExportLogs.class);
    budget = new MemoryBudget(settings.queueBytes);
    journal = new Journal(settings, budget);
    counters = new Counters(journal::admitted);
    lifecycle =
        new Lifecycle(
            settings,
            new ExportWorker(settings, transports, journal, counters, budget, totals),
            journal,
            counters,
            budget);
  }

  void write(byte[] event, int offset, int length) {
    if (Thread.currentThread() instanceof ExporterThread) {
      return; // What an export logs would cause another export. The other sinks have it.
    }
    char kind = EventView.kindOf(event, offset);
    if (kind == EventView.START || kind == EventView.FINISH) {
      writeSpan(kind, event, offset, length);
    } else if (lifecycle.isFailing() && kind == EventView.LOG && isAboutExporting(event, offset)) {
      // The log lane sorts these out too, but not while it waits for its endpoint.
      counters.turnedAway.increment();
    } else {
      enqueue(event, offset, length);
    }
    if (!lifecycle.isRunning() && kind != EventView.START) {
      lifecycle.afterLateEvent();
    }
  }

  private void writeSpan(char kind, byte[] event, int offset, int length) {

    boolean sampled = !EventView.beginsUnsampled(event, offset, length);
    if (kind == EventView.FINISH) {
      if (sampled
          && (lostStarts.isEmpty() || !lostStarts.remove(spanId(event, offset)))
          && !journal.append(event, offset, length)) {
        counters.finishesLost.increment();
      }
    } else if (!sampled) {
      counters.turnedAway.increment();
    } else if (!enqueue(event, offset, length) && lostStarts.size() < budget.limit() / 1024) {
      lostStarts.add(spanId(event, offset));
    }
  }

  private boolean enqueue(byte[] event, int offset, int length) {

    boolean taken = journal.append(event, offset, length);
    if (!taken) {
      countDropped();
    }
    return taken;
  }

  private static long spanId(byte[] event, int offset) {
    return MappedSpan.idHalf(event, offset, Key.SPAN.text, 0);
  }

  private static boolean isAboutExporting(byte[] log, int offset) {
    EventView view = EventView.borrow();
    try {
      return ExportLogs.isAboutExporting(view.parse(log, offset));
    } finally {
      view.release();
    }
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
