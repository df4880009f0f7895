package io.tlog.internal.support;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Variables. A system property overrides each, as {@code tlog.output} does TLOG_OUTPUT, and the
 * settings file stands in for those that are not set.
 */
public final class Environment {
  public static final Environment PROCESS = new Environment(null);

  private final @Nullable Map<String, String> fixed;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();

  /** Has these variables alone. */
  public Environment(@Nullable Map<String, String> fixed) {
    this.fixed = fixed;
  }

  /** Returns the stripped value. An empty one counts as unset. */
  public String get(String name) {
    if (fixed != null) {
      return fixed.getOrDefault(name, "").strip();
    }
    String value = outsideFile(name);
    return value.isEmpty() ? FileHolder.FILE.get(name) : value;
  }

  /** Returns what overrides the settings file. */
  static String outsideFile(String name) {
    String property = System.getProperty(SettingsFile.key(name), "").strip();
    return property.isEmpty() ? requireNonNullElse(System.getenv(name), "").strip() : property;
  }

  /** Returns the keys in the settings file. */
  public static Set<String> keysInFile() {
    return FileHolder.FILE.keys();
  }

  /**
   * Applies edits of the file that TLOG_CONFIG names, until the result is run.
   *
   * @param live for each variable that can change while running, what checks a new value and
   *     returns the action that applies it
   */
  public static Runnable followFile(Map<String, Function<String, Runnable>> live) {
    return FileHolder.FILE.follow(live);
  }

  private static final class FileHolder {
    static final SettingsFile FILE = new SettingsFile(outsideFile("TLOG_CONFIG"));
  }

  /** Returns the parsed value. A bad one gets one warning, and the fallback. */
  public <T> T read(String name, Function<String, T> parser, T fallback) {
    String value = get(name);
    try {
      return value.isEmpty() ? fallback : parser.apply(value);
    } catch (IllegalArgumentException e) {
      if (warned.add(name)) {
        Notices.tell(name + " is ignored, and its default applies: " + e.getMessage());
      }
      return fallback;
    }
  }
}
