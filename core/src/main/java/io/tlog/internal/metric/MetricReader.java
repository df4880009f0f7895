package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One destination's totals. The registry's monitor guards them, and is not held while a point is
 * written; a second lock lets one collection run at a time, so that points leave in order.
 */
public final class MetricReader implements MetricTotals {
  private final MetricRegistry registry;
  private final Preferences preferences;
  private final boolean onlyWatched;
  final boolean takesLibraryMeters;
  private final EventClock clock;
  private final Supplier<EncodedPairs> labels;
  private final long createdAt;
  private final Object collecting = new Object();
  private final Map<Series, Total> totals = new LinkedHashMap<>();
  private volatile boolean detached;
  private volatile @Nullable Readings readings;

  /** Whether the destination gets these metrics through the host for now. */
  private volatile BooleanSupplier leftToHost = () -> false;

  /** What it has of one series. */
  private static final class Total {
    /** What has come since the last collection that the destination took, or null. */
    @Nullable Tally fresh;

    /** What it took before that; for a delta, nothing. */
    @Nullable Tally earlier;

    long since;
    Reading lastWatched = Reading.NONE;
  }

  /** A destination that gets each value as an event still needs a reader for the watched ones. */
  public MetricReader(
      MetricRegistry registry,
      Preferences preferences,
      boolean onlyWatched,
      boolean takesLibraryMeters,
      EventClock clock,
      Supplier<EncodedPairs> labels) {
    this.registry = registry;
    this.preferences = preferences;
    this.onlyWatched = onlyWatched;
    this.takesLibraryMeters = takesLibraryMeters;
    this.clock = clock;
    this.labels = labels;
    createdAt = clock.now();
  }

  public void pauseWhile(BooleanSupplier hostDelivers) {
    leftToHost = hostDelivers;
  }

  void add(Series series, Tally tally) {
    if (!onlyWatched && !leftToHost.getAsBoolean()) {
      Total total = totalOf(series);
      total.fresh = total.fresh != null ? total.fresh : new Tally(tally.buckets.length);
      total.fresh.add(tally, series.instrument.descriptor.type());
    }
  }

  private Total totalOf(Series series) {
    return totals.computeIfAbsent(
        series,
        unused -> {
          Total total = new Total();
          total.since = Math.max(createdAt, series.createdAt);
          return total;
        });
  }

  void detach() {
    detached = true;
  }

  @Override
  public boolean isDetached() {
    return detached;
  }

  @Override
  public boolean collect(boolean onlyIfChanged, RecordSink points) {
    long began = System.nanoTime();
    Readings round = round();
    readings = null;
    Map<Series, Reading> watched = round == null ? new LinkedHashMap<>() : round.bySeries();
    synchronized (collecting) {
      watched.putAll(readPlainMeters());
      List<Series> due = due(watched, onlyIfChanged);
      long now = clock.now();
      Encoder out = new Encoder();
      for (Series series : due) {
        if (!collect(series, watched.getOrDefault(series, Reading.NONE), now, out, points)) {
          return false;
        }
      }
    }
    if (takesLibraryMeters) {
      registry.library.collected(this, round == null ? began : round.began);
    }
    return true;
  }

  private Map<Series, Reading> readPlainMeters() {
    return takesLibraryMeters && !detached ? registry.library.readPlainOnes() : Map.of();
  }

  /**
   * Returns the series that a collection writes. While the host delivers ours, their old totals
   * stay behind.
   */
  private List<Series> due(Map<Series, Reading> watched, boolean onlyIfChanged) {
    boolean paused = leftToHost.getAsBoolean();
    synchronized (registry) {
      registry.drain();
      totals.keySet().removeIf(series -> series.ended);
      watched.keySet().forEach(this::totalOf);
      return onlyIfChanged
              && totals.entrySet().stream()
                  .noneMatch(each -> hasChanged(each.getValue(), watched.get(each.getKey())))
          ? List.of()
          : totals.entrySet().stream()
              .filter(
                  each ->
                      !paused
                          || each.getValue().fresh != null
                          || watched.containsKey(each.getKey()))
              .map(Map.Entry::getKey)
              .toList();
    }
  }

  /** Collects one series, with the times that the caller gives its point. A delta starts later. */
  void collect(
      Series series, long start, long deltaStart, long time, Encoder out, RecordSink points) {
    synchronized (registry) {
      totalOf(series).since = isDelta(series, Reading.NONE) ? deltaStart : start;
    }
    collect(series, Reading.NONE, time, out, points);
  }

  private static boolean hasChanged(Total total, @Nullable Reading watched) {
    return total.fresh != null || (watched != null && !watched.hasFiguresOf(total.lastWatched));
  }

  private boolean collect(
      Series series, Reading watched, long now, Encoder out, RecordSink points) {
    MetricType type = series.instrument.descriptor.type();
    boolean delta = isDelta(series, watched);
    Total total;
    Tally taken;
    Tally whole;
    EventView point;
    synchronized (registry) {
      total = totalOf(series);
      taken = total.fresh;
      whole = sum(total.earlier, taken, type);
      point = encode(series, total, whole, watched, now, out);
      total.fresh = null;
    }
    boolean accepted = false;
    try {
      if (point != null) {
        points.write(point);
      }
      accepted = true;
    } catch (IOException e) {
      // The result says so, and the values stay for the next collection.
    } finally {
      synchronized (registry) {
        if (accepted) {
          if (whole != null) {
            Arrays.fill(whole.exemplars, null);
          }
          total.earlier = delta ? null : whole;
          total.since = delta ? now : total.since;
          total.lastWatched = watched.isNone() ? total.lastWatched : watched;
        } else {
          total.fresh = sum(taken, total.fresh, type);
        }
      }
    }
    return accepted;
  }

  @Override
  public void peek(RecordSink points) {
    List<EventView> events = new ArrayList<>();
    synchronized (registry) {
      registry.drain();
      long now = clock.now();
      Encoder out = new Encoder();
      Map<Series, Reading> meters = readPlainMeters();
      meters.keySet().forEach(this::totalOf);
      totals.forEach(
          (series, total) -> {
            EventView point =
                !hasChanged(total, meters.get(series))
                    ? null
                    : encode(
                        series,
                        total,
                        sum(total.earlier, total.fresh, series.instrument.descriptor.type()),
                        meters.getOrDefault(series, Reading.NONE),
                        now,
                        out);
            if (point != null) {
              events.add(point.detach());
            }
          });
    }
    try {
      for (EventView event : events) {
        points.write(event);
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private static @Nullable Tally sum(
      @Nullable Tally earlier, @Nullable Tally later, MetricType type) {
    if (earlier == null || later == null) {
      return earlier == null ? later : earlier;
    }
    Tally sum = new Tally(earlier.buckets.length);
    sum.add(earlier, type);
    sum.add(later, type);
    return sum;
  }

  private boolean isDelta(Series series, Reading watched) {
    return series.instrument.descriptor.type() != MetricType.UP_DOWN_COUNTER
        && (watched.distribution == null || watched.distribution.quantiles().isEmpty())
        && ((watched.isNone() || series.isPlainMeter)
            ? preferences.delta()
            : preferences.deltaWhenWatched());
  }

  /** Returns null if the series has nothing to show. */
  private @Nullable EventView encode(
      Series series,
      Total total,
      @Nullable Tally observed,
      Reading watched,
      long now,
      Encoder out) {
    MetricType type = series.instrument.descriptor.type();
    boolean delta = isDelta(series, watched);
    if (observed == null && watched.isNone()) {
      return null;
    }
    EncodedPairs ending = labels.get();
    out.reset(Hiding.NONE, ending.bytes.length);
    new PointEvents(series, Math.min(total.since, now), now, delta, preferences, out)
        .write(observed, watched.after(total.lastWatched, type, delta));
    return out.out.endEvent(ending);
  }

  @Override
  public boolean isReady() {
    Readings round = round();
    return round == null || round.isOver();
  }

  /** Returns the round that the next collection takes, and begins it if need be. */
  private @Nullable Readings round() {
    if (detached) {
      return null;
    }
    Readings round = readings;
    if (round == null || round.isStale()) {
      List<Watch> watches =
          new ArrayList<>(leftToHost.getAsBoolean() ? List.of() : registry.watches);
      if (takesLibraryMeters) {
        watches.addAll(registry.library.watches(true));
      }
      round = watches.isEmpty() ? null : new Readings(watches);
      readings = round;
    }
    return round;
  }
}
