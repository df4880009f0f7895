package io.tlog.internal.pattern;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Fills in {@code ${NAME}} and {@code ${NAME:-default}}, which may be nested, as Logback does
 * before it reads a pattern.
 */
public final class Variables {
  private static final int DEEPEST = 20;
  private static final int LONGEST = 64 << 10;

  private final Function<String, @Nullable String> values;

  /**
   * A name that the function does not know is looked up among the system properties, and then in
   * the environment.
   */
  public Variables(Function<String, @Nullable String> values) {
    this.values = values;
  }

  @Nullable String get(String name) {
    String value = name.isEmpty() ? null : values.apply(name);
    value = value != null || name.isEmpty() ? value : System.getProperty(name);
    return value != null ? value : System.getenv(name);
  }

  /** Throws IllegalArgumentException for a variable that is not closed, or that contains itself. */
  public String fillIn(String text) {
    return fillIn(text, 0);
  }

  private String fillIn(String text, int depth) {
    StringBuilder filled = new StringBuilder();
    int copied = 0;
    for (int start = text.indexOf("${"); start >= 0; start = text.indexOf("${", copied)) {
      int separator = -1;
      int end = start + 2;
      for (int open = 1; end < text.length(); end++) {
        open += text.charAt(end) == '{' ? 1 : text.charAt(end) == '}' ? -1 : 0;
        if (open == 0) {
          break;
        }
        separator = separator < 0 && open == 1 && text.startsWith(":-", end) ? end : separator;
      }
      if (end == text.length()) {
        throw new IllegalArgumentException(
            "the ${ at position " + (start + 1) + " is never closed");
      }
      if (depth == DEEPEST || filled.length() > LONGEST) {
        throw new IllegalArgumentException(
            "the variable " + Text.quote(text.substring(start, end + 1)) + " contains itself");
      }
      String name = fillIn(text.substring(start + 2, separator < 0 ? end : separator), depth + 1);
      String value = get(name);
      filled
          .append(text, copied, start)
          .append(
              fillIn(
                  value != null
                      ? value
                      : separator < 0 ? undefined(name) : text.substring(separator + 2, end),
                  depth + 1));
      copied = end + 1;
    }
    return filled.append(text, copied, text.length()).toString();
  }

  private static String undefined(String name) {
    Notices.warn(
        "variable " + name,
        "a pattern has the variable " + Text.quote(name) + ", which is not set and has no default");
    return name + "_IS_UNDEFINED";
  }
}
