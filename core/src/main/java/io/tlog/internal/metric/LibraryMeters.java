package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Limits;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * The meters of a library such as Micrometer, which keeps their totals itself. Each is a watch that
 * only some destinations read, and that no host is given. The library has its own limits on series,
 * so ours do not apply, and a series is forgotten with its last meter.
 *
 * <p>A meter whose application has stopped stays until each destination has collected it once more.
 * The monitor guards the state, and no meter is read under it.
 *
 * <p>The values are not added to our cells as well. Spring Boot's actuator needs the library's
 * totals anyway, so that would double the cost of a timing.
 */
public final class LibraryMeters {
  private final MetricRegistry registry;

  /** Meters share a series if a mask has made their attributes equal. */
  private final Map<List<Object>, List<Meter>> bySeries = new LinkedHashMap<>();

  private final Set<Meter> ending = new HashSet<>();
  private List<MetricReader> readers = List.of();
  private volatile boolean used;

  /** One meter, for as long as it is read. */
  public final class Meter {
    private final List<Object> key;
    private final Watch watch;

    private final Set<MetricReader> owedTo = new HashSet<>();
    private long endedAt;

    private Meter(List<Object> key, Watch watch) {
      this.key = key;
      this.watch = watch;
    }

    private boolean callsUsersCode() {
      return !watch.series.isPlainMeter;
    }

    /** Ends it at once. */
    public void remove() {
      synchronized (LibraryMeters.this) {
        ending.remove(this);
        List<Meter> sharing = bySeries.get(key);
        if (sharing != null && sharing.remove(this) && sharing.isEmpty()) {
          bySeries.remove(key);
          watch.series.ended = true;
        }
      }
    }
  }

  LibraryMeters(MetricRegistry registry) {
    this.registry = registry;
  }

  /**
   * Has a meter read at each collection.
   *
   * @param pairs its attributes, as keys and values in turn
   * @param callsUsersCode whether a reading may hang; if not, a spool's checkpoints read it too
   */
  public Meter add(
      MetricContext context,
      Descriptor metric,
      Object[] pairs,
      boolean callsUsersCode,
      Supplier<Reading> read) {
    Encoder encoder = new Encoder();
    encoder.reset(context.hiding(), Limits.LABEL_BYTES);
    encoder.pairs(pairs);
    byte[] fields = FieldList.merge(Frame.NO_FIELDS, encoder.out.toArray());
    List<Object> key = List.of(metric.identity(), Instrument.keyOf(fields), callsUsersCode);
    Meter meter;
    synchronized (this) {
      // A restarted application counts from zero, and must not be added to the one before it.
      bySeries.getOrDefault(key, List.of()).stream()
          .filter(ending::contains)
          .toList()
          .forEach(Meter::remove);
      List<Meter> sharing = bySeries.computeIfAbsent(key, unused -> new ArrayList<>(1));
      Series series =
          sharing.isEmpty()
              ? new Series(
                  new Instrument(metric, registry, false), fields, context.clock().now(), false)
              : sharing.get(0).watch.series;
      series.isPlainMeter = !callsUsersCode;
      meter = new Meter(key, new Watch(series, read, registry));
      sharing.add(meter);
    }
    if (!used) {
      used = true;
      registry.used();
    }
    return meter;
  }

  /**
   * Ends these meters after each destination's next collection. The user's code is called now, for
   * the last time.
   */
  public void endAfterLastCollection(Collection<Meter> meters) {
    if (hasReaders()) {
      new Readings(meters.stream().filter(Meter::callsUsersCode).map(meter -> meter.watch).toList())
          .freeze();
    }
    synchronized (this) {
      for (Meter meter : meters) {
        meter.owedTo.addAll(readers);
        meter.endedAt = System.nanoTime();
        ending.add(meter);
      }
      removeCollected();
    }
  }

  private synchronized boolean hasReaders() {
    return !readers.isEmpty();
  }

  /** Notes that a reader has delivered the readings that it began at this time. */
  synchronized void collected(MetricReader reader, long began) {
    ending.stream()
        .filter(meter -> began - meter.endedAt >= 0)
        .forEach(meter -> meter.owedTo.remove(reader));
    removeCollected();
  }

  private void removeCollected() {
    ending.stream()
        .filter(meter -> Collections.disjoint(meter.owedTo, readers))
        .toList()
        .forEach(Meter::remove);
  }

  synchronized void setReaders(List<MetricReader> all) {
    readers = new ArrayList<>();
    for (MetricReader reader : all) {
      if (reader.takesLibraryMeters) {
        readers.add(reader);
      }
    }
  }

  boolean isUsed() {
    return used;
  }

  synchronized List<Watch> watches(boolean callingUsersCode) {
    return bySeries.values().stream()
        .flatMap(List::stream)
        .filter(meter -> meter.callsUsersCode() == callingUsersCode)
        .map(meter -> meter.watch)
        .toList();
  }

  /** Reads, on this thread, the meters that cannot hang. */
  Map<Series, Reading> readPlainOnes() {
    Map<Series, Reading> readings = new LinkedHashMap<>();
    watches(false).forEach(watch -> watch.addTo(readings, watch.read()));
    return readings;
  }
}
