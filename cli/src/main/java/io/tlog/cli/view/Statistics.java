package io.tlog.cli.view;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Level;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** Durations by span name, metrics, and the most frequent messages, in bounded memory. */
public final class Statistics {
  private static final class SpanRow {
    final PackedHistogram nanos = new PackedHistogram(3);
    long longest;
    long count;
    long errors;
    long unfinished;

    @Nullable Long percentile(double percent) {
      return count == unfinished ? null : Math.min(longest, nanos.getValueAtPercentile(percent));
    }
  }

  private static final class LogRow {
    long count;
    long warnings;
    long errors;
  }

  private final Grouping grouping;
  private final Groups<SpanRow> names;
  private final Groups<LogRow> levels;
  private final MetricTable metrics;
  private final MessageTable messages = new MessageTable();
  private final Spans spans = new Spans(this::addSpan);

  /** If the grouping splits the rows, logs are counted by level too. */
  public Statistics(Grouping grouping) {
    this.grouping = grouping;
    names = new Groups<>(grouping);
    levels = new Groups<>(grouping);
    metrics = new MetricTable(grouping);
  }

  /** Takes a metric's event from before the time range. */
  public void addEarlier(EventView metric) {
    metrics.addEarlier(metric);
  }

  public void add(EventView event) throws IOException {
    spans.add(event);
    if (event.kind() == EventView.METRIC) {
      metrics.add(event);
    } else if (event.kind() == EventView.LOG) {
      addLog(event, MappedSpan.timeOfLog(event, 0));
    }
  }

  private void addLog(EventView log, long time) {
    if (grouping.splits()) {
      LogRow row = levels.get(grouping.of(List.of(log), time), "", LogRow::new);
      row.count++;
      row.warnings += log.level() == Level.WARN.number() ? 1 : 0;
      row.errors += log.level() >= Level.ERROR.number() ? 1 : 0;
    }
    if (grouping.keys.isEmpty()) {
      messages.add(log, time);
    }
  }

  private void addSpan(Spans.Paired span) {
    SpanRow row = names.get(grouping.of(span.events(), span.start()), span.name(), SpanRow::new);
    row.count++;
    row.errors += span.failed() ? 1 : 0;
    if (span.unfinished()) {
      row.unfinished++;
    } else {
      row.nanos.recordValue(Math.min(span.nanos(), Long.MAX_VALUE / 4));
      row.longest = Math.max(row.longest, span.nanos());
    }
  }

  private Table spanTable() {
    SpanRow empty = new SpanRow();
    names.fillGaps(() -> empty);
    return names.toTable(
        Column.text("SPAN"),
        List.of(
            Column.number("COUNT"),
            Column.number("ERRORS"),
            Column.number("UNFINISHED"),
            Column.duration("P50"),
            Column.duration("P95"),
            Column.duration("P99"),
            Column.duration("MAX")),
        row ->
            Table.cells(
                row.count,
                row.errors,
                row.unfinished,
                row.percentile(50),
                row.percentile(95),
                row.percentile(99),
                row.percentile(100)),
        List.of(
            new Groups.Bar<>("COUNT", row -> row.count),
            new Groups.Bar<>("ERRORS", row -> row.errors),
            new Groups.Bar<>("P95", row -> requireNonNullElse(row.percentile(95), 0L))));
  }

  private Table logTable() {
    levels.fillGaps(LogRow::new);
    return levels.toTable(
        null,
        List.of(Column.number("LOGS"), Column.number("WARNINGS"), Column.number("ERRORS")),
        row -> List.of(row.count, row.warnings, row.errors),
        List.of(
            new Groups.Bar<>("LOGS", row -> row.count),
            new Groups.Bar<>("ERRORS", row -> row.errors)));
  }

  public void print(int top, boolean json) throws IOException {
    spans.end();
    Map<String, Table> tables = new LinkedHashMap<>();
    tables.put("spans", spanTable());
    tables.put("metrics", metrics.toTable());
    tables.put("logs", logTable());
    tables.put("messages", messages.toTable(top));
    List<Table> filled = tables.values().stream().filter(table -> !table.isEmpty()).toList();
    if (json) {
      Map<String, @Nullable Object> answer = Json.object();
      tables.forEach((key, table) -> answer.put(key, table.toJson()));
      Json.print(answer);
    }
    for (int i = 0; !json && i < filled.size(); i++) {
      if (i > 0) {
        Stdout.line("");
      }
      filled.get(i).print();
    }
    if (filled.isEmpty()) {
      Notices.tell("there is nothing to count");
    }
  }
}
