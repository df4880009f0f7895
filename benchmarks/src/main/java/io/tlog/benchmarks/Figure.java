package io.tlog.benchmarks;

import java.util.List;
import java.util.Locale;

/** How a measured number is printed. */
final class Figure {
  private Figure() {}

  static String rounded(double figure) {
    return String.format(
        Locale.ROOT, figure < 10 ? "%.2f" : figure < 100 ? "%.1f" : "%,.0f", figure);
  }

  static String median(List<double[]> turns) {
    return rounded(PairedRatio.median(turns));
  }
}
