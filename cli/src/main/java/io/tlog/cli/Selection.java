package io.tlog.cli;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import io.tlog.cli.view.Fields;
import io.tlog.cli.view.Spans;
import io.tlog.internal.access.EncodedValues;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAccessor;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose events. */
final class Selection {
  @Option(
      names = "--level",
      paramLabel = "LEVEL",
      description = "Leaves out logs below this level.")
  String level = "trace";

  @Option(names = "--only", paramLabel = "KINDS", description = "Some of logs,spans,metrics.")
  String only = "logs,spans,metrics";

  @Option(
      names = "--since",
      paramLabel = "TIME",
      description =
          "From this time on: 2026-01-31, 2026-01-31T12:00:00Z, or 15m for that long ago.")
  @Nullable String since;

  @Option(names = "--until", paramLabel = "TIME", description = "Before this time.")
  @Nullable String until;

  @Option(
      names = "--trace",
      paramLabel = "ID",
      description = "One trace; the start of its id is enough.")
  @Nullable String trace;

  @Option(
      names = "--where",
      paramLabel = "KEY=VALUE",
      description = "A field, a label or _m has this value; != for the opposite. All must hold.")
  List<String> where = new ArrayList<>();

  Predicate<EventView> toPredicate() {
    int lowest = EncodedValues.parseLevel(level);
    String kinds =
        Text.split(only, ',').stream()
            .map(
                kind ->
                    Text.oneOf(kind, "logs", "spans", "metrics").substring(0, 1).replace("s", "sf"))
            .collect(joining());
    Predicate<EventView> test =
        event ->
            kinds.indexOf(event.kind()) >= 0
                && (event.kind() != EventView.LOG || event.level() >= lowest);
    if (since != null || until != null) {
      long from = since == null ? Long.MIN_VALUE : time(since);
      long to = until == null ? Long.MAX_VALUE : time(until);
      test =
          test.and(
              event ->
                  (event.has(Key.TIME) || event.has(Key.OBSERVED))
                      && MappedSpan.timeOfLog(event, 0) >= from
                      && MappedSpan.timeOfLog(event, 0) < to);
    }
    if (trace != null) {
      test = test.and(inTrace(trace));
    }
    for (String condition : where) {
      test = test.and(condition(condition));
    }
    return test;
  }

  static Predicate<EventView> inTrace(String id) {
    String prefix = Text.keyword(id).replace("-", "");
    if (!prefix.matches("[0-9a-f]{1,32}")) {
      throw new IllegalArgumentException(
          Text.quote(id) + " is not a trace id, which is up to 32 hex digits");
    }
    return event ->
        event.has(event.traceKey()) && Spans.traceOf(event).toString().startsWith(prefix);
  }

  private static long time(String text) {
    try {
      String iso = text.strip().replace(' ', 'T');
      if (!iso.contains("-")) {
        return EventClock.SYSTEM.now() - Text.duration(text).toNanos();
      }
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(
              iso.contains("T") ? iso : iso + "T00:00", ZonedDateTime::from, LocalDateTime::from);
      Instant instant =
          Instant.from(
              time instanceof LocalDateTime local ? local.atZone(ZoneId.systemDefault()) : time);
      return SECONDS.toNanos(instant.getEpochSecond()) + instant.getNano();
    } catch (DateTimeException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not a time such as 2026-01-31, 2026-01-31T12:00:00Z or 15m", e);
    }
  }

  private static Predicate<EventView> condition(String text) {
    Matcher parts = Pattern.compile("(?s)(.+?)(!?=)(.*)").matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException("--where " + Text.quote(text) + " is not key=value");
    }
    String name = parts.group(1);
    String wanted = parts.group(3);
    Key builtIn = Key.ALL.stream().filter(key -> key.text.equals(name)).findAny().orElse(null);
    Predicate<EventView> equal = event -> Fields.spellings(event, name, builtIn).contains(wanted);
    return parts.group(2).equals("=") ? equal : equal.negate();
  }
}
