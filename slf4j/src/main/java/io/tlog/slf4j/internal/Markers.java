package io.tlog.slf4j.internal;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Marker;

/** Reads a call's markers. */
final class Markers {
  private Markers() {}

  /** Returns them and all that they refer to, each once. */
  static List<Marker> withNested(List<Marker> markers) {
    List<Marker> found = new ArrayList<>();
    markers.forEach(marker -> add(marker, found));
    return found;
  }

  // Libraries still nest markers, and some make different ones equal by their name.
  @SuppressWarnings({"deprecation", "ReferenceEquality"})
  private static void add(@Nullable Marker marker, List<Marker> found) {
    if (marker != null && found.stream().noneMatch(other -> other == marker)) {
      found.add(marker);
      marker.iterator().forEachRemaining(nested -> add(nested, found));
    }
  }

  static String[] tags(List<Marker> markers) {
    return markers.stream()
        .filter(marker -> !LogstashFields.isFrom(marker))
        .map(Marker::getName)
        .toArray(String[]::new);
  }
}
