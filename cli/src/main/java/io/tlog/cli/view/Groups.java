package io.tlog.cli.view;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a table by group, name and period. Past a limit, the rest are counted together. */
final class Groups<R> {
  private static final int MOST_SERIES = 2000;
  private static final int MOST_PERIODS = 20_000;
  private static final int BAR = 12;

  /** Rows that differ only in their period. */
  private record Series(List<String> values, String name) {}

  /** A bar for each period. The longest one of a series fills its column. */
  record Bar<R>(String heading, ToLongFunction<R> length) {}

  private final Grouping grouping;
  private final Map<Series, NavigableMap<Long, R>> rows = new HashMap<>();
  private int rowCount;

  Groups(Grouping grouping) {
    this.grouping = grouping;
  }

  R get(Grouping.Group group, String name, Supplier<R> newRow) {
    Series series = new Series(group.values(), Grouping.bounded(name));
    if (rows.size() >= MOST_SERIES && !rows.containsKey(series)) {
      series = new Series(Collections.nCopies(grouping.keys.size(), "(others)"), "(other names)");
    }
    return rows.computeIfAbsent(series, unused -> new TreeMap<>())
        .computeIfAbsent(
            group.period(),
            unused -> {
              if (++rowCount > MOST_PERIODS) {
                throw new IllegalArgumentException(
                    "--every would give more than "
                        + MOST_PERIODS
                        + " rows; give a longer period, or select less");
              }
              return newRow.get();
            });
  }

  /**
   * Gives each series the periods in which nothing happened, if that does not make too many rows.
   */
  void fillGaps(Supplier<R> emptyRow) {
    LongSummaryStatistics known =
        rows.values().stream()
            .flatMap(series -> series.keySet().stream())
            .mapToLong(Long::longValue)
            .filter(period -> period != Grouping.NO_PERIOD)
            .summaryStatistics();
    List<Long> periods = new ArrayList<>();
    for (long period = known.getMin();
        period <= known.getMax();
        period = grouping.periodAfter(period)) {
      periods.add(period);
      if ((long) periods.size() * rows.size() > MOST_PERIODS) {
        return;
      }
    }
    rows.values()
        .forEach(
            series ->
                periods.forEach(
                    period -> series.computeIfAbsent(period, unused -> emptyRow.get())));
  }

  /** Without a heading for the names, they have no column. */
  Table toTable(
      @Nullable Column names, List<Column> figures, Function<R, List<?>> cells, List<Bar<R>> bars) {
    List<Column> columns = grouping.columns(Stream.ofNullable(names).toList());
    columns.addAll(figures);
    List<Bar<R>> drawn = grouping.hasPeriods() ? bars : List.of();
    drawn.forEach(bar -> columns.add(Column.bar(bar.heading)));
    Table table = new Table(columns);
    Comparator<Series> order =
        comparing(series -> String.join("\0", series.values) + "\0" + series.name);
    for (Series series : rows.keySet().stream().sorted(order).toList()) {
      NavigableMap<Long, R> periods = requireNonNull(rows.get(series));
      long[] longest =
          drawn.stream()
              .mapToLong(bar -> periods.values().stream().mapToLong(bar.length).max().orElse(0))
              .toArray();
      periods.forEach(
          (period, row) -> {
            List<@Nullable Object> line =
                grouping.cells(
                    new Grouping.Group(series.values, period),
                    names == null ? List.of() : List.of(series.name));
            line.addAll(cells.apply(row));
            for (int i = 0; i < longest.length; i++) {
              double share =
                  (double) drawn.get(i).length.applyAsLong(row) / Math.max(1, longest[i]);
              line.add("█".repeat((int) Math.ceil(BAR * share)));
            }
            table.add(line);
          });
    }
    return table;
  }
}
