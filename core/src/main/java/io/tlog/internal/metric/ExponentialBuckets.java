package io.tlog.internal.metric;

import java.util.stream.LongStream;

/**
 * OpenTelemetry's base-2 exponential buckets, for values that are not negative. The scale falls
 * until the values fit in 160 buckets. Not thread-safe.
 */
final class ExponentialBuckets {
  private static final int MOST = 160;
  private static final int FINEST_SCALE = 20;

  private long[] counts = new long[0];
  private int offset;
  private int scale = FINEST_SCALE;
  private long zeros;

  void add(double value) {
    if (value == 0) {
      zeros++;
    } else {
      add(finestIndex(value), FINEST_SCALE, 1);
    }
  }

  /** A bucket includes its upper bound, so a power of two is the last value of its bucket. */
  private static int finestIndex(double value) {
    int exponent = Math.max(Double.MIN_EXPONENT, Math.getExponent(value));
    double fraction = Math.max(1, Math.scalb(value, -exponent));
    return (exponent << FINEST_SCALE)
        + (int) Math.ceil(Math.scalb(Math.log(fraction) / Math.log(2), FINEST_SCALE))
        - 1;
  }

  void addAll(ExponentialBuckets other) {
    zeros += other.zeros;
    for (int i = 0; i < other.counts.length; i++) {
      if (other.counts[i] != 0) {
        add(other.offset + i, other.scale, other.counts[i]);
      }
    }
  }

  private void add(int index, int itsScale, long count) {
    if (itsScale > scale && counts.length > 0) {
      add(index >> (itsScale - scale), scale, count);
      return;
    }
    if (itsScale != scale || index < offset || index >= offset + counts.length) {
      widen(index, itsScale);
    }
    counts[(index >> (itsScale - scale)) - offset] += count;
  }

  private void widen(int index, int itsScale) {
    int before = scale - itsScale;
    int low = counts.length == 0 ? index : Math.min(index, offset >> before);
    int high = counts.length == 0 ? index : Math.max(index, (offset + counts.length - 1) >> before);
    int more = 0;
    while ((long) (high >> more) - (low >> more) >= MOST) {
      more++;
    }
    long[] wider = new long[(high >> more) - (low >> more) + 1];
    for (int i = 0; i < counts.length; i++) {
      wider[((offset + i) >> (before + more)) - (low >> more)] += counts[i];
    }
    counts = wider;
    offset = low >> more;
    scale = itsScale - more;
  }

  void write(PointWriter point) {
    point.exponentialScale(scale, zeros, 0);
    point.exponentialBuckets("positive", offset, LongStream.of(counts).boxed().toList());
  }
}
