package io.tlog.internal.metric;

import io.tlog.internal.encode.Encoder;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.RecordSink;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Adds up the metric values of one resource that come as events, as from a file, in the same cells
 * that a call adds to. The monitor guards it.
 *
 * <p>The values may be old, so its clock is the time of the value that is being added.
 */
public final class ValueTotals {
  private final MetricRegistry registry = new MetricRegistry(null);
  private final MetricContext context;
  private final MetricReader reader;

  /** The series that have had a value since the last collection, with the time of the latest. */
  private final Map<Series, Long> changedAt = new LinkedHashMap<>();

  private final long start;
  private long now;
  private long latestPoint;

  /** Its points get the labels of this first value, which is not added yet. */
  public ValueTotals(MetricTotals.Preferences preferences, EventView first) {
    start = latestPoint = now = timeOf(first);
    Bytes copied = new Bytes(64);
    first.copyLabels(copied);
    EventWriter indexed = new EventWriter();
    indexed.addFields(copied.toArray());
    EncodedPairs labels = indexed.toPairs();
    InstantSource ofValue = () -> Instant.ofEpochSecond(0, now);
    EventClock clock = new EventClock(ofValue.withZone(ZoneOffset.UTC));
    context =
        new MetricContext(
            registry, Host.ofThreads(), false, clock, Hiding.NONE, true, preferences.exponential());
    reader = new MetricReader(registry, preferences, false, false, clock, () -> labels);
    registry.setReaders(List.of(reader));
  }

  public static long timeOf(EventView value) {
    return value.has(Key.TIME) ? value.time() : EventClock.SYSTEM.now();
  }

  /** Throws IllegalArgumentException for a value that would spoil a total, or has no room. */
  public synchronized void add(EventView event) {
    Descriptor metric = Descriptor.of(event);
    double value = Cbor.number(event.bytes(), event.at(Key.VALUE), Double.NaN);
    if (!metric.type().accepts(value)) {
      throw new IllegalArgumentException(metric.refusal(value));
    }
    Instrument instrument = registry.instrument(metric);
    if (instrument == null) {
      throw new IllegalArgumentException("there are more metrics than the limit allows");
    }
    now = timeOf(event);
    Bytes fields = new Bytes(64);
    event.copyFields(fields);
    Series series = instrument.series(fields.toArray(), context.clock());
    Key trace = event.traceKey();
    Frame span =
        new Frame(event.high(trace), event.low(trace), event.high(Key.SPAN), event.flags(), "");
    changedAt.merge(series, now, Math::max);
    series.observe(value, span, context, false);
  }

  /**
   * Writes a point for each series that has had a value since the last call, at the time of its
   * latest. So yesterday's file lands on yesterday, and a gauge ends with the process that set it.
   */
  public synchronized void collectChanged(RecordSink points) {
    registry.drain();
    Encoder encoder = new Encoder();
    changedAt.forEach(
        (series, time) -> reader.collect(series, start, latestPoint, time, encoder, points));
    changedAt.values().forEach(time -> latestPoint = Math.max(latestPoint, time));
    changedAt.clear();
  }

  /** Writes a point for every series, as of now. */
  public synchronized void collectAll(RecordSink points) {
    now = EventClock.SYSTEM.now();
    reader.collect(false, points);
  }

  public synchronized long latestPoint() {
    return latestPoint;
  }
}
