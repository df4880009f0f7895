package io.tlog.prometheus.internal;

import static java.util.Map.entry;

import java.util.Map;
import java.util.Set;

/** Translates names and units as OpenTelemetry's Prometheus exporter does, so dashboards agree. */
final class Names {
  /** Prometheus adds these endings itself. */
  private static final String RESERVED = "(total|created|bucket|info)";

  private static final Map<String, String> UNITS =
      Map.ofEntries(
          entry("a", "year"),
          entry("mo", "month"),
          entry("wk", "week"),
          entry("d", "day"),
          entry("h", "hour"),
          entry("min", "minute"),
          entry("s", "second"),
          entry("ms", "millisecond"),
          entry("us", "microsecond"),
          entry("ns", "nanosecond"),
          entry("By", "byte"),
          entry("KiBy", "kibibyte"),
          entry("MiBy", "mebibyte"),
          entry("GiBy", "gibibyte"),
          entry("TiBy", "tebibyte"),
          entry("kBy", "kilobyte"),
          entry("MBy", "megabyte"),
          entry("GBy", "gigabyte"),
          entry("TBy", "terabyte"),
          entry("m", "meter"),
          entry("V", "volt"),
          entry("A", "ampere"),
          entry("J", "joule"),
          entry("W", "watt"),
          entry("g", "gram"));
  private static final Map<String, String> UNITS_WITHOUT_PLURAL =
      Map.of("Cel", "celsius", "Hz", "hertz", "%", "percent");
  private static final Set<String> NO_UNIT = Set.of("", "1", "/");

  private Names() {}

  /** Returns a family's name, for a name that starts with a letter and a translated unit. */
  static String metric(String name, String unit) {
    String plain = name.replaceAll("[^A-Za-z0-9:]+", "_").replaceFirst("(_" + RESERVED + ")+$", "");
    return plain.endsWith(unit) ? plain : plain + "_" + unit;
  }

  static String label(String key) {
    String plain = key.replaceAll("[^A-Za-z0-9]+", "_");
    return plain.matches("\\d.*") ? "key_" + plain : plain;
  }

  /** Returns the word for a UCUM unit, as {@code bytes_per_second} for {@code By/s}, or nothing. */
  static String unit(String ucum) {
    String unit = ucum.contains("{") ? ucum.replaceAll("\\{[^}]*}", "").trim() : ucum;
    if (NO_UNIT.contains(unit)) {
      return "";
    }
    String[] parts = unit.split("/", 2);
    String words =
        parts.length == 1
            ? plural(unit)
            : plural(parts[0]).trim() + "_per_" + UNITS.getOrDefault(parts[1], parts[1]).trim();
    return words
        .replaceAll("[^A-Za-z0-9:]", "_")
        .replaceFirst("^_+", "")
        .replaceFirst("(_|(^|_)" + RESERVED + ")+$", "");
  }

  private static String plural(String unit) {
    return UNITS.containsKey(unit)
        ? UNITS.get(unit) + "s"
        : UNITS_WITHOUT_PLURAL.getOrDefault(unit, unit);
  }
}
