package io.tlog.cli.why;

import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Fisher's exact test, one-sided, over several strata at once: the exact form of the
 * Cochran-Mantel-Haenszel test. By chance alone, the number of selected requests that have a trait
 * is hypergeometric in each stratum. Those distributions are added up by convolution.
 */
final class ExactTest {
  /** A smaller probability changes no decision, so no time is spent on it. */
  private static final double NEGLIGIBLE = 1e-30;

  /** Some requests, how many of them are selected, how many have the trait, and how many both. */
  record Stratum(int size, int selected, int having, int both) {
    double expected() {
      return (double) selected * having / size;
    }

    double variance() {
      return size < 2 ? 0 : expected() * (size - selected) / size * (size - having) / (size - 1);
    }
  }

  /** The probabilities of the counts from {@code lowest} on. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Distribution(int lowest, double[] chances) {}

  private final List<Stratum> strata;
  private final double excess;
  private final double variance;

  ExactTest(List<Stratum> all) {
    strata = all.stream().filter(stratum -> stratum.variance() > 0).toList();
    excess = strata.stream().mapToDouble(stratum -> stratum.both - stratum.expected()).sum();
    variance = strata.stream().mapToDouble(Stratum::variance).sum();
  }

  /** Returns how much chance alone would move the count, which is zero if nothing can be told. */
  double variance() {
    return variance;
  }

  /** Returns by how many standard deviations the count is above what chance would give. */
  double score() {
    return variance == 0 ? 0 : excess / Math.sqrt(variance);
  }

  /** Returns the probability that chance gives this count or a higher one. */
  double probability() {
    // Bernstein's bound holds, because a hypergeometric count is a sum of independent coins.
    if (excess > 0 && Math.exp(-excess * excess / (2 * (variance + excess / 3))) < NEGLIGIBLE) {
      return NEGLIGIBLE;
    }
    Distribution sum = new Distribution(0, new double[] {1});
    int seen = 0;
    for (Stratum stratum : strata) {
      sum = add(sum, hypergeometric(stratum));
      seen += stratum.both;
    }
    double tail = 0;
    for (int i = sum.chances.length - 1; i >= Math.max(0, seen - sum.lowest); i--) {
      tail += sum.chances[i];
    }
    return Math.min(1, Math.max(NEGLIGIBLE, tail));
  }

  /**
   * Each chance follows from its neighbour's. Starting in the middle keeps them from overflowing.
   */
  private static Distribution hypergeometric(Stratum s) {
    int lowest = Math.max(0, s.selected + s.having - s.size);
    double[] chances = new double[Math.min(s.selected, s.having) - lowest + 1];
    int middle = (int) s.expected() - lowest;
    chances[middle] = 1;
    for (int i = middle + 1; i < chances.length; i++) {
      chances[i] = chances[i - 1] * ratioToPrevious(s, lowest + i);
    }
    for (int i = middle - 1; i >= 0; i--) {
      chances[i] = chances[i + 1] / ratioToPrevious(s, lowest + i + 1);
    }
    double total = DoubleStream.of(chances).sum();
    return trimmed(lowest, DoubleStream.of(chances).map(chance -> chance / total).toArray());
  }

  private static double ratioToPrevious(Stratum s, int count) {
    return (s.having - count + 1.0)
        * (s.selected - count + 1.0)
        / count
        / (s.size - s.having - s.selected + count);
  }

  private static Distribution add(Distribution one, Distribution other) {
    double[] chances = new double[one.chances.length + other.chances.length - 1];
    for (int i = 0; i < one.chances.length; i++) {
      for (int j = 0; j < other.chances.length; j++) {
        chances[i + j] += one.chances[i] * other.chances[j];
      }
    }
    return trimmed(one.lowest + other.lowest, chances);
  }

  private static Distribution trimmed(int lowest, double[] chances) {
    int from = 0;
    int to = chances.length;
    while (chances[from] < NEGLIGIBLE) {
      from++;
    }
    while (chances[to - 1] < NEGLIGIBLE) {
      to--;
    }
    return new Distribution(lowest + from, Arrays.copyOfRange(chances, from, to));
  }
}
