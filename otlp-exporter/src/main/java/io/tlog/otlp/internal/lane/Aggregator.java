package io.tlog.otlp.internal.lane;

import io.tlog.internal.metric.ValueTotals;
import io.tlog.internal.wire.EventView;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.proto.Group;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Adds up the metric values that come as events, for each resource apart. */
final class Aggregator {
  private static final int MOST_RESOURCES = 256;

  private final ExportSettings settings;
  private final Map<Group, Source> byResource = new HashMap<>();

  /** The time of the first value since the last collection. */
  private long windowStart;

  private boolean changed;

  /** The defaults are the resource of the run whose values these are. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Source(ValueTotals totals, byte[] defaults) {}

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Point(EventView event, byte[] defaults) {}

  Aggregator(ExportSettings settings) {
    this.settings = settings;
  }

  /** Whether the values so far must be collected before this one is added. */
  boolean endsWindow(EventView event, Group resource) {
    return (changed && ValueTotals.timeOf(event) - windowStart >= settings.metricInterval.toNanos())
        || hasNoRoomFor(resource);
  }

  private boolean hasNoRoomFor(Group resource) {
    return byResource.size() == MOST_RESOURCES && !byResource.containsKey(resource);
  }

  void add(EventView event, Group resource, byte[] defaults) {
    if (hasNoRoomFor(resource)) {
      byResource.remove(
          Collections.min(
                  byResource.entrySet(),
                  Comparator.comparingLong(each -> each.getValue().totals.latestPoint()))
              .getKey());
    }
    byResource
        .computeIfAbsent(
            resource,
            unused -> new Source(new ValueTotals(settings.metricPreferences(), event), defaults))
        .totals
        .add(event);
    long time = ValueTotals.timeOf(event);
    windowStart = changed ? Math.min(windowStart, time) : time;
    changed = true;
  }

  List<Point> collect() {
    List<Point> points = new ArrayList<>();
    for (Source source : byResource.values()) {
      source.totals.collectChanged(point -> points.add(new Point(point.detach(), source.defaults)));
    }
    changed = false;
    return points;
  }
}
