package io.tlog.internal.metric;

import io.tlog.internal.span.Host;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is read at each collection, and that the host reads by itself. */
final class Watch {
  final Series series;
  private volatile Supplier<Reading> supplier;
  private final MetricRegistry registry;
  private @Nullable Host host;
  private Runnable leaveHost = () -> {};
  private boolean closed;

  /** When the call that is under way began, or 0. */
  private final AtomicLong readingSince = new AtomicLong();

  private volatile Reading late = Reading.NONE;

  Watch(Series series, Supplier<Reading> supplier, MetricRegistry registry) {
    this.series = series;
    this.supplier = supplier;
    this.registry = registry;
  }

  /** Returns no value, after counting it, if the supplier fails or its value cannot be used. */
  Reading read() {
    try {
      Reading reading = supplier.get();
      if (reading == Reading.NONE || series.instrument.descriptor.type().accepts(reading.value)) {
        return reading;
      }
      series.refuse(reading.value, registry);
    } catch (Throwable e) {
      registry.refuse(
          "reading "
              + Text.quote(series.instrument.descriptor.name())
              + " failed: "
              + Notices.describe(e));
    }
    return Reading.NONE;
  }

  /** Has it show this from now on, and lets go of the supplier. */
  void freeze(Reading last) {
    supplier = () -> last;
    readingSince.set(0);
  }

  void addTo(Map<Series, Reading> readings, Reading reading) {
    if (!reading.isNone()) {
      readings.merge(
          series, reading, (first, last) -> first.and(last, series.instrument.descriptor.type()));
    }
  }

  /**
   * Like {@link #read}, but gives null at once while an earlier call has not returned in this time.
   */
  @Nullable Reading readUnlessStuck(long nanos) {
    long began = System.nanoTime() | 1;
    long earlier = readingSince.compareAndExchange(0, began);
    if (earlier != 0 && began - earlier > nanos / 2) {
      return null;
    }
    try {
      Reading value = read();
      late = System.nanoTime() - began > nanos / 2 ? value : Reading.NONE;
      return value;
    } finally {
      readingSince.compareAndSet(began, 0);
    }
  }

  /**
   * Returns what stands in for a value that did not come in time: one that came too late for the
   * last round, or none.
   */
  Reading missRound() {
    Reading value = late;
    late = Reading.NONE;
    if (value.isNone()) {
      registry.refuse(
          "the supplier of "
              + Text.quote(series.instrument.descriptor.name())
              + " has not returned, so the metric is left out until it does");
    }
    return value;
  }

  synchronized void followHost() {
    Host next = registry.host();
    if (host != next && !closed) {
      leaveHost.run();
      leaveHost = () -> {};
      host = next;
      try {
        leaveHost = next.watch(series.event(), () -> read().value);
      } catch (RuntimeException e) {
        registry.refuse("OpenTelemetry did not accept an event: " + Notices.describe(e));
      }
    }
  }

  synchronized void close() {
    if (!closed) {
      closed = true;
      leaveHost.run();
    }
  }
}
