package io.tlog.prometheus.internal;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.common.Attributes;
import io.prometheus.metrics.model.snapshots.DataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Label;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricMetadata;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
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
 * {@code a.b} and {@code a_b}. The client would then fail the whole scrape. So if the place of a
 * new series is taken, its name gets a number, which it keeps for the life of the destination.
 */
final class Families {
  private static final Map<Point.Kind, List<String>> SUFFIXES =
      Map.of(
          Point.Kind.COUNTER,
          List.of("", "_total", "_created"),
          Point.Kind.GAUGE,
          List.of(""),
          Point.Kind.HISTOGRAM,
          List.of("", "_bucket", "_count", "_sum", "_created"),
          Point.Kind.SUMMARY,
          List.of("", "_count", "_sum", "_created"));

  private final Map<List<?>, Optional<Place>> places = new HashMap<>();
  private final Map<String, Family> families = new HashMap<>();
  private final Set<String> sampleNames = new HashSet<>(List.of("target", "target_info"));

  /** Series that the client would take in no form. Any thread may read it. */
  final LongAdder refused = new LongAdder();

  /** All its series are shown under the name, help and unit of the first. */
  private record Family(Point.Kind kind, MetricMetadata metadata, Set<List<Label>> taken) {}

  private record Place(Family family, Labels labels) {}

  /** Returns the page for these points. */
  MetricSnapshots arrange(List<Point> points, Attributes resource) {
    IdentityHashMap<Family, List<DataPointSnapshot>> together = new IdentityHashMap<>();
    for (Point point : points) {
      List<?> series =
          List.of(point.scope(), point.name(), point.unit(), point.kind(), point.attributes());
      Place place = places.computeIfAbsent(series, unused -> find(point)).orElse(null);
      if (place != null) {
        together
            .computeIfAbsent(place.family, unused -> new ArrayList<>())
            .add(Snapshots.series(point, place.labels));
      }
    }
    List<MetricSnapshot> page = new ArrayList<>();
    together.forEach(
        (family, series) -> page.add(Snapshots.family(family.kind, family.metadata, series)));
    if (!page.isEmpty()) {
      page.add(Snapshots.target(resource));
    }
    return new MetricSnapshots(page);
  }

  private Optional<Place> find(Point point) {
    Labels labels = LabelSets.ofSeries(point);
    String name = point.name().matches("[A-Za-z].*") ? point.name() : "metric_" + point.name();
    for (int number = 1; number <= families.size() + 2; number++) {
      String tried = number == 1 ? name : name + "_" + number;
      Family family = claim(point, tried, labels);
      if (family != null) {
        if (number > 1) {
          Notices.warn(
              "prometheus name " + name,
              "prometheus: another metric has the name that "
                  + Text.quote(name)
                  + " would get, so it is served as "
                  + Text.quote(tried));
        }
        return Optional.of(new Place(family, labels));
      }
    }
    refused.increment();
    Notices.warn(
        "prometheus refused",
        "prometheus: a series of " + Text.quote(name) + " cannot be served under any name");
    return Optional.empty();
  }

  /** Returns null if the place is taken, or if the client would not serve the series there. */
  private @Nullable Family claim(Point point, String tried, Labels labels) {
    MetricMetadata metadata;
    try {
      metadata = Snapshots.metadata(tried, point.help(), point.unit());
      Snapshots.family(point.kind(), metadata, List.of(Snapshots.series(point, labels)));
    } catch (IllegalArgumentException e) {
      return null;
    }
    String name = metadata.getPrometheusName();
    Family family = families.get(name);
    if (family == null) {
      List<String> samples =
          requireNonNull(SUFFIXES.get(point.kind())).stream().map(name::concat).toList();
      if (!Collections.disjoint(sampleNames, samples)) {
        return null;
      }
      sampleNames.addAll(samples);
      family = new Family(point.kind(), metadata, new HashSet<>());
      families.put(name, family);
    }
    return family.kind == point.kind() && family.taken.add(identity(labels)) ? family : null;
  }

  /** To Prometheus, a label with no value is no label. */
  private static List<Label> identity(Labels labels) {
    return labels.stream().filter(label -> !label.getValue().isEmpty()).toList();
  }
}
