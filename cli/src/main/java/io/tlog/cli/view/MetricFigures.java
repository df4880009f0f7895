package io.tlog.cli.view;

import io.tlog.cli.view.MetricSamples.Extreme;
import io.tlog.cli.view.MetricSamples.Kind;
import io.tlog.cli.view.MetricSamples.Sample;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Map;

/**
 * What the samples of one series come to. The page's figures.js does the same, and the tests run
 * metric-cases.txt against both.
 */
final class MetricFigures {
  static final List<String> HEADINGS =
      List.of("COUNT", "TOTAL", "LAST", "MIN", "MEAN", "MAX", "P50", "P95", "P99");

  private static final String NONE = "-";

  private final Kind kind;
  private final Buckets buckets = new Buckets();
  private long count;
  private double sum;
  private double last;
  private long lastTime = Long.MIN_VALUE;
  private Extreme min = new Extreme(Double.POSITIVE_INFINITY, false);
  private Extreme max = new Extreme(Double.NEGATIVE_INFINITY, false);

  MetricFigures(Kind kind) {
    this.kind = kind;
  }

  void add(Sample sample, long time) {
    if (sample.count() <= 0) {
      return;
    }
    count += sample.count();
    sum += sample.sum();
    buckets.addAll(sample.buckets());
    if (time >= lastTime) {
      last = sample.sum();
      lastTime = time;
    }
    min = further(min, sample.min(), -1);
    max = further(max, sample.max(), 1);
  }

  private static Extreme further(Extreme known, Extreme next, int sign) {
    return sign * next.value() > sign * known.value()
            || (next.value() == known.value() && next.reached())
        ? next
        : known;
  }

  /** One for each heading. A figure that does not apply, or is not known, is a dash. */
  List<String> cells() {
    boolean total = kind == Kind.TOTAL;
    return List.of(
        total ? NONE : Long.toString(count),
        kind == Kind.LEVEL ? NONE : number(sum),
        kind == Kind.LEVEL ? number(last) : NONE,
        total || !min.reached() ? NONE : number(min.value()),
        total ? NONE : number(sum / count),
        total || !max.reached() ? NONE : number(max.value()),
        percentile(50),
        percentile(95),
        percentile(99));
  }

  /** Inside a bucket it is an estimate, which a tilde marks. An open bucket gives only its edge. */
  private String percentile(int percent) {
    if (count == 0 || buckets.counts().values().stream().mapToLong(n -> n).sum() != count) {
      return NONE;
    }
    double rank = Math.ceil(count * (double) percent / 100);
    for (Map.Entry<Buckets.Range, Long> bucket : buckets.counts().entrySet()) {
      if (rank > bucket.getValue()) {
        rank -= bucket.getValue();
        continue;
      }
      double low = withinExtremes(bucket.getKey().low());
      double high = withinExtremes(bucket.getKey().high());
      if (Double.isInfinite(low) || Double.isInfinite(high)) {
        return Double.isInfinite(low) ? "<=" + number(high) : ">" + number(low);
      }
      double estimate = low + (high - low) * (rank - 0.5) / bucket.getValue();
      return low == high ? number(low) : "~" + number(withinExtremes(rounded(estimate, 3)));
    }
    return NONE;
  }

  private double withinExtremes(double value) {
    return Math.max(min.value(), Math.min(max.value(), value));
  }

  private static double rounded(double value, int digits) {
    return Double.isFinite(value)
        ? new BigDecimal(value).round(new MathContext(digits)).doubleValue()
        : value;
  }

  /** A whole number keeps every digit, and any other gets six. */
  private static String number(double value) {
    if (!Double.isFinite(value)) {
      return NONE;
    }
    return (Math.abs(value) >= 1e6
            ? BigDecimal.valueOf(value).setScale(0, RoundingMode.HALF_UP)
            : BigDecimal.valueOf(rounded(value, 6)))
        .stripTrailingZeros()
        .toPlainString();
  }
}
