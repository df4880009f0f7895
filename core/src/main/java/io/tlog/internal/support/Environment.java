package io.tlog.internal.support;

import static java.util.Objects.requireNonNullElse;

import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Variables. A system property overrides each, as {@code tlog.output} does TLOG_OUTPUT, and the
 * settings file stands in for those that are not set. A framework's properties override all three,
 * since it has put them in order with the variables already.
 */
public final class Environment {
  public static final Environment PROCESS = new Environment(null);

  private static volatile Map<String, String> framework = Map.of();

  /**
   * An OpenTelemetry SDK's settings by their names as properties. It has put the variables in order
   * already.
   */
  private static volatile @Nullable Function<String, @Nullable String> host;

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
    String key = SettingsFile.key(name);
    Function<String, @Nullable String> ofHost = host;
    String hosts = ofHost == null ? null : ofHost.apply(key);
    String property =
        framework.getOrDefault(key, hosts != null ? hosts : System.getProperty(key, "")).strip();
    return property.isEmpty() ? requireNonNullElse(System.getenv(name), "").strip() : property;
  }

  /** Returns the variable that a system property stands for. */
  public static String variable(String key) {
    return key.toUpperCase(Locale.ROOT).replace('.', '_');
  }

  /** Replaces a framework's properties, and returns the variables whose values that changes. */
  public static Set<String> setFromFramework(Map<String, String> properties) {
    Map<String, String> before = new TreeMap<>();
    Stream.concat(properties.keySet().stream(), framework.keySet().stream())
        .map(Environment::variable)
        .forEach(name -> before.put(name, PROCESS.get(name)));
    framework = Map.copyOf(properties);
    before.entrySet().removeIf(old -> old.getValue().equals(PROCESS.get(old.getKey())));
    return before.keySet();
  }

  /** Has what is read from now on follow an SDK's settings, or with null no longer. */
  public static void setFromHost(@Nullable Function<String, @Nullable String> settings) {
    host = settings;
  }

  public static boolean hasHost() {
    return host != null;
  }

  public static Set<String> keysOfFramework() {
    return framework.keySet();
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

  /** Returns one of these words. The first is the default. */
  public String oneOf(String name, String... words) {
    return get(name).isEmpty() ? words[0] : read(name, text -> Text.oneOf(text, words), words[0]);
  }

  public boolean onOff(String name, boolean fallback) {
    return get(name).isEmpty() ? fallback : read(name, Text::onOff, fallback);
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
