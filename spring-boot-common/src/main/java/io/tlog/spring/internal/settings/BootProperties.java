package io.tlog.spring.internal.settings;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import io.tlog.internal.seam.Framework;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.springframework.boot.context.properties.bind.BindException;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.bind.PropertySourcesPlaceholdersResolver;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * The properties of a Spring environment that concern logging, as Boot's {@link Binder} reads them.
 *
 * <p>tlog's settings are flat strings, so a list becomes a comma-separated value, and a map becomes
 * {@code key=value} entries.
 */
public final class BootProperties {
  private static final List<ConfigurationPropertyName> MAPS =
      Stream.of(
              "tlog.level",
              "tlog.labels",
              "otel.resource.attributes",
              "otel.exporter.otlp.headers",
              "otel.exporter.otlp.traces.headers",
              "otel.exporter.otlp.logs.headers",
              "otel.exporter.otlp.metrics.headers")
          .map(ConfigurationPropertyName::of)
          .toList();

  private final ConfigurableEnvironment environment;
  private final Binder binder;

  public BootProperties(ConfigurableEnvironment environment) {
    this.environment = environment;
    binder = Binder.get(environment);
  }

  /** Returns the value of a property with this canonical name, or "". */
  public String get(String name) {
    return text(binder, ConfigurationPropertyName.of(name));
  }

  /** Returns the entries below a canonical name. */
  public Map<String, String> map(String name) {
    return map(ConfigurationPropertyName.of(name));
  }

  private Map<String, String> map(ConfigurationPropertyName name) {
    // A source with a flat value under this name has no map, and the binder would fail on it.
    List<ConfigurationPropertySource> sources =
        sources()
            .map(source -> (ConfigurationPropertySource) source.filter(name::isAncestorOf))
            .toList();
    return binderOf(sources)
        .bind(name, Bindable.mapOf(String.class, String.class))
        .orElseGet(Map::of);
  }

  /** Returns the names below this prefix that have a value. */
  public List<ConfigurationPropertyName> names(String prefix) {
    return sources()
        .flatMap(
            source -> source.stream().filter(ConfigurationPropertyName.of(prefix)::isAncestorOf))
        .distinct()
        .filter(name -> !text(binder, name).isEmpty())
        .toList();
  }

  private Stream<IterableConfigurationPropertySource> sources() {
    return StreamSupport.stream(ConfigurationPropertySources.get(environment).spliterator(), false)
        .filter(IterableConfigurationPropertySource.class::isInstance)
        .map(IterableConfigurationPropertySource.class::cast);
  }

  private Binder binderOf(List<ConfigurationPropertySource> sources) {
    return new Binder(sources, new PropertySourcesPlaceholdersResolver(environment));
  }

  private static String text(Binder binder, ConfigurationPropertyName name) {
    try {
      return binder.bind(name, Bindable.of(String.class)).orElseGet(() -> "").strip();
    } catch (BindException e) {
      Notices.warn("cannot read the property", name, requireNonNullElse(e.getCause(), e));
      return "";
    }
  }

  /** Returns what all spellings of a name have in common. */
  public static String letters(Object name) {
    return Text.keyword(name.toString()).replaceAll("[^a-z0-9]", "");
  }

  /** Returns tlog's and OpenTelemetry's settings, by their names as system properties. */
  public Map<String, String> settings() {
    Map<String, String> settings = new HashMap<>();
    for (IterableConfigurationPropertySource source : sources().toList()) {
      Binder ofSource = binderOf(List.of(source));
      source.stream()
          .filter(BootProperties::isSetting)
          .forEach(name -> addValue(name, ofSource, settings));
    }
    MAPS.forEach(name -> addEntries(name.toString(), map(name), settings));
    return settings;
  }

  /** The first source that has a setting has all of it, even if it is a list. */
  private static void addValue(
      ConfigurationPropertyName name, Binder ofSource, Map<String, String> settings) {
    List<String> list = listAround(name, ofSource);
    ConfigurationPropertyName whole = list.isEmpty() ? name : name.getParent();
    if (MAPS.stream().noneMatch(map -> map.isAncestorOf(whole))) {
      settings.computeIfAbsent(
          key(whole),
          key -> list.isEmpty() ? inOurForm(key, text(ofSource, name)) : String.join(",", list));
    }
  }

  /**
   * Returns the list that the name is an element of, if any. A name such as TLOG_PATTERN_2 only
   * looks like one.
   */
  private static List<String> listAround(ConfigurationPropertyName name, Binder binder) {
    try {
      return name.isNumericIndex(name.getNumberOfElements() - 1)
          ? binder.bind(name.getParent(), Bindable.listOf(String.class)).orElseGet(List::of)
          : List.of();
    } catch (BindException e) {
      return List.of();
    }
  }

  /** A variable's own name counts in any source, such as an imported {@code .env} file. */
  private static boolean isSetting(ConfigurationPropertyName name) {
    return !name.isEmpty()
        && name.getElement(0, ConfigurationPropertyName.Form.ORIGINAL)
            .matches(name.getNumberOfElements() > 1 ? "(?i)tlog|otel" : "(?i)(tlog|otel)_.+");
  }

  /** A name that tlog does not know is passed on too, to be reported. */
  private static String key(ConfigurationPropertyName name) {
    String variable =
        Framework.variables().stream()
            .filter(known -> letters(known).equals(letters(name)))
            .findAny()
            .orElseGet(
                () ->
                    IntStream.range(0, name.getNumberOfElements())
                        .mapToObj(i -> name.getElement(i, ConfigurationPropertyName.Form.ORIGINAL))
                        .collect(joining("."))
                        .replaceAll("(?<=[a-z])(?=[A-Z])", "."));
    return Text.keyword(variable).replaceAll("[_-]", ".");
  }

  private static String inOurForm(String key, String value) {
    // YAML reads on and off as booleans, and tlog has them as words: tlog.bridge: off.
    if (key.startsWith("tlog.") && !key.equals("tlog.labels") && value.matches("true|false")) {
      return value.equals("true") ? "on" : "off";
    }
    // OpenTelemetry's starter takes 10s where its variables take milliseconds.
    return key.matches("otel\\..*(timeout|interval|delay)") && value.matches("\\d{1,9}(ms|s|m|h)")
        ? Long.toString(DurationStyle.SIMPLE.parse(value).toMillis())
        : value;
  }

  /**
   * A flat value comes last, because it is how a variable or an argument overrides a file's map.
   */
  private static void addEntries(
      String key, Map<String, String> entries, Map<String, String> settings) {
    List<String> flat = Text.split(settings.getOrDefault(key, ""), ',');
    Set<String> overridden =
        flat.stream()
            .map(part -> part.contains("=") ? part.split("=", 2)[0].strip() : "root")
            .collect(toSet());
    List<String> parts = new ArrayList<>();
    entries.forEach(
        (name, value) -> {
          // The binder gives a list's elements as entries too.
          if (!overridden.contains(name) && !name.matches("\\d+")) {
            parts.add(
                name
                    + "="
                    + (key.startsWith("otel.")
                        ? value.strip().replace("%", "%25").replace(",", "%2C")
                        : inOurForm(key, value.strip())));
          }
        });
    if (!parts.isEmpty()) {
      parts.addAll(flat);
      settings.put(key, String.join(",", parts));
    }
  }
}
