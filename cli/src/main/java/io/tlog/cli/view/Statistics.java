package io.tlog.cli.view;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Level;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.HdrHistogram.PackedHistogram;
import org.jspecify.annotations.Nullable;

/** Durations by span name, metrics, and the most frequent messages, in bounded memory. */
public final class Statistics {

  private static final int MOST_MESSAGES = 20_000;

  private static final class Name {
    final PackedHistogram nanos = new PackedHistogram(3);
    long longest;
    long count;
    long errors;
    long unfinished;

    String percentile(double percent) {
      return count == unfinished
          ? "-"
          : Text.ofNanos(Math.min(longest, nanos.getValueAtPercentile(percent)));
    }
  }

  private final @Nullable Lookup by;
  private final Groups<Name> names = new Groups<>();
  private final Groups<long[]> levels = new Groups<>();
  private final MetricTable metrics = new MetricTable();
  private final Map<String, Long> messages = new HashMap<>();
  private final Spans spans = new Spans(this::addSpan);
  private boolean approximate;

  /** With a key, each table has a row for each of its values, and logs are counted by level. */
  public Statistics(@Nullable Lookup by) {
    this.by = by;
  }

  private @Nullable String groupOf(List<EventView> events) {
    return by == null ? null : requireNonNullElse(by.textIn(events), "(none)");
  }

  /** Takes a metric's event from before the time range. */
  public void addEarlier(EventView metric) {
    metrics.addEarlier(metric);
  }

  public void add(EventView event) throws IOException {
    spans.add(event);
    if (event.kind() == EventView.METRIC) {
      metrics.add(event, groupOf(List.of(event)));
    }
    if (event.kind() != EventView.LOG) {
      return;
    }
    if (by != null) {
      long[] counts = levels.get(null, String.valueOf(groupOf(List.of(event))), () -> new long[3]);
      counts[0]++;
      counts[1] += event.level() == Level.WARN.number() ? 1 : 0;
      counts[2] += event.level() >= Level.ERROR.number() ? 1 : 0;
      return;
    }
    messages.merge(Table.shorten(Fields.message(event), 200), 1L, Long::sum);
    if (messages.size() > MOST_MESSAGES) {
      // Forgetting the rarer half keeps every message that is frequent.
      approximate = true;
      byCount().skip(MOST_MESSAGES / 2).map(Map.Entry::getKey).toList().forEach(messages::remove);
    }
  }

  private void addSpan(Spans.Paired span) {
    Name name = names.get(groupOf(span.events()), span.name(), Name::new);
    name.count++;
    name.errors += span.failed() ? 1 : 0;
    if (span.unfinished()) {
      name.unfinished++;
    } else {
      name.nanos.recordValue(Math.min(span.nanos(), Long.MAX_VALUE / 4));
      name.longest = Math.max(name.longest, span.nanos());
    }
  }

  private Stream<Map.Entry<String, Long>> byCount() {
    return messages.entrySet().stream()
        .sorted(
            Map.Entry.<String, Long>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()));
  }

  public void print(int top) throws IOException {
    spans.end();
    String heading = by == null ? null : by.name;
    Table durations =
        names.toTable(
            heading,
            "lrrrrrrr",
            List.of("SPAN", "COUNT", "ERRORS", "UNFINISHED", "P50", "P95", "P99", "MAX"),
            name ->
                List.of(
                    name.count,
                    name.errors,
                    name.unfinished,
                    name.percentile(50),
                    name.percentile(95),
                    name.percentile(99),
                    name.percentile(100)));
    Table logs =
        levels.toTable(
            null,
            "lrrr",
            List.of(String.valueOf(heading), "LOGS", "WARNINGS", "ERRORS"),
            counts -> LongStream.of(counts).boxed().toList());
    Table frequent = new Table("rl", approximate ? "AT LEAST" : "COUNT", "MESSAGE");
    byCount().limit(top).forEach(message -> frequent.add(message.getValue(), message.getKey()));
    List<Table> tables =
        Stream.of(durations, metrics.toTable(heading), logs, frequent)
            .filter(table -> !table.isEmpty())
            .toList();
    for (int i = 0; i < tables.size(); i++) {
      if (i > 0) {
        Stdout.line("");
      }
      tables.get(i).print();
    }
    if (tables.isEmpty()) {
      Notices.tell("there is nothing to count");
    }
  }
}
