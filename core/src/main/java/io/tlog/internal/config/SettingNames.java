package io.tlog.internal.config;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.List;
import java.util.Set;

/** Reports settings that nothing will read, wherever they were given. */
public final class SettingNames {
  private static final List<String> AFTER_TLOG =
      List.of(
          "OUTPUT",
          "LEVEL",
          "HOLD",
          "CONFIG",
          "VERBOSITY",
          "LABELS",
          "CALLER",
          "SECRET_KEYS",
          "MASK",
          "MASK_PATTERN",
          "SPAN_METRICS",
          "JMX",
          "BRIDGE",
          "OTEL_LOGS",
          "SPOOL",
          "SPOOL_SIZE",
          "KEEP",
          "SKIP",
          "REPEATS",
          "PATTERN",
          "AGENT_OUTPUT");
  private static final List<String> AFTER_LOG =
      List.of("LEVEL", "TAGS", "FILTERS", "DEVICE", "OUTPUT_FORMAT", "COLOR", "TAGS_OUTPUT");

  private SettingNames() {}

  public static List<String> variables() {
    return AFTER_TLOG.stream().map("TLOG_"::concat).toList();
  }

  static void reportUnknown() {
    for (String name : System.getenv().keySet()) {
      if (name.startsWith("TLOG_")
          && !isAmong("TLOG_", AFTER_TLOG, name)
          && !isBoundBySpring(name)) {
        report(name);
      }
    }
    for (String name : System.getProperties().stringPropertyNames()) {
      if (name.startsWith("tlog.")
          && !(isAmong("TLOG_", AFTER_TLOG, Environment.variable(name))
              && name.equals(Text.keyword(name).replace('_', '.')))
          && !isBoundBySpring(name)) {
        report("the system property " + Text.quote(name));
      }
    }
    for (String key : Environment.keysInFile()) {
      if (key.equals("tlog.config")
          || !(key.startsWith("otel.")
              || isAmong("TLOG_", AFTER_TLOG, Environment.variable(key))
              || isAmong("LOG_", AFTER_LOG, Environment.variable(key)))) {
        report("the settings file's key " + Text.quote(key));
      }
    }
  }

  /** Spring has more spellings for a name, and has elements of lists and entries of maps. */
  private static boolean isBoundBySpring(String name) {
    if (!Libraries.hasSpringStarter()) {
      return false;
    }
    String letters = Text.keyword(name).replaceAll("[^a-z]", "");
    return Text.keyword(name).matches("tlog[._](level|labels)[._\\[].+")
        || variables().stream()
            .anyMatch(known -> Text.keyword(known).replace("_", "").equals(letters));
  }

  static void reportUnknownFromFramework(Set<String> variables) {
    for (String variable : variables) {
      if (variable.equals("TLOG_CONFIG")
          || (variable.startsWith("TLOG_") && !isAmong("TLOG_", AFTER_TLOG, variable))) {
        report("the property " + Text.quote(Text.keyword(variable).replace('_', '.')));
      }
    }
  }

  /** Reports each of these variables that is set. */
  static void reportWithoutEffect(String why, String... variables) {
    for (String variable : variables) {
      if (!Environment.PROCESS.get(variable).isEmpty()) {
        Notices.tell(variable + " has no effect " + why);
      }
    }
  }

  private static boolean isAmong(String prefix, List<String> endings, String variable) {
    return variable.startsWith(prefix)
        && (endings.contains(variable.substring(prefix.length()))
            || variable.startsWith(PatternOptions.VARIABLE + "_"));
  }

  private static void report(String name) {
    Notices.tell(
        name
            + " is not known, and is ignored; the known names after TLOG_ are: "
            + String.join(", ", AFTER_TLOG));
  }
}
