package io.tlog.internal.metric;

import io.tlog.internal.span.Frame;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.concurrent.atomic.DoubleAdder;
import org.jspecify.annotations.Nullable;

/**
 * Where recording threads add one series' values, with no lock between threads in the usual case. A
 * collecting thread takes what has gathered since its last visit, and each value is taken exactly
 * once.
 */
abstract sealed class Cell extends ExemplarSlots {
  private Cell(int slots) {
    super(slots);
  }

  static Cell of(MetricType type, double[] bounds) {
    return switch (type) {
      case COUNTER, UP_DOWN_COUNTER -> new Sum();
      case GAUGE -> new LastValue();
      case SUMMARY -> new Histogram(bounds);
    };
  }

  abstract void add(double value, @Nullable Frame frame, MetricContext context);

  /** Returns what was added since the last call, or null if nothing was. */
  abstract @Nullable Tally drain();

  static final class Sum extends Cell {
    /** Whole numbers are the usual case, and an integer is the cheaper to add. */
    final WholeSum whole = new WholeSum();

    private final DoubleAdder others = new DoubleAdder();
    private boolean drainedOnce;

    Sum() {
      super(1);
    }

    @Override
    void add(double value, @Nullable Frame frame, MetricContext context) {
      if ((int) value == value) {
        whole.add((int) value);
      } else {
        others.add(value);
      }
      offerExemplar(0, value, frame, context);
    }

    @Override
    @Nullable Tally drain() {
      Tally tally = new Tally(0);
      tally.sum = (double) whole.sumThenReset() + others.sumThenReset();
      tally.count = 1;
      // A counter that has only been given zero must appear too.
      boolean changed = tally.sum != 0 || !drainedOnce;
      drainedOnce = true;
      if (changed) {
        whole.directUnder = null;
      }
      return changed ? withExemplars(tally) : null;
    }
  }

  static final class LastValue extends Cell {
    private static final long NONE = Double.doubleToRawLongBits(Double.NaN);

    private final AtomicLong bits = new AtomicLong(NONE);

    LastValue() {
      super(1);
    }

    @Override
    void add(double value, @Nullable Frame frame, MetricContext context) {
      bits.lazySet(Double.doubleToRawLongBits(value));
      offerExemplar(0, value, frame, context);
    }

    @Override
    @Nullable Tally drain() {
      if (bits.get() == NONE) {
        return null;
      }
      Tally tally = new Tally(0);
      tally.sum = Double.longBitsToDouble(bits.getAndSet(NONE));
      tally.count = 1;
      return withExemplars(tally);
    }
  }

  /**
   * A value changes several figures at once, so it takes a monitor: that of its thread's stripe.
   */
  static final class Histogram extends Cell {
    private static final int STRIPES =
        Math.min(16, Integer.highestOneBit(4 * Runtime.getRuntime().availableProcessors()));

    private final double[] bounds;
    private final AtomicReferenceArray<@Nullable Stripe> stripes =
        new AtomicReferenceArray<>(STRIPES);

    private static final class Stripe {
      @Nullable Tally tally;
    }

    Histogram(double[] bounds) {
      super(bounds.length + 1);
      this.bounds = bounds;
    }

    @Override
    @SuppressWarnings("deprecation") // The replacement of getId needs Java 19.
    void add(double value, @Nullable Frame frame, MetricContext context) {
      int bucket = bucketOf(value);
      Stripe stripe = stripe((int) Thread.currentThread().getId() & (STRIPES - 1));
      synchronized (stripe) {
        Tally tally = stripe.tally;
        if (tally == null) {
          tally = new Tally(bounds.length + 1);
          stripe.tally = tally;
        }
        if (context.exponential()) {
          addExponential(value, tally);
        }
        tally.count++;
        tally.sum += value;
        tally.buckets[bucket]++;
        if (value < tally.min) {
          tally.min = value;
        }
        if (value > tally.max) {
          tally.max = value;
        }
      }
      offerExemplar(bucket, value, frame, context);
    }

    private static void addExponential(double value, Tally tally) {
      tally.exponential = tally.exponential != null ? tally.exponential : new ExponentialBuckets();
      tally.exponential.add(value);
      tally.exponentialCount++;
    }

    private int bucketOf(double value) {
      int bucket = 0;
      while (bucket < bounds.length && value > bounds[bucket]) {
        bucket++;
      }
      return bucket;
    }

    private Stripe stripe(int index) {
      Stripe stripe = stripes.get(index);
      if (stripe == null) {
        stripes.compareAndSet(index, null, new Stripe());
        return stripe(index);
      }
      return stripe;
    }

    @Override
    @Nullable Tally drain() {
      Tally all = null;
      for (int i = 0; i < STRIPES; i++) {
        Stripe stripe = stripes.get(i);
        if (stripe != null) {
          synchronized (stripe) {
            if (all == null) {
              all = stripe.tally;
            } else if (stripe.tally != null) {
              all.add(stripe.tally, MetricType.SUMMARY);
            }
            stripe.tally = null;
          }
        }
      }
      return all == null ? null : withExemplars(all);
    }
  }
}
