package io.tlog.cli.why;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.tlog.Id;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.view.Json;
import io.tlog.cli.view.Table;
import io.tlog.internal.support.Text;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A finding in words, and as JSON. */
final class Statement {
  private static final int MOST_ALIKE = 4;

  private final Finding finding;
  private final Request example;
  private final long first;
  private final long last;

  /** The one name that it was found in, if others were compared too. */
  private final String onlyIn;

  Statement(Finding finding, Contrast contrast) {
    this.finding = finding;
    List<Request> having =
        Contrast.both(finding.trait().rows(), contrast.selected).stream()
            .mapToObj(contrast.rows::get)
            .sorted(comparingLong(Request::nanos))
            .toList();
    example = having.get(having.size() / 2);
    first = having.stream().mapToLong(Request::start).min().orElseThrow();
    last = having.stream().mapToLong(Request::start).max().orElseThrow();
    List<Integer> groups = contrast.groupsWith(finding.trait().among());
    onlyIn =
        groups.size() == 1 && contrast.groups.size() > 1
            ? contrast.groups.get(groups.get(0)).name().text()
            : "";
  }

  String headline() {
    Contrast.Means means = finding.means();
    String span = finding.subject().owner();
    if (finding.subject().kind() == Subject.Kind.START) {
      return "They cluster from " + Table.localTime(first) + " to " + Table.localTime(last);
    }
    if (means == null) {
      return finding.isNew()
          ? describe(finding.trait()).replaceFirst("^the ", "the new ")
          : describe(finding.trait());
    }
    String cost =
        finding.gainedNanos() < 100_000
            ? ""
            : ", which adds " + Text.ofNanos((long) finding.gainedNanos());
    return finding.subject().kind() == Subject.Kind.CALLS
        ? span
            + " has more calls: "
            + count(means.selected())
            + " a request against "
            + count(means.others())
            + cost
        : span
            + " is slower: "
            + Text.ofNanos((long) means.selected())
            + " of self time a call against "
            + Text.ofNanos((long) means.others())
            + cost;
  }

  private static String describe(Trait trait) {
    return trait.parts().stream().map(Statement::describe).collect(joining(" and "));
  }

  private static String describe(Trait.Part part) {
    String conditions = String.join(" and ", part.conditions());
    return switch (part.subject().kind()) {
      case SPAN_FIELD -> conditions + " on " + part.subject().owner();
      case LABEL -> conditions + " in " + part.subject().owner();
      case TEXT_FIELD -> conditions + " in a message";
      case EXCEPTION -> "the exception " + part.lowest();
      case MESSAGE -> "the message \"" + part.lowest() + "\"";
      case FAILED_SPAN -> "a failure of " + part.lowest();
      default -> conditions;
    };
  }

  String shares() {
    Contrast.Means shares = finding.shares();
    String threshold =
        Trait.textOf(requireNonNullElse(finding.trait().parts().get(0).lowest(), ""));
    return (finding.subject().isTiming() ? threshold + " or more in " : "in ")
        + percent(shares.selected())
        + " of "
        + count(shares.selectedCount())
        + " selected and "
        + percent(shares.others())
        + " of "
        + count(shares.othersCount())
        + " others"
        + (onlyIn.isEmpty() ? "" : " of " + onlyIn);
  }

  /** Returns the lines below the headline. */
  List<String> details() {
    List<String> lines = new ArrayList<>(List.of(shares()));
    if (!finding.alike().isEmpty()) {
      int more = finding.alike().size() - MOST_ALIKE;
      lines.add(
          "goes with "
              + alike().limit(MOST_ALIKE).collect(joining(", "))
              + (more > 0 ? " and " + more + " more" : ""));
    }
    String when = first == Timestamps.NONE ? "" : "first at " + Table.localTime(first);
    String which =
        example.id() == null
            ? ""
            : (example.id() instanceof Id ? "example: trace " : "example: request ") + example.id();
    lines.add(when.isEmpty() || which.isEmpty() ? when + which : when + "; " + which);
    lines.remove("");
    return lines;
  }

  private Stream<String> alike() {
    return finding.alike().stream().map(Statement::describe);
  }

  /** It never rounds to none or to all. */
  private static String percent(double share) {
    return share > 0 && share < 0.005
        ? "<1%"
        : share > 0.995 && share < 1 - 1e-9 ? ">99%" : Math.round(100 * share) + "%";
  }

  static String count(double number) {
    return String.format(
        Locale.ROOT, number >= 10 || number == Math.rint(number) ? "%,.0f" : "%.1f", number);
  }

  Map<String, @Nullable Object> toJson() {
    Subject subject = finding.subject();
    Contrast.Means means = finding.means();
    boolean plain = subject.isField() || subject.isTiming() || subject.kind() == Subject.Kind.START;
    return Json.object(
        "kind",
        subject.isField() ? "field" : Text.keyword(subject.kind().name()),
        "text",
        headline(),
        "conditions",
        finding.trait().parts().stream()
            .filter(part -> subject.isField())
            .flatMap(part -> part.conditions().stream())
            .toList(),
        "value",
        plain ? null : finding.trait().parts().get(0).lowest(),
        "new",
        finding.isNew(),
        "span",
        subject.isTiming() || subject.kind() == Subject.Kind.SPAN_FIELD ? subject.owner() : null,
        "only_in",
        onlyIn.isEmpty() ? null : onlyIn,
        "selected",
        Json.object(
            "count",
            finding.shares().selectedCount(),
            "share",
            finding.shares().selected(),
            "mean",
            means == null ? null : means.selected()),
        "others",
        Json.object(
            "count",
            finding.shares().othersCount(),
            "share",
            finding.shares().others(),
            "mean",
            means == null ? null : means.others()),
        "gained_ns",
        means == null ? null : (Long) (long) finding.gainedNanos(),
        "p",
        finding.probability(),
        "goes_with",
        alike().toList(),
        "first",
        first == Timestamps.NONE ? null : Instant.ofEpochSecond(0, first),
        "last",
        last == Timestamps.NONE ? null : Instant.ofEpochSecond(0, last),
        "example",
        example.id());
  }
}
