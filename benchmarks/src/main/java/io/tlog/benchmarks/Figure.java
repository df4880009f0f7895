package io.tlog.benchmarks;

import java.util.List;
import java.util.Locale;
import org.openjdk.jmh.util.ListStatistics;

/** A mean, with the half-width of its 95 % confidence interval. */
record Figure(double mean, double error) {
  static Figure of(double[] samples) {
    ListStatistics all = new ListStatistics(samples);
    return new Figure(all.getMean(), all.getMeanErrorAt(0.95));
  }

  /** One column of lines of numbers. */
  static Figure ofColumn(List<String> lines, int column) {
    return of(
        lines.stream()
            .mapToDouble(line -> Double.parseDouble(line.split(" ", -1)[column]))
            .toArray());
  }

  String over(Figure other) {
    return String.format(Locale.ROOT, "%.2f×", mean / other.mean);
  }

  static String rounded(double figure) {
    return String.format(
        Locale.ROOT, figure < 10 ? "%.2f" : figure < 100 ? "%.1f" : "%,.0f", figure);
  }

  @Override
  public String toString() {
    // JMH gives no interval for fewer than three samples.
    return rounded(mean) + (Double.isNaN(error) ? "" : " ± " + rounded(error));
  }
}
