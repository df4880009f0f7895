package io.tlog;

import io.tlog.internal.support.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** One entry of {@code TLOG_OUTPUT}: a target, and the options after its question mark. */
public final class Destination {
  private final String target;
  private final Map<String, String> options = new LinkedHashMap<>();
  private final Set<String> asked = new TreeSet<>();

  private Destination(String target) {
    this.target = target;
  }

  /**
   * Parses {@code target?name=value&name=value}. A name alone means {@code on}. In a value, {@code
   * %XX} is a byte, and a semicolon stands for a comma.
   *
   * @throws IllegalArgumentException if there is no target, or an option comes twice
   */
  public static Destination parse(String text) {
    String[] parts = text.split("\\?", 2);
    Destination destination = new Destination(parts[0].strip());
    if (destination.target.isEmpty()) {
      throw new IllegalArgumentException("a destination is empty");
    }
    for (String option : Text.split(parts.length == 2 ? parts[1] : "", '&')) {
      String[] pair = option.split("=", 2);
      String name = Text.keyword(pair[0]);
      String written = pair.length == 1 ? "on" : pair[1].strip().replace(';', ',');
      // The names of rotated files have percent signs of their own, so their parser decodes them.
      boolean isNames =
          name.equals("archive") && written.matches(".*%(?!\\p{XDigit}{2}).*|.*%0\\di.*");
      String value = isNames ? written : Text.percentDecode(written);
      if (destination.options.put(name, value) != null) {
        throw new IllegalArgumentException("option " + name + " is given twice");
      }
    }
    return destination;
  }

  /** Returns what stands before the options: a word, a URL or a path. */
  public String target() {
    return target;
  }

  /**
   * Returns an option as the parser reads it, or the fallback if it is not given.
   *
   * @throws IllegalArgumentException naming the option, if the parser throws one
   */
  public <T> T option(String name, Function<String, T> parser, T fallback) {
    asked.add(name);
    String value = options.get(name);
    try {
      return value == null ? fallback : parser.apply(value);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("option " + name + ": " + e.getMessage(), e);
    }
  }

  /**
   * Checks that {@link #option} was asked for each option that was given. Call it before doing what
   * cannot be undone.
   *
   * @throws IllegalArgumentException naming an option that was not
   */
  public void rejectUnknownOptions() {
    for (String name : options.keySet()) {
      if (!asked.contains(name)) {
        throw new IllegalArgumentException(
            "option " + name + " is unknown here; the known ones are: " + String.join(", ", asked));
      }
    }
  }
}
