package io.tlog.spring.internal.logging;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Text;
import io.tlog.spring.internal.settings.BootProperties;
import java.net.URLEncoder;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * Has the destinations in a format that {@code logging.structured.format.*} names write Boot's
 * keys. The values are options and not labels, which every other destination would get too.
 */
final class BootFormats {
  private static final String PREFIX = "logging.structured.";

  private final BootProperties properties;

  /** Gives the value of a format's property, or of the variable that stands for it. */
  private final UnaryOperator<String> formats;

  BootFormats(BootProperties properties, UnaryOperator<String> formats) {
    this.formats = formats;
    this.properties = properties;
  }

  List<String> apply(List<String> destinations) {
    return destinations.stream().map(this::apply).toList();
  }

  private String apply(String destination) {
    return Stream.of("console", "file")
        .map(place -> Text.keyword(formats.apply(PREFIX + "format." + place)))
        .filter(format -> format.matches("ecs|gelf|logstash"))
        .filter(format -> destination.matches("(?i).*[?&]format=" + format + "(&.*)?"))
        .filter(format -> !destination.matches("(?i).*[?&]\\s*keys\\b.*"))
        .map(format -> destination + options(format))
        .findFirst()
        .orElse(destination);
  }

  private String options(String format) {
    String pid = properties.get("spring.application.pid");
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
    return value.isEmpty() ? properties.get(fallback) : value;
  }

  private String addedNames() {
    return String.join(",", properties.map(PREFIX + "json.add").keySet());
  }

  private static String option(String name, String value) {
    return value.isEmpty()
        ? ""
        : "&" + name + "=" + URLEncoder.encode(value, UTF_8).replace("+", "%20");
  }
}
