package io.tlog.cli.view;

import static java.util.Comparator.comparing;
import static java.util.stream.Collectors.groupingBy;

import io.tlog.cli.view.MetricSamples.Kind;
import io.tlog.cli.view.MetricSamples.Sample;
import io.tlog.cli.view.MetricSamples.Series;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One row for each series of a metric. If the statistics are grouped, a group's counters and
 * distributions are added up, and its levels stay apart.
 */
final class MetricTable {
  /** These say the least to a reader, so they are tried last. */
  private static final List<String> PER_PROCESS = List.of("_pid", "_runid");

  private record Key(Grouping.Group group, Series series) {}

  private static final class Row {
    final Key key;
    final String name;
    final MetricFigures figures;

    /** The labels that tell it from the rows of the same name. */
    final Map<String, String> instance = new LinkedHashMap<>();

    Row(Key key, String name) {
      this.key = key;
      this.name = name;
      figures = new MetricFigures(key.series.kind());
    }
  }

  private final MetricSamples samples = new MetricSamples();
  private final Map<Key, Row> rows = new LinkedHashMap<>();
  private final Grouping grouping;
  private boolean full;

  MetricTable(Grouping grouping) {
    this.grouping = grouping;
  }

  /** Takes an event from before the time range, against which later ones are measured. */
  void addEarlier(EventView event) {
    var unused = samples.add(event);
  }

  void add(EventView event) {
    Sample sample = samples.add(event);
    if (sample == null) {
      return;
    }
    Series own = sample.series();
    boolean merged = !grouping.keys.isEmpty() && own.kind() != Kind.LEVEL;
    Key key =
        new Key(
            grouping.of(List.of(event), event.time()),
            merged ? new Series(own.kind(), own.name(), own.unit(), Map.of(), Map.of()) : own);
    if (rows.size() < MetricSamples.MOST_SERIES || rows.containsKey(key)) {
      rows.computeIfAbsent(key, unused -> new Row(key, merged ? own.name() : nameOf(own, event)))
          .figures
          .add(sample, event.time());
    } else if (!full) {
      full = true;
      Notices.tell("only the first " + rows.size() + " series of metrics are shown");
    }
  }

  private static String nameOf(Series series, EventView event) {
    String fields = Fields.join(Fields.brief(event));
    String service = Fields.service(event);
    return series.name()
        + (fields.isEmpty() ? "" : "{" + fields + "}")
        + (service.isEmpty() ? "" : " [" + service + "]");
  }

  /** A resource has dozens of labels, so each is named only if it sets more of the rows apart. */
  private static void tellApart(List<Row> alike) {
    alike.forEach(row -> row.instance.clear());
    long apart = 1;
    for (String label :
        alike.stream()
            .flatMap(row -> row.key.series.labels().keySet().stream())
            .distinct()
            .sorted(comparing((String key) -> PER_PROCESS.indexOf(key)).thenComparing(key -> key))
            .toList()) {
      alike.forEach(
          row -> row.instance.compute(label, (key, old) -> row.key.series.labels().get(key)));
      long now = alike.stream().map(row -> row.instance).distinct().count();
      if (now == apart) {
        alike.forEach(row -> row.instance.remove(label));
      }
      apart = now;
    }
  }

  Table toTable() {
    rows.values().stream()
        .collect(
            groupingBy(row -> List.of(row.key.group.values(), row.name, row.key.series.unit())))
        .values()
        .stream()
        .filter(alike -> alike.size() > 1)
        .forEach(MetricTable::tellApart);
    boolean instances = rows.values().stream().anyMatch(row -> !row.instance.isEmpty());
    List<Column> columns =
        grouping.columns(
            instances
                ? List.of(Column.text("METRIC"), Column.text("INSTANCE"))
                : List.of(Column.text("METRIC")));
    MetricFigures.HEADINGS.forEach(heading -> columns.add(Column.figure(heading)));
    columns.add(Column.text("UNIT"));
    Table table = new Table(columns);
    Comparator<Row> order =
        comparing(
            row ->
                String.join("\0", row.key.group.values())
                    + "\0"
                    + row.name
                    + "\0"
                    + (grouping.hasPeriods() ? row.instance : ""));
    for (Row row :
        rows.values().stream()
            .sorted(order.thenComparingLong(each -> each.key.group.period()))
            .toList()) {
      List<@Nullable Object> cells =
          grouping.cells(
              row.key.group,
              instances
                  ? Table.cells(row.name, row.instance.isEmpty() ? null : Fields.join(row.instance))
                  : List.of(row.name));
      cells.addAll(row.figures.cells());
      cells.add(row.key.series.unit());
      table.add(cells);
    }
    return table;
  }
}
