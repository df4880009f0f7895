package io.tlog.cli.why;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The sampled requests as numbered rows, and the comparison of the selected ones with the others.
 * Every comparison is made within each service and name, and then added up. So a field that only
 * tells a failing endpoint from a healthy one never stands out.
 */
final class Contrast {
  /** A mean over the selected rows and one over the others, and how many rows each is of. */
  record Means(double selected, double others, int selectedCount, int othersCount) {}

  final List<Sample.Group> groups;
  final List<Request> rows = new ArrayList<>();
  final BitSet selected = new BitSet();

  private final int[] groupOf;

  /** The first row of each group, and then the number of rows. */
  private final int[] starts;

  /** Each group has both selected requests and others. */
  Contrast(List<Sample.Group> groups) {
    this.groups = groups;
    starts = new int[groups.size() + 1];
    for (int g = 0; g < groups.size(); g++) {
      rows.addAll(groups.get(g).selected().kept);
      selected.set(starts[g], rows.size());
      rows.addAll(groups.get(g).others().kept);
      starts[g + 1] = rows.size();
    }
    groupOf = new int[rows.size()];
    for (int g = 0; g < groups.size(); g++) {
      Arrays.fill(groupOf, starts[g], starts[g + 1], g);
    }
  }

  static BitSet both(BitSet one, BitSet other) {
    BitSet both = (BitSet) one.clone();
    both.and(other);
    return both;
  }

  BitSet rowsOf(int group) {
    BitSet all = new BitSet();
    all.set(starts[group], starts[group + 1]);
    return all;
  }

  /** Returns the groups that have one of these rows. */
  List<Integer> groupsWith(BitSet some) {
    List<Integer> found = new ArrayList<>();
    for (int row = some.nextSetBit(0); row >= 0; row = some.nextSetBit(starts[groupOf[row] + 1])) {
      found.add(groupOf[row]);
    }
    return found;
  }

  /** Returns all rows of those groups. */
  BitSet wholeGroupsOf(BitSet some) {
    BitSet all = new BitSet();
    groupsWith(some).forEach(group -> all.set(starts[group], starts[group + 1]));
    return all;
  }

  ExactTest test(BitSet trait, BitSet among) {
    return new ExactTest(strata(trait, among));
  }

  /** Tests whether the trait still stands out when rows inside and outside a set are kept apart. */
  ExactTest testBeside(BitSet known, BitSet trait, BitSet among) {
    BitSet outside = (BitSet) among.clone();
    outside.andNot(known);
    List<ExactTest.Stratum> strata = strata(trait, outside);
    strata.addAll(strata(trait, both(among, known)));
    return new ExactTest(strata);
  }

  private List<ExactTest.Stratum> strata(BitSet trait, BitSet among) {
    List<ExactTest.Stratum> strata = new ArrayList<>();
    for (int group : groupsWith(among)) {
      BitSet all = among.get(starts[group], starts[group + 1]);
      BitSet having = both(all, trait.get(starts[group], starts[group + 1]));
      // A group's selected rows come first.
      int chosen = groups.get(group).selected().kept.size();
      strata.add(
          new ExactTest.Stratum(
              all.cardinality(),
              all.get(0, chosen).cardinality(),
              having.cardinality(),
              having.get(0, chosen).cardinality()));
    }
    return strata;
  }

  /** Returns for a row how likely it is to be selected, going by its group alone. */
  IntToDoubleFunction ratesAmong(BitSet among) {
    double[] rates = new double[groups.size()];
    List<ExactTest.Stratum> strata = strata(among, among);
    List<Integer> present = groupsWith(among);
    for (int i = 0; i < present.size(); i++) {
      rates[present.get(i)] = (double) strata.get(i).selected() / strata.get(i).size();
    }
    return row -> rates[groupOf[row]];
  }

  /** On both sides, each group weighs as much as it has selected requests in the whole input. */
  Means means(BitSet among, IntToDoubleFunction value) {
    double weights = 0;
    double ofSelected = 0;
    double ofOthers = 0;
    int selectedCount = 0;
    int othersCount = 0;
    for (int group : groupsWith(among)) {
      Sample.Side side = groups.get(group).selected();
      int split = starts[group] + side.kept.size();
      DoubleSummaryStatistics one = summary(among, starts[group], split, value);
      DoubleSummaryStatistics other = summary(among, split, starts[group + 1], value);
      if (one.getCount() > 0 && other.getCount() > 0) {
        double weight = (double) one.getCount() * side.total / side.kept.size();
        weights += weight;
        ofSelected += weight * one.getAverage();
        ofOthers += weight * other.getAverage();
        selectedCount += (int) one.getCount();
        othersCount += (int) other.getCount();
      }
    }
    return new Means(ofSelected / weights, ofOthers / weights, selectedCount, othersCount);
  }

  private static DoubleSummaryStatistics summary(
      BitSet among, int from, int to, IntToDoubleFunction value) {
    return among.get(from, to).stream()
        .mapToDouble(row -> value.applyAsDouble(from + row))
        .summaryStatistics();
  }
}
