package io.tlog.spring.internal.logging;

import io.tlog.internal.seam.Framework;
import io.tlog.internal.support.Notices;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LogFile;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.boot.logging.LoggingSystemProperties;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * The patterns of the console and the file, as Boot would give them to Logback. Boot's own class
 * turns its properties into the variables that those patterns refer to.
 */
final class BootLines {
  private static final String TIME = "%d{${LOG_DATEFORMAT_PATTERN:-yyyy-MM-dd'T'HH:mm:ss.SSSXXX}}";
  private static final String LEVEL = "${LOG_LEVEL_PATTERN:-%5p}";
  private static final String IDS = "${LOG_CORRELATION_PATTERN:-}";
  private static final String LOGGER = "%-40.40logger{39}";
  private static final String MESSAGE = "%m%n${LOG_EXCEPTION_CONVERSION_WORD:-%wEx}";

  private final Map<String, String> variables = new HashMap<>();

  /** By place, {@code console} or {@code file}. An empty one switches its place off. */
  private final Map<String, String> patterns = new HashMap<>();

  private final Map<String, String> mistakes = new HashMap<>();

  BootLines(ConfigurableEnvironment environment, @Nullable LogFile file) {
    boolean expectsIds =
        environment.getProperty(LoggingSystem.EXPECT_CORRELATION_ID_PROPERTY, Boolean.class, false);
    new LoggingSystemProperties(
            environment,
            name ->
                expectsIds && "logging.pattern.correlation".equals(name) ? "%correlationId" : null,
            (name, value) -> variables.compute(name, (same, earlier) -> value))
        .apply(file);
    String application = "--- " + inBrackets("APPLICATION_NAME") + inBrackets("APPLICATION_GROUP");
    choose(
        "console",
        String.join(
            " ",
            coloured(TIME, "faint"),
            coloured(LEVEL, ""),
            coloured("${PID:-}", "magenta"),
            coloured(application + "[%15.15t] " + IDS, "faint") + coloured(LOGGER, "cyan"),
            coloured(":", "faint"),
            MESSAGE));
    choose(
        "file",
        String.join(
            " ", TIME, LEVEL, "${PID:-}", application + "[%t]", IDS + LOGGER, ":", MESSAGE));
  }

  private static String coloured(String part, String colour) {
    return "%clr(" + part + "){" + colour + "}";
  }

  /**
   * The name is put in as text, because the system property that {@code %esb} reads may be an
   * earlier application's.
   */
  private String inBrackets(String variable) {
    String name = variables.getOrDefault(variable, System.getProperty(variable, ""));
    return name.isEmpty() ? "" : "[" + name.replaceAll("[%(){}\\\\]", "\\\\$0") + "] ";
  }

  private void choose(String place, String usual) {
    try {
      String pattern = fillIn("${" + variableOf(place) + ":-" + usual + "}");
      Framework.checkPattern(pattern);
      patterns.put(place, pattern);
    } catch (IllegalArgumentException e) {
      mistakes.put(place, String.valueOf(e.getMessage()));
      patterns.put(place, "%d %5p [%t] %logger : %m%n");
    }
  }

  /** Call it only for a place whose pattern is used. */
  void reportMistake(String place) {
    String mistake = mistakes.remove(place);
    if (mistake != null) {
      Notices.tell(
          "the pattern of Boot's " + place + " is ignored, and a plain one applies: " + mistake);
    }
  }

  private static String variableOf(String place) {
    return place.toUpperCase(Locale.ROOT) + "_LOG_PATTERN";
  }

  String fillIn(String text) {
    return Framework.fillIn(text, variables);
  }

  /** Whether the application has a pattern of its own for the place. */
  boolean isSet(String place) {
    String name = variableOf(place);
    return variables.containsKey(name)
        || System.getProperty(name) != null
        || System.getenv(name) != null;
  }

  boolean isOff(String place) {
    return patterns.getOrDefault(place, "").isEmpty();
  }

  /** Returns the value of the option {@code pattern} that chooses the place's. */
  static String nameOf(String place) {
    return "boot." + place;
  }

  /**
   * Returns the patterns as tlog's settings. The empty escapes keep white space at their ends from
   * being stripped.
   */
  Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    patterns.forEach(
        (place, pattern) -> settings.put("tlog.pattern." + nameOf(place), "\\_" + pattern + "\\_"));
    return settings;
  }
}
