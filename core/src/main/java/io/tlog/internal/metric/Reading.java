package io.tlog.internal.metric;

import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a watched series shows at one moment: a number, or a distribution whose sum is that number.
 */
public final class Reading {
  /** The series has no value now, which is no mistake. */
  public static final Reading NONE = of(Double.NaN);

  final double value;
  final @Nullable Distribution distribution;
  final List<Exemplar> exemplars;

  /**
   * The figures of a histogram or a summary, besides its sum.
   *
   * @param counts one for each bound and one more, or none if it has no buckets
   * @param quantiles each a quantile and its value
   * @param rises whether it is a total so far, and not a state such as the tasks now running
   */
  public record Distribution(
      long count,
      List<Double> bounds,
      List<Long> counts,
      List<List<Double>> quantiles,
      boolean rises) {
    /** Quantiles cannot be added, so these stay. */
    private Distribution plus(int sign, Distribution other) {
      return new Distribution(
          count + sign * other.count,
          bounds,
          IntStream.range(0, counts.size())
              .mapToObj(i -> counts.get(i) + sign * other.counts.get(i))
              .toList(),
          quantiles,
          rises);
    }
  }

  private Reading(double value, @Nullable Distribution distribution, List<Exemplar> exemplars) {
    this.value = value;
    this.distribution = distribution;
    this.exemplars = exemplars;
  }

  public static Reading of(double value) {
    return new Reading(value, null, List.of());
  }

  public static Reading of(double sum, Distribution distribution) {
    return new Reading(sum, distribution, List.of());
  }

  public Reading withExemplars(ExemplarSlots slots) {
    return new Reading(value, distribution, slots.latest());
  }

  boolean isNone() {
    return Double.isNaN(value);
  }

  boolean hasFiguresOf(Reading other) {
    return value == other.value && Objects.equals(distribution, other.distribution);
  }

  /** Returns what two watches of one series show together. Of two gauges, the last counts. */
  Reading and(Reading last, MetricType type) {
    return type == MetricType.GAUGE || !hasBucketsOf(last) ? last : plus(1, last, exemplars);
  }

  /** Returns what a destination is to get that got the earlier reading last time. */
  Reading after(Reading earlier, MetricType type, boolean delta) {
    List<Exemplar> fresh =
        exemplars.stream().filter(each -> !earlier.exemplars.contains(each)).toList();
    boolean rises = distribution == null ? type == MetricType.COUNTER : distribution.rises;
    // A total that falls has started again.
    return delta
            && rises
            && value >= earlier.value
            && count() >= earlier.count()
            && hasBucketsOf(earlier)
        ? plus(-1, earlier, fresh)
        : new Reading(value, distribution, fresh);
  }

  private long count() {
    return distribution == null ? 0 : distribution.count;
  }

  private boolean hasBucketsOf(Reading other) {
    return distribution == null
        || other.distribution == null
        || (distribution.bounds.equals(other.distribution.bounds)
            && distribution.counts.size() == other.distribution.counts.size());
  }

  private Reading plus(int sign, Reading other, List<Exemplar> kept) {
    return new Reading(
        value + sign * other.value,
        distribution == null || other.distribution == null
            ? distribution
            : distribution.plus(sign, other.distribution),
        kept);
  }
}
