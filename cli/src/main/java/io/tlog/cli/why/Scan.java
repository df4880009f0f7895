package io.tlog.cli.why;

import static java.util.Comparator.comparingDouble;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleFunction;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Looks through one subject's values, among some rows, for the few that are worth an exact test. It
 * goes by a quick score: how far the selected rows exceed what their groups' rates would give.
 */
final class Scan {
  /** No value that fewer requests share is tried, which leaves out ids. */
  static final int FEWEST = 3;

  private static final int MOST_VALUES = 6;

  /** Ranges with two bounds begin and end at these quantiles. */
  private static final int QUANTILES = 16;

  private static final class Tally {
    int count;
    int selected;
    double excess;
    double variance;
  }

  private final Contrast contrast;
  private final Observations observations;
  private final BitSet among;
  private final IntToDoubleFunction rates;
  private final int size;

  /** The tests that were tried on other subjects and other rows. */
  private final double tries;

  Scan(Contrast contrast, Observations observations, BitSet among, double tries) {
    this.contrast = contrast;
    this.observations = observations;
    this.among = among;
    this.tries = tries;
    rates = contrast.ratesAmong(among);
    size = among.cardinality();
  }

  private double excessOf(int row) {
    return (contrast.selected.get(row) ? 1 : 0) - rates.applyAsDouble(row);
  }

  private double varianceOf(int row) {
    return rates.applyAsDouble(row) * (1 - rates.applyAsDouble(row));
  }

  private double score(double excess, double variance, int count) {
    return count == size || variance <= 0
        ? 0
        : excess / Math.sqrt(variance * (size - count) / size);
  }

  /**
   * Returns the values with the best scores, and the commonest one, which may be half of a pair.
   */
  List<Trait> values() {
    Map<Object, Tally> tallies = new LinkedHashMap<>();
    observations.forEach(
        among,
        (value, row) -> {
          Tally tally = tallies.computeIfAbsent(value, unused -> new Tally());
          tally.count++;
          tally.selected += contrast.selected.get(row) ? 1 : 0;
          tally.excess += excessOf(row);
          tally.variance += varianceOf(row);
        });
    tallies.values().removeIf(tally -> tally.count < FEWEST || tally.count == size);
    return Stream.concat(
            best(tallies, tally -> score(tally.excess, tally.variance, tally.count), MOST_VALUES),
            best(tallies, tally -> tally.selected, 1))
        .distinct()
        .map(
            value ->
                new Trait(
                    List.of(new Trait.Part(observations.subject, value, value)),
                    observations.rowsWith(value, among),
                    among,
                    tries * tallies.size()))
        .toList();
  }

  private static Stream<Object> best(
      Map<Object, Tally> tallies, ToDoubleFunction<Tally> by, int most) {
    return tallies.entrySet().stream()
        .filter(each -> each.getValue().selected >= FEWEST)
        .sorted(comparingDouble(each -> -by.applyAsDouble(each.getValue())))
        .limit(most)
        .map(Map.Entry::getKey);
  }

  /** Returns the best range of these numbers, which every one of the rows has. */
  List<Trait> range(double[] numbers, boolean onlyAbove) {
    int[] sorted =
        among.stream()
            .boxed()
            .sorted(comparingDouble(row -> numbers[row]))
            .mapToInt(row -> row)
            .toArray();
    double[] excess = new double[size + 1];
    double[] variance = new double[size + 1];
    for (int i = 0; i < size; i++) {
      excess[i + 1] = excess[i] + excessOf(sorted[i]);
      variance[i + 1] = variance[i] + varianceOf(sorted[i]);
    }
    int[] cuts =
        IntStream.range(1, size)
            .filter(i -> numbers[sorted[i]] != numbers[sorted[i - 1]])
            .toArray();
    List<int[]> ranges = new ArrayList<>();
    IntStream.of(cuts).forEach(cut -> ranges.add(new int[] {cut, size}));
    if (!onlyAbove) {
      IntStream.of(cuts).forEach(cut -> ranges.add(new int[] {0, cut}));
      int step = cuts.length / QUANTILES + 1;
      for (int from = step / 2; from < cuts.length; from += step) {
        for (int to = from + step; to < cuts.length; to += step) {
          ranges.add(new int[] {cuts[from], cuts[to]});
        }
      }
    }
    // A second bound has to gain more than chance would, or it would be put on any long range.
    ToDoubleFunction<int[]> score =
        range ->
            score(
                    excess[range[1]] - excess[range[0]],
                    variance[range[1]] - variance[range[0]],
                    range[1] - range[0])
                * (range[0] > 0 && range[1] < size ? 0.9 : 1);
    return ranges.stream()
        .filter(range -> range[1] - range[0] >= FEWEST)
        .max(comparingDouble(score))
        .map(range -> traitOf(numbers, sorted, range[0], range[1], ranges.size()))
        .stream()
        .toList();
  }

  private Trait traitOf(double[] numbers, int[] sorted, int from, int to, int rangesTried) {
    BitSet rows = new BitSet();
    Arrays.stream(sorted, from, to).forEach(rows::set);
    double lowest = numbers[sorted[from]];
    double highest = numbers[sorted[to - 1]];
    boolean single = lowest == highest && observations.subject.isField();
    DoubleFunction<Object> bound =
        observations.anyMatch(value -> value instanceof Subject.Nanos)
            ? Subject.Nanos::new
            : Double::valueOf;
    Trait.Part part =
        new Trait.Part(
            observations.subject,
            from > 0 || single ? bound.apply(lowest) : null,
            to < size || single ? bound.apply(highest) : null);
    return new Trait(List.of(part), rows, among, tries * rangesTried);
  }
}
