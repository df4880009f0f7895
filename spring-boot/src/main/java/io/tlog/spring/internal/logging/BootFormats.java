package io.tlog.spring.internal.logging;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import io.tlog.internal.support.Text;
import io.tlog.spring.internal.settings.BootProperties;
import java.net.URLEncoder;
import java.util.List;
import java.util.stream.Stream;

/**
 * Has the destinations in a format that {@code logging.structured.format.*} names write Boot's
 * keys. The values are options and not labels, which every other destination would get too.
 */
final class BootFormats {
  private static final String PREFIX = "logging.structured.";
  private static final String ADDED = PREFIX + "json.add.";

  private final BootProperties properties;

  BootFormats(BootProperties properties) {
    this.properties = properties;
  }

  List<String> apply(List<String> destinations) {
    return destinations.stream().map(this::apply).toList();
  }

  private String apply(String destination) {
    return Stream.of("console", "file")
        .map(place -> Text.keyword(properties.get(PREFIX + "format." + place)))
        .filter(format -> format.matches("ecs|gelf|logstash"))
        .filter(format -> destination.matches("(?i).*[?&]format=" + format + "(&.*)?"))
        .filter(format -> !destination.matches("(?i).*[?&]\\s*keys\\b.*"))
        .map(format -> destination + options(format))
        .findFirst()
        .orElse(destination);
  }

  private String options(String format) {
    String pid = properties.lookUp("spring.application.pid");
    String all = "&keys=boot" + option("pid", pid.matches("\\d{1,18}") ? pid : "");
    if (!format.equals("gelf")) {
      return all;
    }
    return all
        + option("host", either("gelf.host", "spring.application.name"))
        + option("version", either("gelf.service.version", "spring.application.version"))
        + option("bare", addedNames());
  }

  private String either(String own, String fallback) {
    String value = properties.get(PREFIX + own);
    return value.isEmpty() ? properties.lookUp(fallback) : value;
  }

  private String addedNames() {
    return properties.all().entrySet().stream()
        .filter(entry -> entry.getKey().startsWith(ADDED))
        .map(entry -> entry.getValue().name())
        .filter(name -> name.length() > ADDED.length())
        .map(name -> name.substring(ADDED.length()))
        .collect(joining(","));
  }

  private static String option(String name, String value) {
    return value.isEmpty()
        ? ""
        : "&" + name + "=" + URLEncoder.encode(value, UTF_8).replace("+", "%20");
  }
}
