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

  @Override
  public String toString() {
    String digits = mean < 10 ? "%.2f" : mean < 100 ? "%.1f" : "%,.0f";
    // JMH gives no interval for fewer than three samples.
    return String.format(
        Locale.ROOT, Double.isNaN(error) ? digits : digits + " ± " + digits, mean, error);
  }
}
