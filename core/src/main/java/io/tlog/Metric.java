package io.tlog;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.metric.Descriptor;
import io.tlog.internal.metric.MetricType;
import io.tlog.internal.metric.SeriesLookup;
import io.tlog.internal.metric.WholeSum;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.wire.EncodedPairs;
import java.util.List;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A counter, up-down counter, gauge or summary. It is immutable and safe to share.
 *
 * <p>A value is added up during the call. Destinations get the totals as points, or an event for
 * each value, as their option {@code metrics} says.
 */
public final class Metric {
  private static final Object[] NO_PAIRS = {};

  private final Logger logger;
  private final Pipeline pipeline;
  private final Descriptor descriptor;

  /** These are made at their first use. Threads may race on them, since either result will do. */
  private @Nullable WholeSum direct;

  private @Nullable SeriesLookup lookup;

  private volatile @Nullable EncodedPairs valueHead;

  Metric(Logger logger, String name, MetricType type, String help) {
    this(
        logger,
        new Descriptor(
            logger.binding.name(),
            String.valueOf(name),
            type,
            requireNonNullElse(help, ""),
            "",
            List.of()));
  }

  private Metric(Logger logger, Descriptor descriptor) {
    this.logger = logger;
    pipeline = logger.pipeline;
    this.descriptor = descriptor;
  }

  /**
   * Returns this metric with a unit. A summary in {@code s} or {@code By} gets buckets that suit
   * it.
   */
  public Metric unit(String unit) {
    return changed(requireNonNullElse(unit, ""), descriptor.bounds());
  }

  /**
   * Returns this summary with its own buckets. Each includes its upper bound, and one more takes
   * all that is larger.
   *
   * @throws IllegalArgumentException unless there are 1 to 200 finite bounds, in rising order
   * @throws IllegalStateException if this is not a summary
   */
  public Metric buckets(double... bounds) {
    if (descriptor.type() != MetricType.SUMMARY) {
      throw new IllegalStateException("only a summary has buckets");
    }
    return changed(descriptor.unit(), Descriptor.checkedBounds(bounds));
  }

  private Metric changed(String unit, List<Double> bounds) {
    return new Metric(
        logger,
        new Descriptor(
            descriptor.scope(),
            descriptor.name(),
            descriptor.type(),
            descriptor.help(),
            unit,
            bounds));
  }

  /**
   * Returns this metric with attributes that each of its values has. Keep the result: it looks its
   * series up only once.
   */
  public Metric with(@Nullable Object... pairs) {
    return new Metric(logger.with(pairs), descriptor);
  }

  /** Records a value. */
  public void observe(double value) {
    try {
      WholeSum sum = direct;
      int whole = (int) value;
      if (sum != null
          && whole == value
          && whole >= 0
          && sum.isDirectUnder(pipeline.settingsAsTheyAre())) {
        sum.add(whole);
      } else {
        observeWithChecks(value);
      }
    } catch (Throwable e) {
      pipeline.dropped("a metric value", e);
    }
  }

  private void observeWithChecks(double value) {
    Settings settings = pipeline.settings();
    if (isAddedUp(settings)) {
      SeriesLookup series = lookup(settings);
      series.observe(value, logger.frame());
      WholeSum sum = settings.wantsValues ? null : series.direct(settings);
      if (sum != null && sum != direct) {
        direct = sum;
      }
    }
    if (settings.wantsValues) {
      writeValue(value, NO_PAIRS);
    }
  }

  /** Records a value. Each distinct set of pairs is a series of its own. */
  public void observe(double value, @Nullable Object... pairs) {
    try {
      Settings settings = pipeline.settings();
      if (isAddedUp(settings)) {
        lookup(settings).observe(value, pairs, logger.frame(), true);
      }
      if (settings.wantsValues) {
        writeValue(value, pairs);
      }
    } catch (Throwable e) {
      pipeline.dropped("a metric value", e);
    }
  }

  /**
   * Has the supplier read at each collection, until the result is closed. For a counter of either
   * kind, it returns the total so far. It is called on one of tlog's threads, and should return
   * quickly.
   *
   * @throws IllegalStateException if this is a summary
   */
  public Watch watch(DoubleSupplier value) {
    requireNonNull(value, "value");
    if (descriptor.type() == MetricType.SUMMARY) {
      throw new IllegalStateException("a summary cannot be watched");
    }
    Runnable end = logger.isOff() ? () -> {} : lookup(pipeline.settings()).watch(value);
    return end::run;
  }

  /** An up-down counter's total must be right for a destination that comes later, too. */
  private boolean isAddedUp(Settings settings) {
    return settings.wantsTotals
        || (descriptor.type() == MetricType.UP_DOWN_COUNTER && !logger.isOff());
  }

  @SuppressWarnings("ReferenceEquality") // Each change of the settings makes a new context.
  private SeriesLookup lookup(Settings settings) {
    SeriesLookup known = lookup;
    if (known == null || known.context != settings.metrics) {
      known = SeriesLookup.of(settings.metrics, descriptor, logger.binding.fields.bytes);
      lookup = known;
    }
    return known;
  }

  private void writeValue(double value, @Nullable Object[] pairs) {
    EncodedPairs head = valueHead;
    if (head == null) {
      head = descriptor.valueHead();
      valueHead = head;
    }
    LogRecording.observe(logger, head, value, pairs);
  }

  /** The time during which a value is watched. */
  public interface Watch extends AutoCloseable {
    /** Stops reading the value, which ends its series. */
    @Override
    void close();
  }
}
