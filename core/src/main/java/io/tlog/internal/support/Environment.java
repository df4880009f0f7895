package io.tlog.internal.support;

import static java.util.Objects.requireNonNullElse;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Variables, each of which a system property overrides: {@code tlog.output} for TLOG_OUTPUT. */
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
    String property = System.getProperty(Text.keyword(name).replace('_', '.'), "").strip();
    return property.isEmpty() ? requireNonNullElse(System.getenv(name), "").strip() : property;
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
