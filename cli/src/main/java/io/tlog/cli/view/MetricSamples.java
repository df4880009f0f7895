package io.tlog.cli.view;

import io.tlog.internal.support.RecentMap;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Adds up metric values and points. A cumulative point repeats what came before it, so each
 * source's last one is remembered, and only the growth counts. A new start time means a restart.
 */
public final class MetricSamples {
  private static final int MOST_SOURCES = 20_000;

  /** How a metric's figure comes about. */
  public enum Kind {
    /** A counter or an up-down counter: the total. */
    TOTAL,
    /** The last value. */
    GAUGE,
    /** A summary or a histogram: the values that were observed. */
    DISTRIBUTION
  }

  /** What one event adds. For a gauge the sum is its value. The extremes are NaN if not known. */
  public record Sample(
      Kind kind, String name, String unit, long count, double sum, double min, double max) {}

  private record Last(long start, long count, double sum) {}

  private final Map<List<?>, Last> cumulative = new RecentMap<>(MOST_SOURCES);

  /** Returns null if the event is no metric, or has no number. */
  public @Nullable Sample add(EventView event) {
    if (event.kind() != EventView.METRIC) {
      return null;
    }
    byte[] b = event.bytes();
    Kind kind =
        switch (describe(event, "type")) {
          case "counter", "updown", "sum" -> Kind.TOTAL;
          case "summary", "histogram", "exponential_histogram", "quantiles" -> Kind.DISTRIBUTION;
          default -> Kind.GAUGE;
        };
    boolean many = kind == Kind.DISTRIBUTION && event.has(Key.POINT);
    double sum =
        Cbor.number(
            b, many ? event.at(Key.POINT, "sum") : event.at(Key.VALUE), many ? 0 : Double.NaN);
    long count = many ? Cbor.integer(b, event.at(Key.POINT, "count"), 0) : 1;
    if (Double.isNaN(sum)) {
      return null;
    }
    double min = many ? Cbor.number(b, event.at(Key.POINT, "min"), Double.NaN) : sum;
    double max = many ? Cbor.number(b, event.at(Key.POINT, "max"), Double.NaN) : sum;
    String name = event.text(Key.MESSAGE);
    if (kind != Kind.GAUGE
        && event.has(Key.POINT)
        && !describe(event, "temporality").equals("delta")) {
      Last now = new Last(Cbor.integer(b, event.at(Key.POINT, "start"), 0), count, sum);
      Last last =
          cumulative.put(
              List.of(
                  name,
                  event.text(Key.LOGGER),
                  Fields.labels(event),
                  Fields.brief(event),
                  now.start),
              now);
      boolean wasReset =
          last == null
              || count < last.count
              || (sum < last.sum && Cbor.isTrue(b, event.at(Key.DESCRIPTOR, "monotonic")));
      if (last != null && !wasReset) {
        sum -= last.sum;
        count -= many ? last.count : 0;
      }
    }
    return new Sample(kind, name, describe(event, "unit"), count, sum, min, max);
  }

  private static String describe(EventView event, String member) {
    return Cbor.text(event.bytes(), event.at(Key.DESCRIPTOR, member), "");
  }
}
