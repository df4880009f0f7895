package io.tlog.cli.view;

import static java.util.Comparator.comparingLong;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import io.tlog.Id;
import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Levels;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Draws one trace as a tree, with a bar for each span and its logs in place. */
public final class Waterfall {
  private static final int BAR = 24;
  private static final int WIDEST_NAME = 44;
  private static final int DEEPEST_INDENT = 12;
  private static final int MOST_LOGS = 10_000;
  private static final int MOST_SPANS = 20_000;

  /** A span, or with an id of 0 a log. */
  private record Row(
      long id,
      long parent,
      long start,
      long end,
      String title,
      String colour,
      String details,
      Map<String, @Nullable Object> json) {}

  private record Placed(Row row, int depth) {
    String label() {
      return "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + row.title;
    }
  }

  private final List<Row> rows = new ArrayList<>();
  private final Spans spans = new Spans(this::addSpan);
  private long logs;
  private long spanCount;

  public void add(EventView event) throws IOException {
    spans.add(event);
    if (event.kind() == EventView.LOG) {
      addLog(
          event.high(Key.SPAN),
          new Fields.Line(
              MappedSpan.timeOfLog(event, 0),
              event.level(),
              Fields.message(event),
              Fields.brief(event)),
          Json.fieldsOf(List.of(event)));
    }
  }

  private void addLog(long span, Fields.Line log, Object typedFields) {
    if (logs++ < MOST_LOGS) {
      Map<String, String> fields = new LinkedHashMap<>(log.fields());
      boolean held = fields.remove(EventView.HELD) != null;
      rows.add(
          new Row(
              0,
              span,
              log.time(),
              log.time(),
              "· " + Levels.name(log.level()) + (held ? " (held)" : ""),
              log.level() > 1 ? "31" : log.level() == 1 ? "33" : "2",
              Text.oneLine(log.message()) + "  " + Fields.join(fields),
              Json.object(
                  "time",
                  Instant.ofEpochSecond(0, log.time()),
                  "span_id",
                  hex(span),
                  "level",
                  Levels.name(log.level()),
                  "message",
                  log.message(),
                  "fields",
                  typedFields)));
    }
  }

  private static @Nullable String hex(long id) {
    return id == 0 ? null : HexFormat.of().toHexDigits(id);
  }

  private void addSpan(Spans.Paired span) {
    if (spanCount++ >= MOST_SPANS) {
      return;
    }
    Map<String, String> fields = new LinkedHashMap<>();
    span.events().forEach(event -> fields.putAll(Fields.brief(event)));
    String state =
        span.failed()
            ? Stdout.paint("1;31", "FAILED") + " "
            : span.unfinished() ? Stdout.paint("1;33", "UNFINISHED") + " " : "";
    rows.add(
        new Row(
            span.id(),
            span.parent(),
            span.start(),
            span.start() + span.nanos(),
            Text.oneLine(
                span.name() + (span.service().isEmpty() ? "" : " [" + span.service() + "]")),
            span.failed() ? "31" : span.unfinished() ? "33" : "36",
            state + Fields.join(fields),
            Json.object(
                "span_id",
                hex(span.id()),
                "parent_span_id",
                hex(span.parent()),
                "name",
                span.name(),
                "service",
                span.service(),
                "start",
                Instant.ofEpochSecond(0, span.start()),
                "duration_ns",
                span.nanos(),
                "state",
                span.state(),
                "fields",
                Json.fieldsOf(span.events()))));
    EventView last = span.events().get(span.events().size() - 1);
    int[] recorded = Cbor.elements(last.bytes(), last.at(Key.EVENTS));
    List<Fields.Line> lines = Fields.recorded(last, false);
    for (int i = 0; i < recorded.length; i++) {
      int attributes = Cbor.member(last.bytes(), recorded[i], "attributes");
      addLog(
          span.id(),
          lines.get(i),
          attributes == Cbor.ABSENT ? Map.of() : Json.valueAt(last.bytes(), attributes));
    }
  }

  /** The spans and the logs are each in the order of the tree. */
  public void printJson(Id trace) throws IOException {
    spans.end();
    List<Row> tree = tree().stream().map(Placed::row).toList();
    Json.print(
        Json.object(
            "trace_id",
            trace,
            "spans",
            tree.stream().filter(row -> row.id != 0).map(Row::json).toList(),
            "logs",
            tree.stream().filter(row -> row.id == 0).map(Row::json).toList()));
    tellWhatIsLeftOut();
  }

  public void print(Id trace) throws IOException {
    spans.end();
    long start = rows.stream().mapToLong(Row::start).filter(time -> time != 0).min().orElse(0);
    long length = Math.max(1, rows.stream().mapToLong(Row::end).max().orElse(0) - start);
    List<Placed> tree = tree();
    int width =
        Math.min(
            WIDEST_NAME, tree.stream().mapToInt(placed -> placed.label().length()).max().orElse(0));
    Stdout.line(Stdout.paint("1", "trace " + trace) + "  " + Text.ofNanos(length));
    for (Placed placed : tree) {
      Row row = placed.row;
      int from = (int) Math.max(0, Math.min(BAR - 1, (double) (row.start - start) * BAR / length));
      int cells =
          (int)
              Math.max(
                  1,
                  Math.min(BAR - from, Math.round((double) (row.end - row.start) * BAR / length)));
      String bar =
          " ".repeat(from)
              + Stdout.paint(row.colour, row.id == 0 ? "·" : "█".repeat(cells))
              + " ".repeat(BAR - from - cells);
      String label =
          String.format(
              Locale.ROOT,
              "%-" + Math.max(1, width) + "s",
              Table.shorten(placed.label(), WIDEST_NAME));
      Stdout.line(
          String.format(
              Locale.ROOT,
              "%s %7s │%s│ %s",
              row.id == 0 ? Stdout.paint(row.colour, label) : label,
              row.id == 0 ? "" : Text.ofNanos(row.end - row.start),
              bar,
              Table.shorten(row.details, 300)));
    }
    tellWhatIsLeftOut();
  }

  private void tellWhatIsLeftOut() {
    if (spanCount > MOST_SPANS) {
      Notices.tell(
          (spanCount - MOST_SPANS) + " more spans are not drawn; cat --trace has them all");
    }
    if (logs > MOST_LOGS) {
      Notices.tell((logs - MOST_LOGS) + " more logs are not drawn; cat --trace has them all");
    }
  }

  /** Depth first. A row whose parent is missing, or is its own descendant, stands at the top. */
  private List<Placed> tree() {
    rows.sort(comparingLong(Row::start));
    Set<Long> ids = rows.stream().map(Row::id).filter(id -> id != 0).collect(toSet());
    Map<Long, List<Row>> children = rows.stream().collect(groupingBy(Row::parent));
    Set<Row> drawn = Collections.newSetFromMap(new IdentityHashMap<>());
    List<Placed> tree = new ArrayList<>();
    for (Row top :
        Stream.concat(rows.stream().filter(row -> !ids.contains(row.parent)), rows.stream())
            .toList()) {
      Deque<Placed> waiting = new ArrayDeque<>(List.of(new Placed(top, 0)));
      while (!waiting.isEmpty()) {
        Placed next = waiting.pop();
        if (drawn.add(next.row)) {
          tree.add(next);
          List<Row> below =
              next.row.id == 0 ? List.of() : children.getOrDefault(next.row.id, List.of());
          for (int i = below.size() - 1; i >= 0; i--) {
            waiting.push(new Placed(below.get(i), next.depth + 1));
          }
        }
      }
    }
    return tree;
  }
}
