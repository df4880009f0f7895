package io.tlog.cli.view;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import io.tlog.cli.view.MetricSamples.Kind;
import io.tlog.cli.view.MetricSamples.Sample;
import io.tlog.cli.view.MetricSamples.Series;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One row for each series of a metric. If the statistics are grouped, a group's counters and
 * distributions are added up, and its levels stay apart.
 */
final class MetricTable {
  /** These say the least to a reader, so they are tried last. */
  private static final List<String> PER_PROCESS = List.of("_pid", "_runid");

  private record Key(String group, Series series) {}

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
  private boolean full;

  /** Takes an event from before the time range, against which later ones are measured. */
  void addEarlier(EventView event) {
    var unused = samples.add(event);
  }

  void add(EventView event, @Nullable String group) {
    Sample sample = samples.add(event);
    if (sample == null) {
      return;
    }
    Series own = sample.series();
    boolean merged = group != null && own.kind() != Kind.LEVEL;
    Key key =
        new Key(
            requireNonNullElse(group, ""),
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

  Table toTable(@Nullable String by) {
    rows.values().stream()
        .collect(groupingBy(row -> List.of(row.key.group, row.name, row.key.series.unit())))
        .values()
        .stream()
        .filter(alike -> alike.size() > 1)
        .forEach(MetricTable::tellApart);
    boolean instances = rows.values().stream().anyMatch(row -> !row.instance.isEmpty());
    List<String> headings = new ArrayList<>(Stream.ofNullable(by).toList());
    headings.addAll(instances ? List.of("METRIC", "INSTANCE") : List.of("METRIC"));
    String alignment = "l".repeat(headings.size()) + "r".repeat(MetricFigures.HEADINGS.size());
    headings.addAll(MetricFigures.HEADINGS);
    headings.add("UNIT");
    Table table = new Table(alignment + "l", headings.toArray());
    for (Row row :
        rows.values().stream()
            .sorted(comparing((Row each) -> each.key.group).thenComparing(each -> each.name))
            .toList()) {
      List<String> cells = new ArrayList<>(by == null ? List.of() : List.of(row.key.group));
      cells.add(row.name);
      if (instances) {
        cells.add(row.instance.isEmpty() ? "-" : Fields.join(row.instance));
      }
      cells.addAll(row.figures.cells());
      cells.add(row.key.series.unit());
      table.add(cells.toArray());
    }
    return table;
  }
}
