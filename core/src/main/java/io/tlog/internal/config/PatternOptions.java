package io.tlog.internal.config;

import io.tlog.Destination;
import io.tlog.internal.pattern.LinePattern;
import io.tlog.internal.pattern.Variables;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.StandardStream;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The line pattern that a destination's options choose. */
public final class PatternOptions {
  static final String VARIABLE = "TLOG_PATTERN";

  /** A destination names a pattern that no setting defines. */
  static final class NotSetException extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    NotSetException(String variable) {
      super("option pattern: " + variable + " is not set");
    }
  }

  private PatternOptions() {}

  /**
   * Returns null for console text.
   *
   * @param name the option {@code pattern}, or "" for the pattern that all text has
   */
  static @Nullable LinePattern parse(
      Destination to, String name, ZoneId zone, @Nullable StandardStream stream) {
    if (name.equals("off") || (name.isEmpty() && Environment.PROCESS.get(VARIABLE).isEmpty())) {
      return null;
    }
    if (!name.matches("[\\w.-]*")) {
      throw new IllegalArgumentException(
          "option pattern takes a name; pattern=audit uses the variable " + VARIABLE + "_AUDIT");
    }
    // A mistake in the pattern of all text gets a notice, since the console must open in any case.
    if (name.isEmpty() && !Environment.PROCESS.read(VARIABLE, PatternOptions::check, false)) {
      return null;
    }
    String variable =
        name.isEmpty() ? VARIABLE : VARIABLE + "_" + Environment.variable(name.replace('-', '.'));
    String text = Environment.PROCESS.get(variable);
    if (text.isEmpty()) {
      throw new NotSetException(variable);
    }
    LinePattern.Style style =
        new LinePattern.Style(
            Options.flag(to, "utc").orElse(false) ? ZoneOffset.UTC : zone,
            Options.flag(to, "color").orElse(stream != null && stream.wantsColour()),
            Options.flag(to, "packaging").orElse(false));
    try {
      return new LinePattern(unquoted(text), new Variables(PatternOptions::builtIn), style);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(variable + ": " + e.getMessage(), e);
    }
  }

  /**
   * A settings file, like Docker's file of variables, keeps the quotes that a shell would remove. A
   * pattern with a line break cannot mean them, since the last would start the next line.
   */
  private static String unquoted(String text) {
    return text.matches("(?s)([\"']).*%n(?!\\w).*\\1")
        ? text.substring(1, text.length() - 1)
        : text;
  }

  /** Returns true, or throws IllegalArgumentException for a mistake. */
  public static boolean check(String text) {
    var unused =
        new LinePattern(
            text,
            new Variables(PatternOptions::builtIn),
            new LinePattern.Style(ZoneOffset.UTC, false, false));
    return true;
  }

  /** Fills in a text's variables. These values come before the usual ones. */
  public static String fillIn(String text, Map<String, String> values) {
    return new Variables(name -> values.containsKey(name) ? values.get(name) : builtIn(name))
        .fillIn(text);
  }

  private static @Nullable String builtIn(String name) {
    return switch (name) {
      case "HOSTNAME" -> AutomaticLabels.value("_hostname").toString();
      case "CONTEXT_NAME" -> System.getProperty(name, "default");
      case "PID" -> System.getProperty(name, Long.toString(ProcessHandle.current().pid()));
      default -> null;
    };
  }
}
