package io.tlog.internal.filter;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Levels;
import java.util.HashMap;
import java.util.Map;
import java.util.OptionalInt;
import java.util.StringJoiner;
import java.util.TreeMap;

/**
 * The lowest level for each logger, as in {@code info,org.apache.kafka=warn}. The longest name
 * wins.
 */
public final class LevelRules {
  public static final LevelRules NONE = new LevelRules("", Map.of());

  private final String text;

  /** The root's name is empty. */
  private final Map<String, Integer> byName;

  private LevelRules(String text, Map<String, Integer> byName) {
    this.text = text;
    this.byName = byName;
  }

  /** The names may be any that a logger can have, even those that the text form cannot hold. */
  public static LevelRules of(Map<String, Integer> byName) {
    StringJoiner text = new StringJoiner(",");
    new TreeMap<>(byName)
        .forEach(
            (name, level) ->
                text.add(
                    (name.isEmpty() ? "" : name + "=")
                        + (level == Levels.NONE ? "off" : Levels.name(level))));
    return new LevelRules(text.toString(), Map.copyOf(byName));
  }

  /** Returns these rules, and those of the defaults whose names they lack. */
  LevelRules over(LevelRules defaults) {
    if (defaults.byName.isEmpty()) {
      return this;
    }
    Map<String, Integer> all = new HashMap<>(defaults.byName);
    all.putAll(byName);
    return of(all);
  }

  LevelRules without(String name) {
    Map<String, Integer> rest = new HashMap<>(byName);
    return rest.remove(name) == null ? this : of(rest);
  }

  public static LevelRules parse(String text) {
    Map<String, Integer> byName = new HashMap<>();
    for (String rule : Text.split(text, ',')) {
      int equals = rule.indexOf('=');
      String name =
          rule.substring(0, Math.max(0, equals)).strip().replaceFirst("(?i)^root$|(^|\\.)\\*$", "");
      try {
        if (name.contains("*") || name.contains(";") || name.endsWith(".")) {
          throw new IllegalArgumentException(
              "rules are comma-separated, and a name covers all below it with no wildcard");
        }
        int level = Levels.parse(rule.substring(equals + 1));
        if (byName.getOrDefault(name, level) != level) {
          throw new IllegalArgumentException("an earlier rule gives the same logger another level");
        }
        byName.put(name, level);
      } catch (IllegalArgumentException e) {
        throw new IllegalArgumentException(
            "the rule "
                + Text.quote(rule)
                + " is wrong: "
                + e.getMessage()
                + "; write it as in info,com.shop=debug",
            e);
      }
    }
    return new LevelRules(text.strip(), Map.copyOf(byName));
  }

  /**
   * Returns the level of the rule that covers the logger, if one does. A nested class is below its
   * outer one.
   */
  public OptionalInt levelOf(String logger) {
    for (int end = logger.length();
        !byName.isEmpty();
        end =
            Math.max(
                0, Math.max(logger.lastIndexOf('.', end - 1), logger.lastIndexOf('$', end - 1)))) {
      Integer level = byName.get(logger.substring(0, end));
      if (level != null) {
        return OptionalInt.of(level);
      }
      if (end == 0) {
        break;
      }
    }
    return OptionalInt.empty();
  }

  /** Whether a rule other than the root's covers the logger. */
  boolean names(String logger) {
    return without("").levelOf(logger).isPresent();
  }

  /** Returns the length of the name in the rule that covers the logger, or 0 if there is none. */
  int lengthOfRuleFor(String logger) {
    int end = logger.length();
    while (end > 0 && !byName.containsKey(logger.substring(0, end))) {
      end = Math.max(logger.lastIndexOf('.', end - 1), logger.lastIndexOf('$', end - 1));
    }
    return Math.max(0, end);
  }

  public boolean hasRoot() {
    return byName.containsKey("");
  }

  public Map<String, Integer> byName() {
    return byName;
  }

  @Override
  public String toString() {
    return text;
  }
}
