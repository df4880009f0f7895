package io.tlog.spring.internal.settings;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toSet;

import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/**
 * The properties of a Spring environment that concern logging, each under one spelling: {@code
 * tlog.span-metrics}, {@code tlog.spanMetrics} and {@code TLOG_SPAN_METRICS} are all {@code
 * tlog.span.metrics}.
 *
 * <p>tlog's settings are flat strings, so a YAML list becomes a comma-separated value, and a map
 * becomes {@code key=value} entries. As in Spring, the first source that has a list has all of it,
 * while a map's entries are gathered from all sources.
 */
public final class BootProperties {
  private static final Pattern WANTED = Pattern.compile("(?i)(tlog|otel|logging)[._].+");
  private static final Pattern MAP_ENTRY =
      Pattern.compile(
          "(tlog\\.(?:level|labels)|otel\\.resource\\.attributes|otel\\.exporter\\.otlp(?:\\.\\w+)?\\.headers)(?:\\.?\\[(\\D.*)]|\\.(.+))");

  /** A property, under the name that the user wrote. */
  public record Property(String name, String value) {}

  private final ConfigurableEnvironment environment;
  private final Map<String, Property> byKey = new TreeMap<>();

  public BootProperties(ConfigurableEnvironment environment) {
    this.environment = environment;
    Map<String, Map<String, String>> maps = new HashMap<>();
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> listed) {
        read(listed, maps).forEach(byKey::putIfAbsent);
      }
    }
    // A flat value comes last, because it is how a variable or an argument overrides a file's map.
    maps.forEach(
        (key, entries) -> {
          List<String> parts = new ArrayList<>();
          String flat = get(key);
          Set<String> overridden =
              Text.split(flat, ',').stream()
                  .map(part -> part.contains("=") ? part.split("=", 2)[0].strip() : "root")
                  .collect(toSet());
          entries.forEach(
              (name, value) -> {
                if (!overridden.contains(name)) {
                  parts.add(
                      name
                          + "="
                          + (key.startsWith("otel.")
                              ? value.replace("%", "%25").replace(",", "%2C")
                              : value));
                }
              });
          parts.addAll(Text.split(flat, ','));
          byKey.put(key, new Property(key, String.join(",", parts)));
        });
  }

  private Map<String, Property> read(
      EnumerablePropertySource<?> source, Map<String, Map<String, String>> maps) {
    Map<String, Property> found = new HashMap<>();
    for (String name : source.getPropertyNames()) {
      Object raw = WANTED.matcher(name).matches() ? source.getProperty(name) : null;
      if (raw == null) {
        continue;
      }
      String value = text(name, raw);
      Matcher entry = MAP_ENTRY.matcher(name);
      if (entry.matches()) {
        maps.computeIfAbsent(entry.group(1), key -> new LinkedHashMap<>())
            .putIfAbsent(requireNonNullElse(entry.group(2), entry.group(3)), value);
      } else if (name.matches(".*\\[\\d+]")) {
        String list = name.substring(0, name.lastIndexOf('['));
        found.merge(
            key(list),
            new Property(list, value),
            (first, next) -> new Property(list, first.value + "," + next.value));
      } else {
        found.put(key(name), new Property(name, value));
      }
    }
    return found;
  }

  private String text(String name, Object raw) {
    // YAML reads on and off as booleans, and tlog has them as words: tlog.bridge: off.
    if (raw instanceof Boolean on && name.startsWith("tlog.") && !name.startsWith("tlog.labels")) {
      return on ? "on" : "off";
    }
    return environment.resolvePlaceholders(raw.toString()).strip();
  }

  private static String key(String name) {
    return Text.keyword(name.replaceAll("(?<=[a-z])(?=[A-Z])", "."))
        .replace('_', '.')
        .replace('-', '.');
  }

  /** Returns the value of a key under {@code tlog}, {@code otel} or {@code logging}, or "". */
  public String get(String key) {
    Property property = byKey.get(key);
    return property == null ? "" : property.value;
  }

  /** Returns the value of any other property, or "". */
  public String lookUp(String name) {
    return environment.resolvePlaceholders("${" + name + ":}").strip();
  }

  public Map<String, Property> all() {
    return byKey;
  }

  /** Returns tlog's and OpenTelemetry's settings, by their names as system properties. */
  public Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    byKey.forEach(
        (key, property) -> {
          // OpenTelemetry's starter takes 10s where its variables take milliseconds.
          boolean hasUnit =
              key.matches("otel\\..*(timeout|interval|delay)")
                  && property.value.matches("\\d{1,9}(ms|s|m|h)");
          if (!key.startsWith("logging.")) {
            settings.put(
                key,
                hasUnit
                    ? Long.toString(DurationStyle.SIMPLE.parse(property.value).toMillis())
                    : property.value);
          }
        });
    return settings;
  }
}
