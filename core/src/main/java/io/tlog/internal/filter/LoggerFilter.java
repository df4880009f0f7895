package io.tlog.internal.filter;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Levels;
import java.util.HashMap;
import java.util.Map;

/**
 * Selects logs by their logger, as in {@code com.shop,-com.shop.pay}. A name covers those below it,
 * and the longest wins.
 */
public final class LoggerFilter {
  public static final LoggerFilter ALL = new LoggerFilter(Map.of());

  private final LevelRules rules;
  private final boolean namesAny;

  private LoggerFilter(Map<String, Integer> byName) {
    rules = LevelRules.of(byName);
    namesAny = byName.containsValue(Levels.LOWEST);
  }

  public static LoggerFilter parse(String text) {
    Map<String, Integer> byName = new HashMap<>();
    for (String term : Text.split(text, ',')) {
      String name = term.replaceFirst("^-\\s*", "").replaceFirst("\\.\\*$", "");
      if (name.isEmpty() || name.contains("*") || name.endsWith(".")) {
        throw new IllegalArgumentException(
            Text.quote(term)
                + " is not a logger's name; a name covers all below it, with no wildcard");
      }
      byName.put(
          name.equalsIgnoreCase("root") ? "" : name,
          term.startsWith("-") ? Levels.NONE : Levels.LOWEST);
    }
    if (byName.isEmpty()) {
      throw new IllegalArgumentException("it names no logger");
    }
    return new LoggerFilter(byName);
  }

  /** Whether it takes only the loggers that it names, and does not just leave some out. */
  public boolean namesAny() {
    return namesAny;
  }

  public boolean admits(String logger) {
    return this == ALL
        || rules.levelOf(logger).orElse(namesAny ? Levels.NONE : Levels.LOWEST) != Levels.NONE;
  }
}
