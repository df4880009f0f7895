package io.tlog.cli.view;

import io.tlog.internal.wire.EventView;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One row for each series of a metric, or for each group if the statistics are grouped. */
final class MetricTable {
  private static final class Row {
    final MetricSamples.Sample first;
    long count;
    double sum;
    double last;
    double min = Double.POSITIVE_INFINITY;
    double max = Double.NEGATIVE_INFINITY;

    Row(MetricSamples.Sample first) {
      this.first = first;
    }
  }

  private final MetricSamples totals = new MetricSamples();
  private final Groups<Row> rows = new Groups<>();

  void add(EventView event, @Nullable String group) {
    MetricSamples.Sample sample = totals.add(event);
    if (sample == null) {
      return;
    }
    String fields = Fields.join(Fields.brief(event));
    String service = Fields.service(event);
    String name =
        group != null
            ? sample.name()
            : sample.name()
                + (fields.isEmpty() ? "" : "{" + fields + "}")
                + (service.isEmpty() ? "" : " [" + service + "]");
    Row row = rows.get(group, name, () -> new Row(sample));
    row.count += sample.count();
    row.sum += sample.sum();
    row.last = sample.sum();
    row.min = sample.min() < row.min ? sample.min() : row.min;
    row.max = sample.max() > row.max ? sample.max() : row.max;
  }

  Table toTable(@Nullable String by) {
    return rows.toTable(
        by,
        "lrrrrrrl",
        List.of("METRIC", "COUNT", "TOTAL", "LAST", "MIN", "MEAN", "MAX", "UNIT"),
        row -> {
          MetricSamples.Kind kind = row.first.kind();
          boolean total = kind == MetricSamples.Kind.TOTAL;
          return List.of(
              total ? "-" : Long.toString(row.count),
              kind == MetricSamples.Kind.GAUGE ? "-" : number(row.sum),
              kind == MetricSamples.Kind.GAUGE ? number(row.last) : "-",
              total ? "-" : number(row.min),
              total ? "-" : number(row.sum / row.count),
              total ? "-" : number(row.max),
              row.first.unit());
        });
  }

  /** A whole number keeps every digit, and any other gets six. */
  private static String number(double value) {
    if (!Double.isFinite(value)) {
      return "-";
    }
    BigDecimal exact = BigDecimal.valueOf(value);
    return (Math.abs(value) >= 1e6
            ? exact.setScale(0, RoundingMode.HALF_EVEN)
            : exact.round(new MathContext(6)))
        .stripTrailingZeros()
        .toPlainString();
  }
}
