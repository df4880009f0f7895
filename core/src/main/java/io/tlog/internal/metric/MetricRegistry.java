package io.tlog.internal.metric;

import io.tlog.internal.span.Host;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One pipeline's metrics, and the readers that collect them.
 *
 * <p>Recording threads add values to each series' {@link Cell}. Whenever a reader collects, all
 * cells are drained, and what they held is added to every reader's own totals. So each destination
 * has its own interval and temporality, and one that comes later starts from zero.
 *
 * <p>The monitor guards the lists and the readers' totals. A recording thread takes it only for a
 * series' first value, and nobody calls a sink or a watched supplier while holding it.
 */
public final class MetricRegistry {
  private static final int MOST_METRICS = 2000;

  /** Past the limit, metrics of one name share an instrument whatever their logger. */
  private static final int MOST_OVERFLOW_METRICS = 1000;

  /** About 50,000 series with short attributes. */
  private static final long MOST_SERIES_BYTES = 32 << 20;

  private static final int SERIES_OVERHEAD = 600;

  public final LibraryMeters library = new LibraryMeters(this);
  final LongAdder overflowed = new LongAdder();
  final List<Watch> watches = new CopyOnWriteArrayList<>();
  private final LongAdder refused = new LongAdder();
  private final Map<List<Object>, Instrument> instruments = new ConcurrentHashMap<>();
  private final Map<List<Object>, Instrument> overflowInstruments = new ConcurrentHashMap<>();
  private final List<Series> series = new ArrayList<>();
  private final @Nullable Runnable onUse;
  private List<MetricReader> readers = List.of();
  private long seriesBytes;
  private volatile Host host = Host.ofThreads();

  /** The action is run, under no lock, after a new metric or watch. */
  public MetricRegistry(@Nullable Runnable onUse) {
    this.onUse = onUse;
  }

  /** Returns null if there is no room for it, even as an overflow. */
  @Nullable Instrument instrument(Descriptor metric) {
    Instrument known = instruments.get(metric.identity());
    if (known == null) {
      Stacks.requireRoom();
      known = newInstrument(metric);
      used();
    }
    if (known != null && !known.descriptor.bounds().equals(metric.bounds())) {
      Notices.warn(
          "metric bounds",
          "the summary "
              + Text.quote(metric.name())
              + " was first used with other buckets, which stay");
    }
    return known;
  }

  private synchronized @Nullable Instrument newInstrument(Descriptor metric) {
    if (instruments.size() < MOST_METRICS || instruments.containsKey(metric.identity())) {
      return instruments.computeIfAbsent(
          metric.identity(), unused -> new Instrument(metric, this, false));
    }
    Descriptor shared =
        new Descriptor(
            "", metric.name(), metric.type(), metric.help(), metric.unit(), metric.bounds());
    return overflowInstruments.size() < MOST_OVERFLOW_METRICS
        ? overflowInstruments.computeIfAbsent(
            shared.identity(), unused -> new Instrument(shared, this, true))
        : overflowInstruments.get(shared.identity());
  }

  synchronized boolean hasRoomFor(byte[] fields) {
    return seriesBytes + cost(fields) <= MOST_SERIES_BYTES;
  }

  private static long cost(byte[] fields) {
    return SERIES_OVERHEAD + 3L * fields.length;
  }

  synchronized Series add(Series made) {
    series.add(made);
    seriesBytes += cost(made.fields);
    return made;
  }

  void refuse(String cause) {
    refused.increment();
    Notices.warn(
        "metric refused", "a metric value was rejected (" + refused.sum() + " so far): " + cause);
  }

  Runnable watch(Series watched, DoubleSupplier value) {
    Watch watch = new Watch(watched, () -> Reading.of(value.getAsDouble()), this);
    watches.add(watch);
    watch.followHost();
    used();
    return () -> {
      watches.remove(watch);
      watch.close();
    };
  }

  void used() {
    if (onUse != null) {
      onUse.run();
    }
  }

  public boolean isUsed() {
    return !instruments.isEmpty() || library.isUsed();
  }

  public boolean hasWatches() {
    return !watches.isEmpty();
  }

  public void setHost(Host next) {
    host = next;
  }

  Host host() {
    return host;
  }

  /** Has each watch follow the host that was set last, whichever thread set it. */
  public void moveWatches() {
    for (Watch watch : watches) {
      watch.followHost();
    }
  }

  /** From now on values count for these readers. Those that are left out keep what they have. */
  public synchronized void setReaders(List<MetricReader> next) {
    drain();
    for (MetricReader reader : readers) {
      if (!next.contains(reader)) {
        reader.detach();
      }
    }
    for (MetricReader reader : next) {
      if (!readers.contains(reader)) {
        for (Series one : series) {
          if (one.observed && one.instrument.descriptor.type() == MetricType.UP_DOWN_COUNTER) {
            Tally level = new Tally(0);
            level.count = 1;
            level.sum = one.level;
            reader.add(one, level);
          }
        }
      }
    }
    readers = next;
    library.setReaders(next);
  }

  /** Moves what the cells hold to the readers. */
  public synchronized void drain() {
    for (Series one : series) {
      Tally tally = one.observed ? one.cell.drain() : null;
      if (tally != null) {
        one.level += tally.sum;
        for (MetricReader reader : readers) {
          reader.add(one, tally);
        }
      }
    }
  }

  public Map<String, Long> counters() {
    return isUsed()
        ? Map.of("metrics.overflowed", overflowed.sum(), "metrics.refused", refused.sum())
        : Map.of();
  }
}
