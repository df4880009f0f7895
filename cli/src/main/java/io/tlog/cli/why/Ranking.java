package io.tlog.cli.why;

import static java.util.Comparator.comparing;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Puts findings in order, and leaves out those that a stronger one explains. A city stands out
 * whenever its country does, but no longer once requests are compared within each country.
 */
final class Ranking {
  /** Two traits are told as one if they share this part of the requests that have either. */
  private static final double ALIKE = 0.9;

  private Ranking() {}

  static List<Finding> of(List<Finding> findings, Contrast contrast) {
    double mostGained = findings.stream().mapToDouble(Finding::gainedNanos).max().orElse(0);
    Comparator<Finding> strongest =
        Comparator.<Finding>comparingLong(
                finding -> -Math.round(1e6 * strength(finding, mostGained)))
            .thenComparing(finding -> finding.subject().kind())
            .thenComparingInt(finding -> finding.trait().parts().size());
    List<Finding> kept = new ArrayList<>();
    for (Finding finding : findings.stream().sorted(strongest).toList()) {
      if (!isToldByItsMessages(finding, findings) && isNews(finding, kept, contrast)) {
        kept.add(finding);
      }
    }
    kept.sort(comparing(finding -> !picksOutMost(finding)));
    return kept;
  }

  /**
   * Of two spans that stand out equally, the one that costs more time matters more. And an
   * exception says more than the error log or the failed span that comes with it.
   */
  private static double strength(Finding finding, double mostGained) {
    if (finding.subject().kind() != Subject.Kind.EXCEPTION
        && !finding.subject().isField()
        && finding.subject().key().equals(Subject.FAILURE)) {
      return finding.score() / 2;
    }
    return finding.subject().isTiming() && mostGained > 0
        ? finding.score() * (0.5 + 0.5 * finding.gainedNanos() / mostGained)
        : finding.score();
  }

  /**
   * Slow requests always lose their time somewhere, so a span stands out more than the field that
   * makes it slow. A field that accounts for half of the selected requests therefore comes first.
   */
  private static boolean picksOutMost(Finding finding) {
    double difference = finding.shares().selected() - finding.shares().others();
    return finding.subject().isField()
        && difference >= 0.25
        && difference >= (1 - finding.shares().others()) / 2;
  }

  private static boolean isNews(Finding finding, List<Finding> stronger, Contrast contrast) {
    Trait trait = finding.trait();
    BitSet explained = new BitSet();
    for (Finding known : stronger) {
      if (isSame(known.trait(), trait)) {
        return false;
      }
      if (known.subject().isField() && !finding.subject().isField()) {
        boolean quotesIt =
            known.subject().kind() == Subject.Kind.TEXT_FIELD
                && isAlike(known.trait().rows(), trait.rows())
                && textOf(finding).contains(known.subject().key() + "=");
        if (quotesIt || onlyGoesWith(known.trait(), trait, contrast)) {
          return false;
        }
        continue;
      }
      if (!mayExplain(known, finding)) {
        continue;
      }

      // With more calls, any value of that span's fields is more likely to be there.
      boolean comesWithCalls =
          known.subject().kind() == Subject.Kind.CALLS && finding.subject().isField();
      if (comesWithCalls || !standsOutBeside(known.trait().rows(), trait, contrast)) {
        if (isAlike(known.trait().rows(), trait.rows())
            && Stream.concat(Stream.of(known.trait()), known.alike().stream())
                .noneMatch(told -> repeats(told, trait))) {
          known.alike().add(trait);
        }
        return false;
      }
      explained.or(known.trait().rows());
    }
    return explained.isEmpty() || standsOutBeside(explained, trait, contrast);
  }

  /**
   * A span or a message says what goes wrong, and not for whom. So a field hides one only if there
   * are enough requests to tell that, for the same value of the field, it makes no difference.
   */
  private static boolean onlyGoesWith(Trait field, Trait trait, Contrast contrast) {
    ExactTest test = contrast.testBeside(field.rows(), trait.rows(), trait.among());
    return test.variance() >= 2 && test.score() < 2.5;
  }

  private static boolean mayExplain(Finding stronger, Finding weaker) {
    Subject known = stronger.subject();
    Subject other = weaker.subject();
    if (known.isTiming()) {
      return known.owner().equals(other.owner())
          && (other.isTiming() || known.kind() == Subject.Kind.CALLS);
    }
    if (known.isField() || other.isField() || other.isTiming()) {
      return known.isField() && other.isField();
    }
    return isAlike(stronger.trait().rows(), weaker.trait().rows());
  }

  /**
   * An exception's type is told alone only if the messages that stand out leave much of it untold.
   */
  private static boolean isToldByItsMessages(Finding type, List<Finding> all) {
    BitSet told = new BitSet();
    for (Finding other : all) {
      if (type.subject().kind() == Subject.Kind.EXCEPTION
          && other.subject().equals(type.subject())
          && textOf(other).startsWith(textOf(type) + ": ")) {
        told.or(other.trait().rows());
      }
    }
    return told.cardinality() >= type.trait().rows().cardinality() / 2.0;
  }

  private static String textOf(Finding finding) {
    return String.valueOf(finding.trait().parts().get(0).lowest());
  }

  /** One subject may have been found for all names and for one, with slightly different bounds. */
  private static boolean isSame(Trait one, Trait other) {
    return one.parts().equals(other.parts())
        || (one.subject().isTiming() && one.subject().equals(other.subject()));
  }

  private static boolean repeats(Trait told, Trait other) {
    return other.parts().size() > 1
        || told.parts().stream()
            .anyMatch(
                part ->
                    other.subject().isField()
                        ? part.subject().key().equals(other.subject().key())
                        : part.subject().equals(other.subject()));
  }

  private static boolean standsOutBeside(BitSet known, Trait trait, Contrast contrast) {
    ExactTest test = contrast.testBeside(known, trait.rows(), trait.among());
    return test.score() >= 2 && test.probability() * trait.tries() <= Search.LEVEL;
  }

  private static boolean isAlike(BitSet one, BitSet other) {
    int shared = Contrast.both(one, other).cardinality();
    return shared >= ALIKE * (one.cardinality() + other.cardinality() - shared);
  }
}
