package io.tlog.spring.internal.settings;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.stream.Stream;

/** The labels that name the service. */
public final class ServiceLabels {
  private ServiceLabels() {}

  /**
   * OpenTelemetry's settings win over the given name and version, and those over the application's.
   * Call it once {@code otel.*} from the properties are in the environment.
   */
  public static Map<String, String> of(BootProperties properties, String name, String version) {
    String attributes = Environment.PROCESS.get("OTEL_RESOURCE_ATTRIBUTES");
    Map<String, String> labels = new LinkedHashMap<>();
    labels.put(
        "service",
        first(
            Environment.PROCESS.get("OTEL_SERVICE_NAME"),
            attribute(attributes, "service.name"),
            name,
            properties.get("spring.application.name")));
    labels.put(
        "service.version",
        first(
            attribute(attributes, "service.version"),
            version,
            properties.get("spring.application.version")));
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
}
