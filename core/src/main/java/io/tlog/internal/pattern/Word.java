package io.tlog.internal.pattern;

import io.tlog.internal.support.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One item of a parsed pattern: a conversion word, or with no name a piece of literal text.
 *
 * @param position where its percent sign is, counted from 1
 * @param group what stands in the parentheses after it, or null if there are none
 */
record Word(
    String name,
    String literal,
    int position,
    Width width,
    @Nullable List<Word> group,
    List<String> options) {
  /** The name of {@code %(…)}, which only groups. */
  static final String BARE = "(";

  static Word ofLiteral(String text) {
    return new Word("", text, 0, Width.ANY, null, List.of());
  }

  /** Returns the option, or "" if there are fewer. */
  String option(int index) {
    return index < options.size() ? options.get(index) : "";
  }

  /** Returns the first option as a number, or null if it is none. */
  @Nullable Integer number() {
    try {
      return Integer.valueOf(option(0));
    } catch (NumberFormatException e) {
      return null;
    }
  }

  List<String> optionsFrom(int index) {
    return options.subList(Math.min(index, options.size()), options.size());
  }

  IllegalArgumentException mistake(String what) {
    return new IllegalArgumentException(
        "%" + Text.oneLine(name) + " at position " + position + " " + what);
  }
}
