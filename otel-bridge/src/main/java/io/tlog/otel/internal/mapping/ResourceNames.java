package io.tlog.otel.internal.mapping;

import java.util.Map;
import java.util.stream.Collectors;

/** The labels that have another name as resource attributes. */
public final class ResourceNames {
  private static final Map<String, String> ATTRIBUTES =
      Map.of(
          "service",
          "service.name",
          "_hostname",
          "host.name",
          "_pid",
          "process.pid",
          "_user",
          "process.owner",
          "_os",
          "os.type",
          "_arch",
          "host.arch",
          "_javaversion",
          "process.runtime.version",
          "_execname",
          "process.executable.name",
          "_runid",
          "service.instance.id");

  private static final Map<String, String> LABELS =
      ATTRIBUTES.entrySet().stream()
          .collect(Collectors.toUnmodifiableMap(Map.Entry::getValue, Map.Entry::getKey));

  private ResourceNames() {}

  public static String attribute(String label) {
    return ATTRIBUTES.getOrDefault(label, label);
  }

  public static String label(String attribute) {
    return LABELS.getOrDefault(attribute, attribute);
  }

  /** Whether an attribute of this name would come back under another. */
  public static boolean isAlias(String name) {
    return ATTRIBUTES.containsKey(name);
  }
}
