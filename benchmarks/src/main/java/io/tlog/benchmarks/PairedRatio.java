package io.tlog.benchmarks;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The median of ratios whose two sides were measured next to each other in time, so that a
 * machine's drift cancels out, with its 95 % interval.
 *
 * <p>One JVM's rounds share the luck that it had with the compiler. So the interval comes from a
 * bootstrap in two steps, which draws turns first, and then rounds within each.
 */
record PairedRatio(double median, double low, double high) {
  private static final int DRAWS = 2000;

  /** Each element has one turn's rounds. */
  static PairedRatio of(List<double[]> over, List<double[]> under) {
    List<double[]> ratios = new ArrayList<>();
    for (int turn = 0; turn < over.size(); turn++) {
      double[] above = over.get(turn);
      double[] below = under.get(turn);
      ratios.add(IntStream.range(0, above.length).mapToDouble(i -> above[i] / below[i]).toArray());
    }
    SplittableRandom random = new SplittableRandom(1);
    double[] medians =
        DoubleStream.generate(() -> median(resample(ratios, random)))
            .limit(DRAWS)
            .sorted()
            .toArray();
    return new PairedRatio(median(ratios), medians[DRAWS / 40], medians[DRAWS - 1 - DRAWS / 40]);
  }

  /** Returns one column of lines of numbers, where each element has one turn's lines. */
  static List<double[]> column(List<List<String>> turns, int column) {
    return turns.stream()
        .map(
            lines ->
                lines.stream()
                    .mapToDouble(line -> Double.parseDouble(line.split(" ", -1)[column]))
                    .toArray())
        .toList();
  }

  private static List<double[]> resample(List<double[]> turns, SplittableRandom random) {
    return random
        .ints(turns.size(), 0, turns.size())
        .mapToObj(turns::get)
        .map(
            rounds ->
                random.ints(rounds.length, 0, rounds.length).mapToDouble(i -> rounds[i]).toArray())
        .toList();
  }

  static double median(List<double[]> turns) {
    double[] all = turns.stream().flatMapToDouble(DoubleStream::of).sorted().toArray();
    return (all[(all.length - 1) / 2] + all[all.length / 2]) / 2;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.2f× (%.2f–%.2f)", median, low, high);
  }
}
