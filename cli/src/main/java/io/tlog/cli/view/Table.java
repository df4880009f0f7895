package io.tlog.cli.view;

import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Text;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Prints rows in aligned columns. Users' text is escaped. */
final class Table {
  private static final int WIDEST = 100;
  private final String alignment;
  private final List<List<String>> rows = new ArrayList<>();

  /** The alignment has an l or an r for each column. */
  Table(String alignment, Object... headings) {
    this.alignment = alignment;
    add(headings);
  }

  void add(Object... cells) {
    rows.add(Stream.of(cells).map(cell -> shorten(Text.oneLine(cell.toString()), WIDEST)).toList());
  }

  boolean isEmpty() {
    return rows.size() == 1;
  }

  void print() throws IOException {
    int[] widths =
        IntStream.range(0, alignment.length())
            .map(column -> rows.stream().mapToInt(row -> row.get(column).length()).max().orElse(0))
            .toArray();
    for (int i = 0; i < rows.size(); i++) {
      StringJoiner line = new StringJoiner("  ");
      for (int column = 0; column < widths.length; column++) {
        String cell = rows.get(i).get(column);
        String padding = " ".repeat(widths[column] - cell.length());
        line.add(alignment.charAt(column) == 'l' ? cell + padding : padding + cell);
      }
      Stdout.line(i == 0 ? Stdout.paint("1", line.toString().stripTrailing()) : line.toString());
    }
  }

  static String shorten(String text, int most) {
    return text.codePointCount(0, text.length()) <= most
        ? text
        : text.substring(0, text.offsetByCodePoints(0, most - 1)) + "…";
  }
}
