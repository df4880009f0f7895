package io.tlog.spring.internal.logging;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LogFile;
import org.springframework.util.ClassUtils;

/**
 * Turns Boot's {@code logging.*} properties into destinations and labels. It notes each property
 * that it uses, so that all others can be reported, including those that a later Boot adds.
 */
final class LoggingProperties {
  /** What Boot applies itself, or what asks for nothing that tlog does not do anyway. */
  private static final String NOT_OURS =
      "logging\\.(level|group)(\\..*)?|logging\\.(file\\.(name|path)|register\\.shutdown\\.hook|expect\\.correlation\\.id)";

  private static final List<String> CONFIG_FILES =
      List.of(
          "logback-spring.xml",
          "logback.xml",
          "logback-test.xml",
          "log4j2-spring.xml",
          "log4j2.xml");

  private static final String ROLLING = "logging.logback.rollingpolicy.";

  private final BootProperties properties;
  private final @Nullable LogFile file;
  private final Set<String> used = new HashSet<>();

  LoggingProperties(BootProperties properties, @Nullable LogFile file) {
    this.properties = properties;
    this.file = file;
  }

  /** Returns the value if it is one that can be honoured, and otherwise the fallback. */
  private String use(String key, String accepted, String fallback) {
    String value = properties.get(key);
    if (!value.matches("(?i)" + accepted)) {
      return fallback;
    }
    used.add(key);
    return value;
  }

  /**
   * Returns the destinations that {@code tlog.output} names, if any, with those that Boot's
   * properties add.
   */
  List<String> destinations(List<String> named) {
    List<String> all = new ArrayList<>();
    boolean console =
        !use("logging.console.enabled", "true|false", "true").equalsIgnoreCase("false");
    // Spans stay out of Boot's console and file, which would otherwise get lines for each request.
    for (String text : named.isEmpty() ? List.of("stdout?only=logs") : named) {
      if (!Text.keyword(target(text)).matches("-|std(out|err)")) {
        all.add(text);
      } else if (console) {
        all.add(withColour(withOptions(text, "console")));
      }
    }
    if (file != null) {
      Path path = Path.of(file.toString()).toAbsolutePath().normalize();
      String rolling = rolling();
      String text =
          withOption(withOptions(path + "?only=logs&" + rolling, "file"), "format", "text");
      if (named.stream().noneMatch(other -> isPath(target(other), path))) {
        all.add(text);
      }
    } else {
      // They would do nothing under Logback either, as in a profile that has no file.
      properties.all().keySet().stream()
          .filter(key -> key.startsWith(ROLLING) || key.matches("logging\\..*\\.file"))
          .forEach(used::add);
    }
    return all.isEmpty() ? List.of("discard") : all;
  }

  private static String target(String destination) {
    return destination.split("\\?", 2)[0].strip();
  }

  private static boolean isPath(String target, Path path) {
    return new File(target).getAbsoluteFile().toURI().normalize().equals(path.toFile().toURI());
  }

  /**
   * The defaults are Boot's for Logback: 10 MB or a day to a file, gzipped, and kept for a week.
   */
  private String rolling() {
    String size = "\\d+ ?[KMGT]?B?";
    List<String> keep = new ArrayList<>();
    String days = use(ROLLING + "max.history", "\\d+", "7");
    String total = use(ROLLING + "total.size.cap", size, "0");
    if (!days.matches("0+")) {
      keep.add(days + "d");
    }
    if (!total.matches("0+\\D*")) {
      keep.add(withUnit(total));
    }
    return "rotate="
        + withUnit(use(ROLLING + "max.file.size", size, "10MB"))
        + ";daily&compress=gz"
        + (keep.isEmpty() ? "" : "&keep=" + String.join(";", keep));
  }

  private static String withUnit(String size) {
    return Text.keyword(size).endsWith("b") ? size : size + "B";
  }

  private String withOptions(String text, String place) {
    use("logging.charset." + place, "utf-?8", "");
    String format =
        use("logging.structured.format." + place, "ecs|logstash|gelf|gcp|json|logfmt", "");
    String threshold =
        use("logging.threshold." + place, "all|trace|debug|info|warn|error|fatal|off|false", "");
    String frames = use("logging.structured.json.stacktrace.max.throwable.depth", "\\d+", "");
    return withOption(
        withOption(withOption(text, "format", format), "frames", format.isEmpty() ? "" : frames),
        "level",
        threshold.equalsIgnoreCase("false") ? "off" : threshold);
  }

  private String withColour(String text) {
    String ansi = Text.keyword(properties.lookUp("spring.output.ansi.enabled"));
    boolean isText = !text.matches("(?i).*[?&]format=(?!text).*");
    return isText && ansi.matches("always|never")
        ? withOption(text, "color", ansi.equals("always") ? "on" : "off")
        : text;
  }

  /** An option that the user wrote in {@code tlog.output} stays. */
  private static String withOption(String text, String name, String value) {
    return value.isEmpty() || text.matches("(?i).*[?&]\\s*" + name + "\\b.*")
        ? text
        : text + (text.contains("?") ? "&" : "?") + name + "=" + value;
  }

  /** Call it once {@code otel.*} from the properties are in the environment. */
  Map<String, String> labels() {
    Map<String, String> labels = new LinkedHashMap<>();
    String ecs = "logging.structured.ecs.service.";
    use("logging.include.application.name", "true", "");
    String attributes = Environment.PROCESS.get("OTEL_RESOURCE_ATTRIBUTES");
    labels.put(
        "service",
        first(
            Environment.PROCESS.get("OTEL_SERVICE_NAME"),
            attribute(attributes, "service.name"),
            use(ecs + "name", ".*", ""),
            properties.lookUp("spring.application.name")));
    labels.put(
        "service.version",
        first(
            attribute(attributes, "service.version"),
            use(ecs + "version", ".*", ""),
            use("logging.structured.gelf.service.version", ".*", ""),
            properties.lookUp("spring.application.version")));
    labels.put("service.environment", use(ecs + "environment", ".*", ""));
    labels.put("service.node.name", use(ecs + "node.name", ".*", ""));
    labels.put("_hostname", use("logging.structured.gelf.host", ".*", ""));
    String added = "logging.structured.json.add.";
    properties
        .all()
        .forEach(
            (key, property) -> {
              if (key.startsWith(added) && property.name().length() > added.length()) {
                labels.put(property.name().substring(added.length()), use(key, "(?s).*", ""));
              }
            });
    labels.values().removeIf(String::isEmpty);
    return labels;
  }

  private static String attribute(String attributes, String name) {
    for (String entry : Text.split(attributes, ',')) {
      String[] sides = entry.split("=", 2);
      if (sides.length == 2 && sides[0].strip().equals(name)) {
        try {
          return Text.percentDecode(sides[1].strip());
        } catch (IllegalArgumentException e) {
          return ""; // Whoever exports reads the same setting, and reports it.
        }
      }
    }
    return "";
  }

  private static String first(String... values) {
    return Stream.of(values).filter(value -> !value.isEmpty()).findFirst().orElse("");
  }

  /** Names, in one notice, what would have configured Logback and does nothing here. */
  void reportUnused() {
    // Boot 4 sets this itself beside a tracer, and every line has its ids anyway.
    use("logging.pattern.correlation", "%correlationId.*", "");
    List<String> unused = new ArrayList<>();
    ClassLoader loader =
        requireNonNullElse(ClassUtils.getDefaultClassLoader(), ClassLoader.getSystemClassLoader());
    CONFIG_FILES.stream().filter(name -> loader.getResource(name) != null).forEach(unused::add);
    properties
        .all()
        .forEach(
            (key, property) -> {
              if (key.startsWith("logging.")
                  && !key.matches(NOT_OURS)
                  && !used.contains(key)
                  && !property.value().isEmpty()) {
                unused.add(property.name());
              }
            });
    if (!unused.isEmpty()) {
      Notices.tell(
          "these logging settings are not supported, and are ignored: "
              + String.join(", ", unused)
              + "; use tlog.output and its options");
    }
  }
}
