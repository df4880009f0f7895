package io.tlog.cli.view;

import io.tlog.cli.keys.MessageTemplate;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Levels;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The most frequent messages. Those of one level that differ only in their values are one row. */
final class MessageTable {
  private static final int MOST_ROWS = 10_000;
  private static final int LONGEST_EXAMPLE = 300;

  private static final class Row {
    final String example;

    /** The example's values, with null for each that another copy did not share. */
    final List<@Nullable String> shared;

    long count;
    long first = Long.MAX_VALUE;
    long last = Long.MIN_VALUE;
    final int level;

    Row(String message, int level) {
      this.level = level;
      example = Table.shorten(message, LONGEST_EXAMPLE);
      shared = new ArrayList<>(MessageTemplate.valuesIn(example));
    }

    void compare(String message) {
      if (!message.equals(example) && Collections.frequency(shared, null) < shared.size()) {
        List<String> values = MessageTemplate.valuesIn(Table.shorten(message, LONGEST_EXAMPLE));
        for (int i = 0; i < shared.size(); i++) {
          if (i >= values.size() || !values.get(i).equals(shared.get(i))) {
            shared.set(i, null);
          }
        }
      }
    }
  }

  private final Map<String, Row> rows = new HashMap<>();
  private boolean approximate;

  void add(EventView log, long time) {
    String message = Fields.message(log);
    Row row =
        rows.computeIfAbsent(
            MessageTemplate.of(message) + "\n" + log.level(),
            unused -> new Row(message, log.level()));
    row.compare(message);
    row.count++;

    if (time != 0) {
      row.first = Math.min(row.first, time);
      row.last = Math.max(row.last, time);
    }
    if (rows.size() > MOST_ROWS) {
      // Forgetting the rarer half keeps every message that is frequent.
      approximate = true;
      byCount().skip(MOST_ROWS / 2).map(Map.Entry::getKey).toList().forEach(rows::remove);
    }
  }

  private Stream<Map.Entry<String, Row>> byCount() {
    return rows.entrySet().stream()
        .sorted(
            Comparator.<Map.Entry<String, Row>>comparingLong(row -> -row.getValue().count)
                .thenComparing(Map.Entry::getKey));
  }

  Table toTable(int top) {
    Table table =
        new Table(
            List.of(
                Column.time("FIRST"),
                Column.time("LAST"),
                Column.text("LEVEL"),
                Column.number(approximate ? "AT LEAST" : "COUNT").withKey("count"),
                Column.text("MESSAGE")));
    for (Row row : byCount().limit(top).map(Map.Entry::getValue).toList()) {
      boolean timed = row.first <= row.last;
      table.add(
          Table.cells(
              timed ? row.first : null,
              timed ? row.last : null,
              Levels.name(row.level),
              row.count,
              MessageTemplate.keeping(row.example, row.shared)));
    }
    return table;
  }
}
