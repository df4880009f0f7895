package io.tlog.cli.view;

import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.HdrHistogram.PackedHistogram;

/** Durations by span name, and the most frequent messages, in bounded memory. */
public final class Statistics {
  private static final int MOST_NAMES = 2000;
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

  private final Map<String, Name> names = new TreeMap<>();
  private final Map<String, Long> messages = new HashMap<>();
  private final Spans spans = new Spans(this::addSpan);
  private boolean approximate;

  public void add(EventView event) throws IOException {
    spans.add(event);
    if (event.kind() != EventView.LOG) {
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
    String text = Table.shorten(span.name(), 200);
    Name name =
        names.computeIfAbsent(
            names.size() < MOST_NAMES || names.containsKey(text) ? text : "(other names)",
            unused -> new Name());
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
    Table durations =
        new Table("lrrrrrrr", "SPAN", "COUNT", "ERRORS", "UNFINISHED", "P50", "P95", "P99", "MAX");
    names.forEach(
        (text, name) ->
            durations.add(
                text,
                name.count,
                name.errors,
                name.unfinished,
                name.percentile(50),
                name.percentile(95),
                name.percentile(99),
                name.percentile(100)));
    durations.print();
    Stdout.line("");
    Table frequent = new Table("rl", approximate ? "AT LEAST" : "COUNT", "MESSAGE");
    byCount().limit(top).forEach(message -> frequent.add(message.getValue(), message.getKey()));
    frequent.print();
  }
}
