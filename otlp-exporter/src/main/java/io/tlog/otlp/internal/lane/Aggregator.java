package io.tlog.otlp.internal.lane;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.tlog.internal.span.Frame;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.ApiValues;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import io.tlog.otel.internal.sdk.SdkMetrics;
import io.tlog.otel.internal.sdk.SdkValues;
import io.tlog.otel.internal.sdk.SdkVersions;
import io.tlog.otel.internal.sdk.ValueSums;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.proto.Group;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Adds up the metric values that come as events, for each resource apart.
 *
 * <p>The values may be old, so the wall clock plays no part. A point has the time of its series'
 * last value, and a series with no new value has no point. So yesterday's file lands on yesterday,
 * and a gauge ends with the process that set it.
 */
final class Aggregator {
  private static final int MOST_RESOURCES = 256;

  private final ExportSettings settings;
  private final Map<Group, Source> byResource = new HashMap<>();

  /** The time of the first value since the last collection. */
  private long windowStart;

  private boolean changed;

  /**
   * Returns a series' key, or with no attributes a whole metric's. A name is not case-sensitive.
   */
  private static List<?> key(String scope, String name, @Nullable Attributes attributes) {
    return Arrays.asList(scope, name.toLowerCase(Locale.ROOT), attributes);
  }

  /** Code may write values to the sink itself, which its opening could not foresee. */
  private ValueSums newSums() {
    if (byResource.isEmpty()) {
      SdkVersions.checkSums();
    }
    return new ValueSums(settings.temporality, settings.exponentialHistograms, settings.exemplars);
  }

  private final class Source {
    final ValueSums sums = newSums();
    final Map<List<?>, Long> changedAt = new HashMap<>();
    final EncodedResource resource;
    final byte[] defaults;
    final long start;

    /** The time of the latest point so far, where a delta starts. */
    long latest;

    Source(EventView event, byte[] defaults, long time) {
      Attributes labels =
          new ApiValues().toAttributes(new MappedAttributes().ofResource(event, defaults));
      resource =
          new EncodedResource(SdkValues.pairs(labels), 0, null, Frame.NO_FIELDS, key -> false);
      this.defaults = defaults;
      start = time;
      latest = time;
    }
  }

  /** A point event, and the default resource of the run whose values it adds up. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Point(EventView event, byte[] defaults) {}

  Aggregator(ExportSettings settings) {
    this.settings = settings;
  }

  /** Whether the values so far must be collected before this one is added. */
  boolean endsWindow(EventView event, Group resource) {
    return (changed && timeOf(event) - windowStart >= settings.metricInterval.toNanos())
        || (byResource.size() == MOST_RESOURCES && !byResource.containsKey(resource));
  }

  private static long timeOf(EventView event) {
    return event.has(Key.TIME) ? event.time() : EventClock.SYSTEM.now();
  }

  void add(EventView event, Group resource, byte[] defaults) {
    if (byResource.size() == MOST_RESOURCES && !byResource.containsKey(resource)) {
      byResource
          .entrySet()
          .remove(
              Collections.min(
                  byResource.entrySet(), Comparator.comparingLong(each -> each.getValue().latest)));
    }
    long time = timeOf(event);
    Source source =
        byResource.computeIfAbsent(resource, unused -> new Source(event, defaults, time));
    Attributes attributes = source.sums.add(event.bytes(), event.offset());
    String scope = OtelHost.scopeName(event);
    String name = event.text(Key.MESSAGE);
    source.changedAt.merge(key(scope, name, attributes), time, Math::max);
    source.changedAt.merge(key(scope, name, null), time, Math::max);
    windowStart = changed ? Math.min(windowStart, time) : time;
    changed = true;
  }

  List<Point> collect() {
    List<Point> points = new ArrayList<>();
    for (Source source : byResource.values()) {
      if (!source.changedAt.isEmpty()) {
        source.sums.collect().forEach(metric -> collect(source, metric, points));
        source.latest = Math.max(source.latest, Collections.max(source.changedAt.values()));
        source.changedAt.clear();
      }
    }
    changed = false;
    return points;
  }

  private void collect(Source source, MetricData metric, List<Point> points) {
    String scope = metric.getInstrumentationScopeInfo().getName();
    for (PointData point : metric.getData().getPoints()) {
      // The series in which the SDK gathers those past its limit has attributes that no value had.
      boolean overflow =
          point.getAttributes().get(AttributeKey.booleanKey("otel.metric.overflow")) != null;
      Long time =
          source.changedAt.get(
              key(scope, metric.getName(), overflow ? null : point.getAttributes()));
      if (time != null) {
        long start =
            SdkMetrics.temporality(metric) == AggregationTemporality.DELTA
                ? source.latest
                : source.start;
        OtelEventWriter writer = OtelEventWriter.acquire(source.resource);
        SdkMetrics.write(metric, point, Math.min(start, time), time, writer);
        writer.end();
        points.add(new Point(new EventView().parse(writer.out.toArray()), source.defaults));
        writer.release();
      }
    }
  }
}
