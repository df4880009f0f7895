package io.tlog.cli.why;

import static java.util.Comparator.comparingDouble;

import io.tlog.cli.keys.Lookup;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/**
 * Tests every subject, and then pairs of fields. A subject is tried on all requests, and on each
 * name by itself, where a cause that is confined to one endpoint is not thinned out.
 *
 * <p>The chance of any false finding is held to {@link #LEVEL} by Bonferroni's rule, with weights.
 * Each subject has an equal part of that level, and divides it among its own values or ranges. So a
 * field with thousands of values takes no power from one with two.
 */
final class Search {
  static final double LEVEL = 0.01;

  /** Single traits and pairs each have half of the level. */
  private static final int FAMILIES = 2;

  private static final int MOST_NAMES_ALONE = 20;
  private static final int MOST_IN_PAIRS = 20;
  private static final int MOST_FINDINGS = 300;

  /** Each half of a pair has to matter this clearly where the other half holds. */
  private static final double LEVEL_OF_A_HALF = 1e-4;

  /** A slower span is worth telling if it adds this part of an ordinary request's time. */
  private static final double LEAST_GAIN = 0.05;

  /** Less than this is what recording an error costs. */
  private static final double LEAST_GAIN_NANOS = 100_000;

  private record Scored(Trait trait, double score, double share) {}

  private final Contrast contrast;
  private final Restatements restatements;
  private final Map<Subject, Observations> observed;
  private final List<Finding> findings = new ArrayList<>();
  private final List<Scored> halves = new ArrayList<>();

  private final Set<Subject> outcomes = new HashSet<>();

  /** The keys that were left out for restating the selection. */
  final Set<String> ignored = new TreeSet<>();

  Search(Contrast contrast, Restatements restatements) {
    this.contrast = contrast;
    this.restatements = restatements;
    observed = Observations.of(contrast.rows);
  }

  /**
   * Returns what stands out among the subjects that pass the test, in no order. If any fields are
   * named, they are compared whatever they restate, and no others are.
   */
  List<Finding> run(Predicate<Subject> wanted, List<Lookup> named) {
    named.stream()
        .filter(
            key ->
                observed.keySet().stream()
                    .noneMatch(subject -> subject.isField() && key.means(subject.key())))
        .forEach(key -> Notices.tell("no compared request has the key " + Text.quote(key.name)));
    List<Observations> tried = new ArrayList<>();
    for (Observations each : observed.values()) {
      if (!wanted.test(each.subject) || each.present.cardinality() < Scan.FEWEST) {
        continue;
      }
      if (each.subject.isField() && !named.isEmpty()) {
        if (named.stream().anyMatch(key -> key.means(each.subject.key()))) {
          tried.add(each);
        }
      } else if (each.subject.isField() && restatements.restates(each)) {
        ignored.add(each.subject.key());
      } else {
        tried.add(each);
        if (each.subject.isField() && restatements.isOutcome(each)) {
          outcomes.add(each.subject);
        }
      }
    }
    for (Observations each : tried) {
      if (Contrast.both(each.present, contrast.selected).cardinality() >= Scan.FEWEST) {
        trySubject(each, FAMILIES * tried.size());
      }
    }
    tryPairs();
    return findings;
  }

  /** Every failed request has some error, and takes its own time, so neither is yet a cause. */
  boolean isSymptom(Finding finding) {
    Subject subject = finding.subject();
    if (subject.isField()
        || subject.kind() == Subject.Kind.CALLS
        || !restatements.expectsErrors()) {
      return outcomes.contains(subject);
    }
    return subject.kind() == Subject.Kind.SELF_TIME
        || (!finding.isNew()
            && (subject.key().equals(Subject.FAILURE) || finding.shares().others() < 0.01));
  }

  /** Whether it began so late in the input that it cannot have been there all along. */
  private boolean beganLate(Trait trait) {
    long first =
        trait.rows().stream().mapToLong(row -> contrast.rows.get(row).start()).min().orElseThrow();
    double later =
        contrast
            .means(trait.among(), row -> contrast.rows.get(row).start() >= first ? 1 : 0)
            .others();
    return later < 0.95 && Math.pow(later, trait.rows().cardinality()) * trait.tries() <= LEVEL;
  }

  /**
   * Returns the time in which the selected requests are denser than the others, if there is one.
   */
  Optional<Finding> whenTheyCluster() {
    Observations starts = new Observations(new Subject(Subject.Kind.START, "", ""));
    for (int row = 0; row < contrast.rows.size(); row++) {
      if (contrast.rows.get(row).start() != Timestamps.NONE) {
        starts.add(row, (double) contrast.rows.get(row).start());
      }
    }
    return new Scan(contrast, starts, starts.present, FAMILIES * (observed.size() + 1))
        .range(starts.numbers(contrast.rows.size()), false).stream()
            .flatMap(trait -> test(trait).stream())
            .findFirst();
  }

  private void trySubject(Observations subject, double tries) {
    BitSet among = couldHave(subject);
    double[] numbers = subject.numbers(contrast.rows.size());
    BitSet numeric = new BitSet();
    among.stream().filter(row -> !Double.isNaN(numbers[row])).forEach(numeric::set);
    boolean timing = subject.subject.isTiming();
    boolean ranges =
        !numeric.isEmpty() && (timing || !restatements.hasNoRanges(subject.subject, numbers));
    double ways = ranges && !timing ? 2 : 1;
    List<Integer> groups = contrast.groupsWith(Contrast.both(among, contrast.selected));
    int alone = groups.size() == 1 ? 0 : Math.min(groups.size(), MOST_NAMES_ALONE);
    for (int i = -1; i < alone; i++) {
      BitSet scope = i < 0 ? among : Contrast.both(among, contrast.rowsOf(groups.get(i)));
      double allTries = tries * ways * (alone == 0 ? 1 : i < 0 ? 2 : 2 * alone);
      List<Trait> traits = new ArrayList<>();
      if (!timing) {
        traits.addAll(new Scan(contrast, subject, scope, allTries).values());
      }
      if (ranges) {
        traits.addAll(
            new Scan(contrast, subject, Contrast.both(scope, numeric), allTries)
                .range(numbers, timing));
      }
      traits.removeIf(restatements::restates);
      traits.forEach(trait -> test(trait).ifPresent(this::keep));
      if (i < 0 && subject.subject.isField() && !outcomes.contains(subject.subject)) {
        traits.forEach(this::offerForPairs);
      }
    }
  }

  /**
   * A child's field says nothing of requests without that child, nor a log's of those without it.
   */
  private BitSet couldHave(Observations subject) {
    return switch (subject.subject.kind()) {
      case LABEL, LOG_FIELD, TEXT_FIELD, SELF_TIME -> subject.present;
      case SPAN_FIELD ->
          Contrast.both(
              contrast.wholeGroupsOf(subject.present),
              observed.getOrDefault(subject.subject.calls(), subject).present);
      default -> contrast.wholeGroupsOf(subject.present);
    };
  }

  private void keep(Finding finding) {
    findings.add(finding);
    if (findings.size() > MOST_FINDINGS) {
      findings.remove(Collections.min(findings, comparingDouble(Finding::score)));
    }
  }

  /** The halves of a pair may not stand out alone, so the commonest values are kept too. */
  private void offerForPairs(Trait trait) {
    double share = Contrast.both(trait.rows(), contrast.selected).cardinality();
    if (trait.rows().cardinality() < 0.95 * trait.among().cardinality()) {
      halves.add(new Scored(trait, contrast.test(trait.rows(), trait.among()).score(), share));
    }
    if (halves.size() > 4 * MOST_IN_PAIRS) {
      thinHalves();
    }
  }

  private void thinHalves() {
    List<Scored> best =
        Stream.<ToDoubleFunction<Scored>>of(Scored::score, Scored::share)
            .flatMap(
                by -> halves.stream().sorted(comparingDouble(by).reversed()).limit(MOST_IN_PAIRS))
            .distinct()
            .toList();
    halves.clear();
    halves.addAll(best);
  }

  private void tryPairs() {
    thinHalves();
    for (int i = 0; i < halves.size(); i++) {
      for (Scored other : halves.subList(i + 1, halves.size())) {
        Scored one = halves.get(i);
        Trait pair = one.trait.and(other.trait);
        if (!one.trait.subject().key().equals(other.trait.subject().key())
            && contrast.test(pair.rows(), pair.among()).score()
                > Math.max(3, Math.max(one.score, other.score))
            && mattersWithin(one.trait, other.trait)
            && mattersWithin(other.trait, one.trait)) {
          test(pair).ifPresent(this::keep);
        }
      }
    }
  }

  private boolean mattersWithin(Trait half, Trait other) {
    return contrast.test(half.rows(), Contrast.both(half.among(), other.rows())).probability()
        < LEVEL_OF_A_HALF;
  }

  private Optional<Finding> test(Trait trait) {
    // A name in which no request has the trait is not compared.
    BitSet among = Contrast.both(trait.among(), contrast.wholeGroupsOf(trait.rows()));
    ExactTest test = contrast.test(trait.rows(), among);
    double probability = test.score() < 2 ? 1 : test.probability() * trait.tries();
    if (probability > LEVEL) {
      return Optional.empty();
    }
    Contrast.Means shares = contrast.means(among, row -> trait.rows().get(row) ? 1 : 0);
    if (!differEnough(shares.selected(), shares.others())) {
      return Optional.empty();
    }
    Trait compared = new Trait(trait.parts(), trait.rows(), among, trait.tries());
    Subject subject = trait.subject();
    if (!subject.isTiming()) {
      return Optional.of(
          new Finding(
              compared,
              test.score(),
              probability,
              shares,
              null,
              0,
              (subject.kind() == Subject.Kind.EXCEPTION || subject.kind() == Subject.Kind.MESSAGE)
                  && beganLate(compared),
              new ArrayList<>()));
    }
    Subject selfTime = new Subject(Subject.Kind.SELF_TIME, subject.owner(), "");
    Contrast.Means means = meansOf(subject, among);
    // More calls cost what a selected call takes, and a slower call costs once for each call.
    double factor =
        subject.equals(selfTime)
            ? meansOf(subject.calls(), among).selected()
            : Contrast.both(trait.rows(), contrast.selected).stream()
                .mapToDouble(row -> contrast.rows.get(row).numberOf(selfTime))
                .average()
                .orElse(0);
    double gained = (means.selected() - means.others()) * factor;
    Contrast.Means durations =
        contrast.means(among, row -> (double) contrast.rows.get(row).nanos());
    if (gained
        < (subject.equals(selfTime)
            ? Math.max(LEAST_GAIN_NANOS, LEAST_GAIN * durations.others())
            : 0)) {
      return Optional.empty();
    }
    // Calls that run side by side add less to a request than their sum.
    double added = Math.max(0, Math.min(gained, durations.selected() - durations.others()));
    return Optional.of(
        new Finding(
            compared, test.score(), probability, shares, means, added, false, new ArrayList<>()));
  }

  private Contrast.Means meansOf(Subject subject, BitSet among) {
    return contrast.means(among, row -> contrast.rows.get(row).numberOf(subject));
  }

  /** In a large input even a trifling difference is beyond chance. */
  private static boolean differEnough(double selected, double others) {
    return selected >= 5 * others
        || (selected - others >= 0.05
            && (selected >= 1.25 * others || 1 - selected <= (1 - others) / 2));
  }
}
