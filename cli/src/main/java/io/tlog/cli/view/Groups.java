package io.tlog.cli.view;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The rows of a table by group and name. Past a limit, the rest are counted together. */
final class Groups<R> {
  private static final int MOST_ROWS = 2000;
  private static final int LONGEST = 200;

  private record Name(String group, String name) {}

  private static final Name OTHERS = new Name("(others)", "(other names)");

  private final Map<Name, R> rows = new HashMap<>();

  R get(@Nullable String group, String name, Supplier<R> newRow) {
    Name key =
        new Name(
            Table.shorten(requireNonNullElse(group, ""), LONGEST), Table.shorten(name, LONGEST));
    return rows.computeIfAbsent(
        rows.size() < MOST_ROWS || rows.containsKey(key) ? key : OTHERS, unused -> newRow.get());
  }

  /**
   * The first heading is that of the names. The column of the groups is there if they have a
   * heading.
   */
  Table toTable(
      @Nullable String by, String alignment, List<String> headings, Function<R, List<?>> cells) {
    Table table =
        new Table(
            (by == null ? "" : "l") + alignment,
            Stream.concat(Stream.ofNullable(by), headings.stream()).toArray());
    rows.entrySet().stream()
        .sorted(Map.Entry.comparingByKey(comparing(Name::group).thenComparing(Name::name)))
        .forEach(
            row ->
                table.add(
                    Stream.concat(
                            Stream.of(row.getKey().group, row.getKey().name)
                                .skip(by == null ? 1 : 0),
                            cells.apply(row.getValue()).stream())
                        .toArray()));
    return table;
  }
}
