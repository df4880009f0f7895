package io.tlog.cli.view;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.Shape;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Turns metric values and points into samples that stand alone, so that any time range of them can
 * be added up. A cumulative point repeats what came before it, so only its growth counts. A change
 * to an up-down counter means nothing without the earlier ones, so it becomes the level after it.
 */
public final class MetricSamples {
  static final int MOST_SERIES = 20_000;
  private static final int NO_RECORDED_VALUE = 1;

  /** How a metric's figure comes about. */
  public enum Kind {
    /** A counter: its samples are added up. */
    TOTAL,
    /** A gauge or an up-down counter: its last sample counts, and no two are ever added. */
    LEVEL,
    /** A summary or a histogram: the values that were observed. */
    DISTRIBUTION
  }

  /** What makes two samples part of one line. The scope is among the labels. */
  public record Series(
      Kind kind,
      String name,
      String unit,
      Map<String, String> attributes,
      Map<String, String> labels) {}

  /** A limit on a sample's values. It is reached if one of them is known to equal it. */
  public record Extreme(double value, boolean reached) {}

  /** What one event adds. The sum is the value of a level, and NaN if a histogram has none. */
  public record Sample(
      Series series, long count, double sum, Extreme min, Extreme max, Buckets buckets) {}

  /** A process's labels, and those of them that outlast a restart. */
  private record Labels(Map<String, String> all, Map<String, String> lasting) {}

  /** A series in one process, from one start time on. */
  private record Run(Series series, Map<String, String> labels, long start) {}

  private record Point(
      long time, long count, double sum, double min, double max, Buckets buckets) {}

  private final Map<ByteBuffer, Labels> labels = new RecentMap<>(1000);
  private final Map<Run, Point> cumulative = new RecentMap<>(MOST_SERIES);
  private final Map<Run, Double> levels = new RecentMap<>(MOST_SERIES);
  private final Bytes copied = new Bytes(256);

  /** Returns null if the event is no metric, has no number, or tells nothing new. */
  public @Nullable Sample add(EventView event) {
    if (event.kind() != EventView.METRIC) {
      return null;
    }
    byte[] b = event.bytes();
    String type = describe(event, "type");
    Kind kind = kindOf(event, type);
    Point point = pointOf(event, kind);
    if (point == null) {
      return null;
    }
    Labels process = labelsOf(event);
    Series series =
        new Series(
            kind,
            event.text(Key.MESSAGE),
            describe(event, "unit"),
            attributesOf(event),
            kind == Kind.LEVEL ? process.all : process.lasting);
    boolean isChange = !event.has(Key.POINT) || describe(event, "temporality").equals("delta");
    if (kind == Kind.LEVEL) {
      boolean adds = isChange && (type.equals("updown") || type.equals("sum"));
      Run since =
          new Run(series, process.all, Cbor.integer(b, event.at(Key.DESCRIPTOR, "start"), 0));
      double level = adds ? levels.merge(since, point.sum, Double::sum) : point.sum;
      return whole(series, new Point(point.time, 1, level, level, level, point.buckets));
    }
    if (isChange) {
      return whole(series, point);
    }
    Run run = new Run(series, process.all, Cbor.integer(b, event.at(Key.POINT, "start"), 0));
    Point last = cumulative.get(run);
    if (last != null && point.time < last.time) {
      // It was delivered late or twice, and the later point has counted its values.
      return null;
    }
    cumulative.put(run, point);
    return last == null || point.count < last.count || (kind == Kind.TOTAL && point.sum < last.sum)
        ? whole(series, point)
        : growth(series, last, point);
  }

  private static Kind kindOf(EventView event, String type) {
    return switch (type) {
      case "counter" -> Kind.TOTAL;
      case "sum" ->
          Cbor.isTrue(event.bytes(), event.at(Key.DESCRIPTOR, "monotonic"))
              ? Kind.TOTAL
              : Kind.LEVEL;
      case "summary", "histogram", "exponential_histogram", "quantiles" -> Kind.DISTRIBUTION;
      default -> Kind.LEVEL;
    };
  }

  private static @Nullable Point pointOf(EventView event, Kind kind) {
    byte[] b = event.bytes();
    if ((Cbor.integer(b, event.at(Key.POINT, "flags"), 0) & NO_RECORDED_VALUE) != 0) {
      return null;
    }
    if (kind == Kind.DISTRIBUTION && event.has(Key.POINT)) {
      return new Point(
          event.time(),
          Cbor.integer(b, event.at(Key.POINT, "count"), 0),
          Cbor.number(b, event.at(Key.POINT, "sum"), NaN),
          Cbor.number(b, event.at(Key.POINT, "min"), NEGATIVE_INFINITY),
          Cbor.number(b, event.at(Key.POINT, "max"), POSITIVE_INFINITY),
          Buckets.ofPoint(event));
    }
    double value = Cbor.number(b, event.at(Key.VALUE), NaN);
    if (!Double.isFinite(value)) {
      return null;
    }
    Buckets buckets = kind == Kind.DISTRIBUTION ? Buckets.ofValue(value) : new Buckets();
    return new Point(event.time(), 1, value, value, value, buckets);
  }

  private static Sample whole(Series series, Point point) {
    return new Sample(
        series,
        point.count,
        point.sum,
        new Extreme(point.min, Double.isFinite(point.min)),
        new Extreme(point.max, Double.isFinite(point.max)),
        point.buckets);
  }

  /** A point's extremes are those of its whole run, so only a new record belongs to the growth. */
  private static Sample growth(Series series, Point last, Point now) {
    Buckets buckets = now.buckets.since(last.buckets);
    boolean lower = Double.isFinite(now.min) && (now.min < last.min || last.count == 0);
    boolean higher = Double.isFinite(now.max) && (now.max > last.max || last.count == 0);
    return new Sample(
        series,
        series.kind == Kind.TOTAL ? 1 : now.count - last.count,
        now.sum - last.sum,
        new Extreme(lower ? now.min : Math.max(now.min, buckets.lowestEdge()), lower),
        new Extreme(higher ? now.max : Math.min(now.max, buckets.highestEdge()), higher),
        buckets);
  }

  private Labels labelsOf(EventView event) {
    copied.reset();
    event.copyLabels(copied);
    int scope = event.at(Key.LOGGER);
    if (event.has(Key.LOGGER)) {
      copied.add(event.bytes(), scope, Cbor.skip(event.bytes(), scope) - scope);
    }
    return labels.computeIfAbsent(ByteBuffer.wrap(copied.toArray()), unused -> readLabels(event));
  }

  /**
   * A total goes on across a restart, so it ignores the process id and a random instance id. A
   * level does not, because nothing tells a restart from a second process.
   */
  private static Labels readLabels(EventView event) {
    Map<String, String> all = new TreeMap<>();
    for (int i = 0; i < event.labelCount(); i++) {
      put(event.bytes(), event.label(i), all);
    }
    if (event.has(Key.LOGGER)) {
      all.put("scope", event.text(Key.LOGGER));
    }
    Map<String, String> lasting = new TreeMap<>(all);
    lasting.remove("_pid");
    if (all.getOrDefault("_runid", "").matches("[-\\p{XDigit}]{32,36}")) {
      lasting.remove("_runid");
    }
    return new Labels(all, lasting);
  }

  private static Map<String, String> attributesOf(EventView event) {
    Map<String, String> attributes = new TreeMap<>();
    for (int i = 0; i < event.fieldCount(); i++) {
      put(event.bytes(), event.field(i), attributes);
    }
    return attributes;
  }

  private static void put(byte[] b, int key, Map<String, String> pairs) {
    pairs.put(Shape.text(b, key), Shape.text(b, Cbor.skip(b, key)));
  }

  private static String describe(EventView event, String member) {
    return Cbor.text(event.bytes(), event.at(Key.DESCRIPTOR, member), "");
  }
}
