package io.tlog.cli.view;

import static java.util.Comparator.comparingDouble;

import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Collections;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/** How many of a distribution's values lie in each range. No range is empty. */
public final class Buckets {
  /** The values above one edge, up to the other. The edges are equal for a single value. */
  public record Range(double low, double high) {}

  private static final MathContext THREE_DIGITS = new MathContext(3);

  private final NavigableMap<Range, Long> counts =
      new TreeMap<>(comparingDouble(Range::high).thenComparingDouble(Range::low));

  /** The value is rounded, so that any number of values need only a few thousand ranges. */
  static Buckets ofValue(double value) {
    Buckets buckets = new Buckets();
    double rounded = BigDecimal.valueOf(value).round(THREE_DIGITS).doubleValue();
    buckets.add(rounded, rounded, 1);
    return buckets;
  }

  /** Reads explicit or exponential buckets. A point that has neither gives none. */
  static Buckets ofPoint(EventView point) {
    byte[] b = point.bytes();
    Buckets buckets = new Buckets();
    int[] bounds = Cbor.elements(b, point.at(Key.POINT, "bounds"));
    int[] counts = Cbor.elements(b, point.at(Key.POINT, "counts"));
    for (int i = 0; bounds.length > 0 && i < Math.min(counts.length, bounds.length + 1); i++) {
      buckets.add(
          i == 0 ? Double.NEGATIVE_INFINITY : Cbor.number(b, bounds[i - 1], Double.NaN),
          i == bounds.length ? Double.POSITIVE_INFINITY : Cbor.number(b, bounds[i], Double.NaN),
          Cbor.integer(b, counts[i], 0));
    }
    double step = Math.pow(2, -Cbor.number(b, point.at(Key.POINT, "scale"), 0));
    buckets.addExponential(b, point.at(Key.POINT, "positive"), step, 1);
    buckets.addExponential(b, point.at(Key.POINT, "negative"), step, -1);
    buckets.add(0, 0, Cbor.integer(b, point.at(Key.POINT, "zero_count"), 0));
    return buckets;
  }

  private void addExponential(byte[] b, int side, double step, int sign) {
    long index = Cbor.integer(b, Cbor.member(b, side, "offset"), 0);
    for (int count : Cbor.elements(b, Cbor.member(b, side, "counts"))) {
      double inner = sign * Math.pow(2, index * step);
      index++;
      double outer = sign * Math.pow(2, index * step);
      add(Math.min(inner, outer), Math.max(inner, outer), Cbor.integer(b, count, 0));
    }
  }

  private void add(double low, double high, long count) {
    if (count > 0 && low <= high) {
      counts.merge(new Range(low, high), count, Long::sum);
    }
  }

  void addAll(Buckets other) {
    other.counts.forEach((range, count) -> counts.merge(range, count, Long::sum));
  }

  /**
   * Returns what was added after the earlier point. An exponential histogram widens its buckets as
   * it goes, so each earlier bucket is taken from the one that now holds it.
   */
  Buckets since(Buckets earlier) {
    Buckets growth = new Buckets();
    growth.addAll(this);
    earlier.counts.forEach(
        (range, count) -> {
          Range holder = counts.ceilingKey(new Range(Double.NEGATIVE_INFINITY, range.high));
          if (holder != null) {
            growth.counts.computeIfPresent(holder, (key, has) -> has > count ? has - count : null);
          }
        });
    return growth;
  }

  /** In the order of their upper edges. */
  public Map<Range, Long> counts() {
    return Collections.unmodifiableMap(counts);
  }

  double lowestEdge() {
    return counts.isEmpty() ? Double.NEGATIVE_INFINITY : counts.firstKey().low;
  }

  double highestEdge() {
    return counts.isEmpty() ? Double.POSITIVE_INFINITY : counts.lastKey().high;
  }
}
