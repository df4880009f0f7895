package io.tlog.cli.why;

import io.tlog.internal.support.Text;
import java.math.BigDecimal;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Something that a request has or lacks, and that may set the selected ones apart.
 *
 * @param parts one condition, or two that both hold
 * @param rows the rows that have it
 * @param among the rows that could have had it
 * @param tries the number of tests that its probability is multiplied by, for those tried beside it
 */
record Trait(List<Part> parts, BitSet rows, BitSet among, double tries) {
  /** A subject's value lies in a range, where null is no bound. One value is both bounds. */
  record Part(Subject subject, @Nullable Object lowest, @Nullable Object highest) {
    /** Returns it as conditions of {@code --where}. */
    List<String> conditions() {
      String key = subject.isField() ? subject.key() : Text.keyword(subject.kind().name());
      if (lowest != null && lowest.equals(highest)) {
        return List.of(key + "=" + quoted(textOf(lowest)));
      }
      return Stream.concat(
              Stream.ofNullable(lowest).map(bound -> key + ">=" + textOf(bound)),
              Stream.ofNullable(highest).map(bound -> key + "<=" + textOf(bound)))
          .toList();
    }

    private static String quoted(String value) {
      return value.matches("[^\\s\"'<>=~]+") ? value : "\"" + value + "\"";
    }
  }

  static String textOf(Object value) {
    return value instanceof Subject.Nanos nanos
        ? Text.ofNanos((long) nanos.count())
        : value instanceof Double number
            ? BigDecimal.valueOf(number).stripTrailingZeros().toPlainString()
            : value.toString();
  }

  Subject subject() {
    return parts.get(0).subject;
  }

  Trait and(Trait other) {
    return new Trait(
        List.of(parts.get(0), other.parts.get(0)),
        Contrast.both(rows, other.rows),
        Contrast.both(among, other.among),
        tries * other.tries);
  }
}
