package io.tlog.cli.view;

import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Rows that print in aligned columns, or as JSON. Users' text is escaped. A cell may be null. */
public final class Table {
  private static final int WIDEST = 100;

  private final List<Column> columns;
  private final List<List<?>> rows = new ArrayList<>();

  Table(List<Column> columns) {
    this.columns = columns;
  }

  void add(List<?> cells) {
    rows.add(cells);
  }

  static List<@Nullable Object> cells(@Nullable Object... cells) {
    return new ArrayList<>(Arrays.asList(cells));
  }

  boolean isEmpty() {
    return rows.isEmpty();
  }

  void print() throws IOException {
    List<List<String>> lines = new ArrayList<>();
    lines.add(line(i -> columns.get(i).heading()));
    rows.forEach(row -> lines.add(line(i -> columns.get(i).forPeople(row.get(i)))));
    int[] widths =
        IntStream.range(0, columns.size())
            .map(
                column ->
                    lines.stream().mapToInt(line -> line.get(column).length()).max().orElse(0))
            .toArray();
    for (int i = 0; i < lines.size(); i++) {
      StringJoiner line = new StringJoiner("  ");
      for (int column = 0; column < widths.length; column++) {
        String cell = lines.get(i).get(column);
        String padding = " ".repeat(widths[column] - cell.length());
        line.add(columns.get(column).isRightAligned() ? padding + cell : cell + padding);
      }
      Stdout.line(i == 0 ? Stdout.paint("1", line.toString().stripTrailing()) : line.toString());
    }
  }

  private List<String> line(IntFunction<String> cell) {
    return IntStream.range(0, columns.size())
        .mapToObj(i -> shorten(Text.oneLine(cell.apply(i)), WIDEST))
        .toList();
  }

  List<?> toJson() {
    return rows.stream().map(this::toJson).toList();
  }

  private Map<String, @Nullable Object> toJson(List<?> row) {
    Map<String, @Nullable Object> members = Json.object();
    Map<String, Map<String, @Nullable Object>> inner = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      List<String> path = columns.get(i).path();
      Object cell = columns.get(i).forScripts(row.get(i));
      if (path.size() == 1) {
        members.put(path.get(0), cell);
      } else if (path.size() == 2) {
        inner
            .computeIfAbsent(path.get(0), unused -> Json.object())
            .put(path.get(1), Grouping.NO_VALUE.equals(cell) ? null : cell);
        members.put(path.get(0), inner.get(path.get(0)));
      }
    }
    return members;
  }

  public static String localTime(long nanos) {
    return DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT)
        .format(Instant.ofEpochSecond(0, nanos).atZone(ZoneId.systemDefault()));
  }

  public static String shorten(String text, int most) {
    return text.codePointCount(0, text.length()) <= most
        ? text
        : text.substring(0, text.offsetByCodePoints(0, most - 1)) + "…";
  }
}
