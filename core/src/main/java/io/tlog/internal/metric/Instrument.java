package io.tlog.internal.metric;

import io.tlog.internal.span.Frame;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.FieldList;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The series of one metric. Any thread may look one up; new ones are made under the registry's
 * monitor.
 */
final class Instrument {
  private static final int MOST_SERIES = 2000;
  private static final int MOST_ATTRIBUTE_BYTES = 8 << 10;

  final Descriptor descriptor;
  final double[] bounds;

  /** The look-ups of the metric objects that have no bound attributes, which share them. */
  volatile @Nullable SeriesLookup unbound;

  private final MetricRegistry registry;
  private final Map<Map<String, String>, Series> series = new ConcurrentHashMap<>();

  /** Stands in for metrics past the limit, so that each of its values is an overflow. */
  private final boolean isOverflow;

  private @Nullable Series overflow;

  Instrument(Descriptor descriptor, MetricRegistry registry, boolean isOverflow) {
    this.descriptor = descriptor;
    this.registry = registry;
    this.isOverflow = isOverflow;
    bounds = descriptor.type() == MetricType.SUMMARY ? descriptor.effectiveBounds() : new double[0];
  }

  int size() {
    return series.size();
  }

  /**
   * Returns the series with these encoded attributes, or the overflow series if there is no room.
   */
  Series series(byte[] fields, EventClock clock) {
    Map<String, String> key = keyOf(fields);
    Series known = series.get(key);
    if (known != null) {
      return known;
    }
    synchronized (registry) {
      known = series.get(key);
      if (known == null
          && !isOverflow
          && series.size() < MOST_SERIES
          && fields.length <= MOST_ATTRIBUTE_BYTES
          && registry.hasRoomFor(fields)) {
        known =
            registry.add(
                new Series(this, FieldList.merge(Frame.NO_FIELDS, fields), clock.now(), false));
        series.put(key, known);
      }
      return known != null ? known : overflow(clock);
    }
  }

  private Series overflow(EventClock clock) {
    if (overflow == null) {
      CborWriter mark = new CborWriter();
      mark.text("otel.metric.overflow").bool(true);
      overflow = registry.add(new Series(this, mark.toArray(), clock.now(), true));
      Notices.warn(
          "metric overflow",
          "the metric "
              + Text.quote(descriptor.name())
              + " is over the limit of metrics or series, so further values are added up under otel.metric.overflow=true");
    }
    return overflow;
  }

  /**
   * Attributes are compared as text and in any order, as Prometheus does: 200 and "200" are one
   * series. A null is no attribute.
   */
  static Map<String, String> keyOf(byte[] fields) {
    Map<String, String> key = new HashMap<>();
    for (int at = 0; at < fields.length; at = Cbor.skip(fields, Cbor.skip(fields, at))) {
      int value = Cbor.skip(fields, at);
      if (Cbor.isNothing(fields, Cbor.untag(fields, value))) {
        key.remove(Cbor.text(fields, at, ""));
      } else {
        key.put(Cbor.text(fields, at, ""), JsonValues.toText(fields, value));
      }
    }
    return key;
  }
}
