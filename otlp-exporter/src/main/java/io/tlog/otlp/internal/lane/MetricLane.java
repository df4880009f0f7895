package io.tlog.otlp.internal.lane;

import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.accounts.Counters;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.journal.Acks;
import io.tlog.otlp.internal.journal.Cursor;
import io.tlog.otlp.internal.journal.Entry;
import io.tlog.otlp.internal.proto.Group;
import io.tlog.otlp.internal.proto.MetricEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Collects metrics and sends their points, on the worker's thread.
 *
 * <p>The pipeline adds values up, and this lane collects the totals at each interval and flush. It
 * appends the points to the journal, where it meets them again and sends them, so they are spooled,
 * retried and counted like everything else. With a spool it also saves a checkpoint of the totals
 * each second, which only the next run sends, and only after a crash.
 *
 * <p>Values still come as events from a file that is shipped. The {@link Aggregator} adds those up.
 * Their points go straight to the sender, because the journal may be full of later values, and the
 * values stay pinned in the spool until the last of those points is answered.
 */
public final class MetricLane extends Lane {
  /** Spooled values are kept until their points are; this bounds how many. */
  private static final int MOST_UNCOLLECTED = 100_000;

  /** Under a second, so that with the worker's own pace a kill loses no more than that. */
  private static final long CHECKPOINT_NANOS = 800_000_000;

  private ExportSettings settings;

  private final List<MetricTotals> totals;
  private final MetricEncoder encoder = new MetricEncoder();
  private final Acks uncollected = new Acks();
  private @Nullable Aggregator aggregator;
  private long collectedAt = System.nanoTime();
  private long eventsAtLastStats;
  private final long startedAt = EventClock.SYSTEM.now();
  private boolean changed;
  private long checkpointedAt = System.nanoTime();

  public MetricLane(Shared shared, ExportSettings settings, List<MetricTotals> totals) {
    super(shared, OtlpSink.Signal.METRICS, EventView.METRIC);

    this.settings = settings;
    this.totals = totals;
    kinds = METRICS;
  }

  /** The series start again, because the new settings may aggregate in another way. */
  @Override
  public void configure(ExportSettings next, LogsRoute route) {
    if (changed) {
      collectEvents();
    }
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
      acks.forget();
      acks.add(entry, Entry.SIGNAL);
      sender.add(groups.of(event, entry.run().resource), encoder.point(event), acks, 1);
      return true;
    }
    if (aggregator == null) {
      aggregator = new Aggregator(settings);
    }
    Group resource = groups.resourceOf(event, entry.run().resource);
    if (aggregator.endsWindow(event, resource) || uncollected.size() >= MOST_UNCOLLECTED) {
      sendAggregated();
    }
    uncollected.reserve(1);
    aggregator.add(event, resource, entry.run().resource);
    counters.aggregated.increment();
    uncollected.add(entry, Entry.SIGNAL);
    changed = true;
    return true;
  }

  @Override
  void tick() {
    long now = System.nanoTime();
    boolean due = now - collectedAt >= settings.metricInterval.toNanos();
    // This thread cannot wait for room, and the totals lose nothing by waiting.
    if (due && (settings.block.isZero() || !journal.isNearlyFull()) && areReady()) {
      collectedAt = now;
      collectEvents();
      collectTotals(false);
    } else if (totals.size() > 1 && totals.get(0).isDetached() && areReady()) {
      collectTotals(true);
    }
    if (now - checkpointedAt >= CHECKPOINT_NANOS && journal.isDurable()) {
      checkpointedAt = now;
      checkpoint();
    }
  }

  /**
   * Begins to read the watched values, and returns whether a collection would not wait for them.
   */
  public boolean areReady() {
    return totals.stream().allMatch(MetricTotals::isReady);
  }

  /** Returns false if there was no room for all the points, which then wait for the next call. */
  public boolean collectIfChanged() {
    if (changed || (settings.stats && counters.total() != eventsAtLastStats)) {
      collectEvents();
    }
    return collectTotals(true);
  }

  private boolean collectTotals(boolean onlyIfChanged) {
    boolean whole = true;
    for (MetricTotals each : List.copyOf(totals)) {
      boolean last = each.isDetached();
      whole =
          whole
              && each.collect(
                  onlyIfChanged || last,
                  point -> {
                    if (!journal.writer.tryAppend(point)) {
                      throw new IOException("the queue is full");
                    }
                  });
      if (whole && last) {
        totals.remove(each);
      }
    }
    checkpoint();
    return whole;
  }

  private void checkpoint() {
    if (journal.isDurable()) {
      List<byte[]> points = new ArrayList<>();
      totals.forEach(each -> each.peek(point -> points.add(point.copy())));
      journal.checkpoint(points);
    }
  }

  private void sendAggregated() {
    List<Aggregator.Point> points = aggregator == null ? List.of() : aggregator.collect();
    changed = false;
    for (int i = 0; i < points.size(); i++) {
      Aggregator.Point point = points.get(i);
      acks.forget();
      counters.found.increment();
      sender.add(
          groups.of(point.event(), point.defaults()),
          encoder.point(point.event()),
          i == points.size() - 1 ? uncollected : acks,
          1);
    }
    uncollected.markDone();
  }

  private void collectEvents() {
    sendAggregated();
    if (settings.stats) {
      StatsPoints.write(counters.snapshot(), startedAt, groups.lastLabels(), this::append);
      eventsAtLastStats = counters.total();
    }
  }

  private void append(EventView point) {
    if (!journal.writer.tryAppend(point)) {
      counters.refuse(Counters.Reason.QUEUE_FULL);
    }
  }
}
