package io.tlog.otlp.internal.lane;

import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.journal.Journal;
import io.tlog.otlp.internal.journal.Marks;
import io.tlog.otlp.internal.proto.MetricEncoder;
import org.jspecify.annotations.Nullable;

/**
 * Folds metric values into the SDK's aggregations, and sends points, on the pump's thread.
 *
 * <p>A collection appends its points to the journal, where this lane meets them again and sends
 * them. So points are spooled, retried and counted like everything else. Spooled values stay pinned
 * until their points are in the journal, and the next run aggregates them if a crash comes first.
 */
public final class MetricLane extends Lane {
  /** Spooled values are kept until their points are; this bounds how many. */
  private static final int MOST_UNCOLLECTED = 100_000;

  private ExportSettings settings;

  private final Journal journal;
  private final MetricEncoder encoder = new MetricEncoder();
  private final Marks uncollected = new Marks();
  private @Nullable Aggregator aggregator;
  private long collectedAt = System.nanoTime();
  private long eventsAtLastStats;
  private final long startedAt = EventClock.SYSTEM.now();
  private boolean changed;

  public MetricLane(Shared shared, ExportSettings settings) {
    super(shared, OtlpSink.Signal.METRICS, EventView.METRIC);
    journal = shared.journal();
    this.settings = settings;
    kinds = METRICS;
  }

  /** The series start again, because the new settings may aggregate in another way. */
  @Override
  public void configure(ExportSettings next, LogsRoute route) {
    collectIfChanged();
    aggregator = null;
    settings = next;
  }

  @Override
  boolean take(Cursor at, Entry entry, boolean mayWait) {
    if (!entry.isWaiting(Entry.SIGNAL)) {
      return true;
    }
    EventView event = at.load();
    if (event.has(Key.POINT)) {
      marks.forget();
      marks.add(entry, Entry.SIGNAL);
      sender.add(groups.of(event, entry.run().resource), encoder.point(event), marks, 1);
      return true;
    }
    if (aggregator == null) {
      aggregator = new Aggregator(settings, this::append); // Only now are the SDK's classes loaded.
    }
    uncollected.reserve(1);
    aggregator.record(event, groups.resourceOf(event, entry.run().resource), entry.run().resource);
    counters.aggregated.increment();
    uncollected.add(entry, Entry.SIGNAL);
    changed = true;
    return true;
  }

  @Override
  void tick() {
    if (!settings.block.isZero() && journal.isNearlyFull()) {
      return; // This thread cannot wait for room, and the aggregations lose nothing by waiting.
    }
    if (System.nanoTime() - collectedAt >= settings.metricInterval.toNanos()
        || uncollected.size() >= MOST_UNCOLLECTED) {
      collect();
    }
  }

  /** Returns whether it collected. */
  public boolean collectIfChanged() {
    boolean due = changed || (settings.stats && counters.total() != eventsAtLastStats);
    if (due) {
      collect();
    }
    return due;
  }

  private void collect() {
    collectedAt = System.nanoTime();
    if (aggregator != null) {
      aggregator.collect();
    }
    changed = false;
    uncollected.markDone();
    if (settings.stats) {
      StatsPoints.write(counters.snapshot(), startedAt, groups.lastLabels(), this::append);
      eventsAtLastStats = counters.total();
    }
  }

  private void append(Bytes point) {
    if (!journal.tryAppend(point.array(), 0, point.size())) {
      counters.refuse(Counters.Reason.QUEUE_FULL);
    }
  }
}
