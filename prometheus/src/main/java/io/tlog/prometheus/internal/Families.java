package io.tlog.prometheus.internal;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.exporter.prometheus.PrometheusMetricReader;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.CollectionRegistration;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.Label;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Gives each series a place on the page that no other has. Not thread-safe.
 *
 * <p>Names that differ for us may be one to Prometheus: {@code req} and {@code req_total}, or
 * {@code a.b} and {@code a_b}. The exporter then drops a family or fails the whole scrape. Its
 * rules for names are its own, so each new series is first converted alone, to see where it would
 * land. If that place is taken, its name gets a number, which it keeps for the life of the
 * destination.
 */
final class Families {
  private static final Map<Point.Kind, List<String>> SUFFIXES =
      Map.of(
          Point.Kind.COUNTER, List.of("", "_total", "_created"),
          Point.Kind.GAUGE, List.of(""),
          Point.Kind.HISTOGRAM, List.of("", "_bucket", "_count", "_sum", "_created"));

  private final PrometheusMetricReader converter = PrometheusMetricReader.create();
  private final Map<List<?>, Optional<Place>> places = new HashMap<>();
  private final Map<String, Family> families = new HashMap<>();
  private final Set<String> sampleNames = new HashSet<>(List.of("target", "target_info"));

  /** Series that the exporter would take in no form. Any thread may read it. */
  final LongAdder refused = new LongAdder();

  /** All its series are shown under the name, help and unit of the first. */
  private record Family(Point first, Set<List<Label>> taken) {}

  private record Place(Family family, Attributes attributes) {}

  /**
   * Returns one metric for each family and logger, which spares the exporter a merge for each
   * series.
   */
  List<MetricData> arrange(List<Point> points) {
    Map<List<String>, List<Point>> together = new LinkedHashMap<>();
    for (Point point : points) {
      String scope = point.scope().getName();
      List<?> series =
          List.of(scope, point.name(), point.unit(), point.kind(), point.figures().getAttributes());
      Place place = places.computeIfAbsent(series, unused -> find(point)).orElse(null);
      if (place == null) {
        continue;
      }
      Point first = place.family.first;
      together
          .computeIfAbsent(
              List.of(scope, first.name(), first.unit(), first.kind().name()),
              unused -> new ArrayList<>())
          .add(point.as(first.name(), first.help(), first.unit(), place.attributes));
    }
    return together.values().stream().map(Point::together).toList();
  }

  private Optional<Place> find(Point point) {
    Attributes attributes = allowedLabels(point);
    String name = point.name().matches("[A-Za-z].*") ? point.name() : "metric_" + point.name();
    for (int number = 1; number <= families.size() + 2; number++) {
      Point tried =
          point.as(
              number == 1 ? name : name + "_" + number, point.help(), point.unit(), attributes);
      Family family = claim(tried);
      if (family != null) {
        if (number > 1) {
          Notices.warn(
              "prometheus name " + name,
              "prometheus: another metric has the name that "
                  + Text.quote(name)
                  + " would get, so it is served as "
                  + Text.quote(tried.name()));
        }
        return Optional.of(new Place(family, attributes));
      }
    }
    refused.increment();
    Notices.warn(
        "prometheus refused",
        "prometheus: a series of " + Text.quote(name) + " cannot be served under any name");
    return Optional.empty();
  }

  /** Prometheus keeps some labels for itself, and moves a target's aside in the same way. */
  private static Attributes allowedLabels(Point point) {
    AttributesBuilder allowed = point.figures().getAttributes().toBuilder();
    point
        .figures()
        .getAttributes()
        .forEach(
            (key, value) -> {
              String label = key.getKey();
              if (label.matches(
                      "(?s)[^A-Za-z0-9]*|[^A-Za-z0-9]{2}.*|otel.scope.(name|version|schema.url)")
                  || (label.equals("le") && point.kind() == Point.Kind.HISTOGRAM)) {
                allowed.remove(key).put("exported_" + label, value.toString());
              }
            });
    return allowed.build();
  }

  /** Returns null if the place is taken. */
  private @Nullable Family claim(Point point) {
    converter.register(
        new CollectionRegistration() {
          @Override
          public Collection<MetricData> collectAllMetrics() {
            return List.of(Point.together(List.of(point)));
          }
        });
    MetricSnapshot shown =
        converter.collect().stream()
            .filter(each -> !(each instanceof InfoSnapshot))
            .findAny()
            .orElse(null);
    if (shown == null) {
      return null;
    }
    String name = shown.getMetadata().getPrometheusName();
    Family family = families.get(name);
    if (family == null) {
      List<String> samples =
          requireNonNull(SUFFIXES.get(point.kind())).stream().map(name::concat).toList();
      if (!Collections.disjoint(sampleNames, samples)) {
        return null;
      }
      sampleNames.addAll(samples);
      family = new Family(point, new HashSet<>());
      families.put(name, family);
    }
    return family.first.kind() == point.kind() && family.taken.add(identity(shown)) ? family : null;
  }

  /** To Prometheus, a label with no value is no label. */
  private static List<Label> identity(MetricSnapshot shown) {
    return shown.getDataPoints().get(0).getLabels().stream()
        .filter(label -> !label.getValue().isEmpty())
        .toList();
  }
}
