package io.tlog.prometheus.internal;

import static java.util.stream.Collectors.joining;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.Value;
import io.prometheus.metrics.model.snapshots.Labels;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** Turns attributes into labels. */
final class LabelSets {
  /** Keys that would leave nothing but an underscore. */
  private static final String NO_NAME = "[^A-Za-z0-9]*";

  private static final String RESERVED =
      NO_NAME + "|(?s)[^A-Za-z0-9]{2}.*|otel.scope.(name|version|schema.url)";

  private LabelSets() {}

  static Labels ofSeries(Point point) {
    Map<String, String> labels =
        translate(
            point.attributes(),
            switch (point.kind()) {
              case HISTOGRAM -> "le|" + RESERVED;
              case SUMMARY -> "quantile|" + RESERVED;
              case COUNTER, GAUGE -> RESERVED;
            });
    labels.putIfAbsent("otel_scope_name", point.scope());
    return of(labels);
  }

  static Labels ofResource(Attributes resource) {
    return of(translate(resource, NO_NAME));
  }

  /**
   * Prometheus keeps some labels for itself, and moves a target's aside in the same way as here.
   * Keys that become one name have their values joined, in the order of the keys.
   */
  private static Map<String, String> translate(Attributes attributes, String reserved) {
    Map<String, String> labels = new TreeMap<>();
    attributes.forEach(
        (key, value) ->
            labels.merge(
                Names.label((key.getKey().matches(reserved) ? "exported_" : "") + key.getKey()),
                text(value),
                (first, second) -> first + ";" + second));
    return labels;
  }

  private static Labels of(Map<String, String> labels) {
    return Labels.of(List.copyOf(labels.keySet()), List.copyOf(labels.values()));
  }

  private static String text(Object value) {
    if (value instanceof List<?> list) {
      return list.stream()
          .map(each -> each instanceof String string ? json(string) : String.valueOf(each))
          .collect(joining(",", "[", "]"));
    }
    return value instanceof Value<?> nested ? nested.asString() : value.toString();
  }

  private static String json(String string) {
    StringBuilder out = new StringBuilder("\"");
    for (int i = 0; i < string.length(); i++) {
      char c = string.charAt(i);
      int escape = "\"\\\b\f\n\r\t".indexOf(c);
      if (escape >= 0) {
        out.append('\\').append("\"\\bfnrt".charAt(escape));
      } else if (c < ' ') {
        out.append(String.format(Locale.ROOT, "\\u%04X", (int) c));
      } else {
        out.append(c);
      }
    }
    return out.append('"').toString();
  }
}
