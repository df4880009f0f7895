package io.tlog.internal.metric;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * What all series of a metric share.
 *
 * @param scope the logger's name
 * @param bounds a summary's bucket bounds, or empty to let the unit choose
 */
public record Descriptor(
    String scope, String name, MetricType type, String help, String unit, List<Double> bounds) {
  private static final int MOST_BOUNDS = 200;
  private static final long RUN_START = System.currentTimeMillis() * 1_000_000;

  /** Makes a summary's bounds from the user's, or throws IllegalArgumentException. */
  public static List<Double> checkedBounds(double[] bounds) {
    boolean rising = bounds.length > 0 && bounds.length <= MOST_BOUNDS;
    for (int i = 0; i < bounds.length; i++) {
      rising &= Double.isFinite(bounds[i]) && (i == 0 || bounds[i] > bounds[i - 1]);
    }
    if (!rising) {
      throw new IllegalArgumentException(
          "bucket bounds are 1 to "
              + MOST_BOUNDS
              + " finite numbers in rising order, not "
              + Text.quote(Arrays.toString(bounds)));
    }
    return DoubleStream.of(bounds).boxed().toList();
  }

  /**
   * Metrics that differ only in their help or their bounds are one, since no backend can tell them
   * apart.
   */
  List<Object> identity() {
    return List.of(scope, name, type, unit);
  }

  /**
   * Returns the bounds in force. Those for seconds are the semantic conventions', and the general
   * ones are the SDK's.
   */
  public double[] effectiveBounds() {
    if (!bounds.isEmpty()) {
      return bounds.stream().mapToDouble(Double::doubleValue).toArray();
    }
    return switch (unit) {
      case "s" ->
          new double[] {0.005, 0.01, 0.025, 0.05, 0.075, 0.1, 0.25, 0.5, 0.75, 1, 2.5, 5, 7.5, 10};
      case "By" -> DoubleStream.iterate(64, bound -> bound * 4).limit(13).toArray();
      default ->
          new double[] {0, 5, 10, 25, 50, 75, 100, 250, 500, 750, 1000, 2500, 5000, 7500, 10000};
    };
  }

  /**
   * Reads the metric of a value event, or throws IllegalArgumentException if its bounds are wrong.
   */
  public static Descriptor of(EventView value) {
    byte[] b = value.bytes();
    MetricType type = MetricType.ofValue(Cbor.text(b, value.at(Key.DESCRIPTOR, "type"), ""));
    double[] bounds =
        IntStream.of(Cbor.elements(b, value.at(Key.DESCRIPTOR, "bounds")))
            .mapToDouble(bound -> Cbor.number(b, bound, Double.NaN))
            .toArray();
    return new Descriptor(
        value.text(Key.LOGGER),
        value.text(Key.MESSAGE),
        type,
        Cbor.text(b, value.at(Key.DESCRIPTOR, "help"), ""),
        Cbor.text(b, value.at(Key.DESCRIPTOR, "unit"), ""),
        type == MetricType.SUMMARY && bounds.length > 0 ? checkedBounds(bounds) : List.of());
  }

  /** Returns the pairs that each value event repeats, so that it stands alone. */
  public EncodedPairs valueHead() {
    EventWriter out = new EventWriter();
    out.reset(Limits.WRITTEN_EVENT_BYTES - Limits.LABEL_BYTES);
    out.key(Key.MESSAGE).text(name);
    out.key(Key.DESCRIPTOR).beginMap();
    out.text("type").text(type.ofValue);
    out.optionalText("help", help);
    out.optionalText("unit", unit);
    if (!bounds.isEmpty()) {
      out.text("bounds").head(Cbor.ARRAY, bounds.size());
      bounds.forEach(out::floating);
    }
    if (type == MetricType.UP_DOWN_COUNTER) {
      // Its values are changes, so a reader has to know where a restart set it back to zero.
      out.text("start").integer(RUN_START);
    }
    out.end();
    return out.toPairs();
  }

  void writeScope(EventWriter out) {
    if (!scope.isEmpty()) {
      out.key(Key.LOGGER).text(scope);
    }
  }

  String refusal(double value) {
    return "the " + type.ofValue + " " + Text.quote(name) + " does not accept the value " + value;
  }
}
