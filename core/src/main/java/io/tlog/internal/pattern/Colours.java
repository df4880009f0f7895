package io.tlog.internal.pattern;

import static java.util.stream.Collectors.joining;

import io.tlog.internal.support.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The groups that colour their text. */
final class Colours {
  private static final List<String> NAMES =
      List.of("black", "red", "green", "yellow", "blue", "magenta", "cyan", "white");
  private static final List<String> STYLES =
      List.of("normal", "bold", "faint", "italic", "underline", "", "", "reverse");

  private Colours() {}

  /** Logback's own words, which always colour. Returns null for any other. */
  static @Nullable Part logback(String word, Part inner) {
    if (word.equals("highlight")) {
      return around(Part.byLevel(Colours::escape, "39", "39", "34", "31", "1;31"), inner);
    }
    boolean bold = word.matches("gray|bold(?!Black)[A-Z][a-z]+");
    int colour =
        word.equals("gray")
            ? 0
            : NAMES.indexOf(bold ? Text.keyword(word.substring("bold".length())) : word);
    return colour < 0 ? null : around(Part.of(escape((bold ? "1;3" : "3") + colour)), inner);
  }

  /** Boot's {@code %clr}. With no name that it knows, the level chooses. */
  static Part boot(Word word, Part inner) {
    String codes = codes(word);
    return around(
        codes.isEmpty()
            ? Part.byLevel(Colours::escape, "32", "32", "32", "33", "31")
            : Part.of(escape(codes)),
        inner);
  }

  static boolean followsLevel(Word word) {
    return codes(word).isEmpty();
  }

  private static String codes(Word word) {
    return word.options().stream()
        .flatMap(option -> Text.split(Text.keyword(option), ',').stream())
        .map(Colours::code)
        .filter(code -> !code.isEmpty())
        .collect(joining(";"));
  }

  private static String code(String name) {
    int colour = NAMES.indexOf(name.replaceFirst("^(bg_)?(bright_)?", ""));
    return colour >= 0
        ? Integer.toString(
            30 + colour + (name.startsWith("bg_") ? 10 : 0) + (name.contains("bright_") ? 60 : 0))
        : STYLES.contains(name) ? Integer.toString(STYLES.indexOf(name)) : "";
  }

  private static String escape(String codes) {
    return "\033[" + codes + "m";
  }

  private static Part around(Part start, Part inner) {
    return Part.inTurn(List.of(start, inner, Part.of(escape("0;39"))));
  }
}
