package io.tlog.cli.select;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import io.tlog.Level;
import io.tlog.cli.input.EventSource;
import io.tlog.cli.input.Inputs;
import io.tlog.cli.keys.Lookup;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.view.Spans;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Levels;
import io.tlog.otel.internal.mapping.LevelNames;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose events. All of them have to hold. */
public final class Selection {
  /** How much may queue up behind an undecided start, where no reader is kept waiting by it. */
  private static final int ORDERED_BYTES = 4 << 20;

  @Option(
      names = "--where",
      paramLabel = "CONDITION",
      description =
          "A key, one of = != > >= < <= ~ (a regular expression) and a value, as in 'status>=500'; or a key alone, for events that have it. Numbers, durations, levels and times compare as such. err.type reaches into a map. level, message, logger, thread, time and duration are built in.")
  List<String> where = new ArrayList<>();

  @Option(
      names = "--grep",
      paramLabel = "TEXT",
      description = "The text is in the message or in any value, in any case.")
  List<String> grep = new ArrayList<>();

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
          "From this time on: 12:00, 2026-01-31, 2026-01-31T12:00:00Z, or 15m for that long ago.")
  @Nullable String since;

  @Option(names = "--until", paramLabel = "TIME", description = "Before this time.")
  @Nullable String until;

  @Option(
      names = "--trace",
      paramLabel = "ID",
      description = "One trace; the start of its id is enough.")
  @Nullable String trace;

  @Option(names = "--failed", description = "Whole traces in which a span failed, with their logs.")
  boolean failed;

  @Option(
      names = "--slower",
      paramLabel = "DURATION",
      description = "Whole traces that took longer than this, with their logs.")
  @Nullable String slower;

  @Option(
      names = "--having",
      paramLabel = "CONDITION",
      description = "Whole traces in which some event meets this condition of --where.")
  List<String> having = new ArrayList<>();

  @Option(
      names = "--fields",
      paramLabel = "KEYS",
      description = "Only these comma-separated columns; for why, the only fields to compare.")
  @Nullable String fields;

  /**
   * Reads the inputs to their end. It leaves only the wanted traces, if any option asks for traces.
   */
  public EventSource read(Inputs inputs) throws IOException {
    TraceJudge judge = judge();
    if (judge == null) {
      return inputs.merged();
    }
    EventSource again = inputs.readTwice(judge::add);
    judge.end();
    return new EventSource() {
      @Override
      public @Nullable EventView next() throws IOException {
        EventView event = again.next();
        while (event != null && !(event.has(Key.TRACE) && judge.isWanted(Spans.traceOf(event)))) {
          event = again.next();
        }
        return event;
      }

      @Override
      public void close() throws IOException {
        again.close();
      }
    };
  }

  private @Nullable TraceJudge judge() {
    return failed || slower != null || !having.isEmpty()
        ? new TraceJudge(
            failed, slowerNanos(), having.stream().<Condition>map(Having::new).toList())
        : null;
  }

  /** Returns the time from which events are selected. */
  public long sinceNanos() {
    return since == null ? Long.MIN_VALUE : Timestamps.ofArgument(since);
  }

  /** Returns -1 if any duration will do. */
  long slowerNanos() {
    return slower == null ? -1 : Text.duration(slower).toNanos();
  }

  /** Returns the conditions on one event's content. */
  List<Condition> conditions() {
    List<Condition> conditions = new ArrayList<>();
    where.forEach(text -> conditions.add(new Where(text)));
    grep.forEach(text -> conditions.add(new Grep(text)));
    if (trace != null) {
      conditions.add(Condition.thatSomeEventMeets(inTrace(trace), "no trace starts with " + trace));
    }
    return conditions;
  }

  /**
   * Returns the filter for events from {@link #read}. Order is kept unless a pipe would be held up.
   */
  public EventConsumer filter(Inputs inputs, EventConsumer next) {
    return spans(inputs.areFiles() ? ORDERED_BYTES : 0, next);
  }

  /**
   * Returns the filter for events that are followed or received. It passes each on as soon as it
   * can.
   */
  public EventConsumer liveFilter(EventConsumer next) {
    TraceJudge judge = judge();
    return judge == null ? spans(0, next) : new TraceWindow(judge, spans(0, next));
  }

  private EventConsumer spans(int mostQueuedBytes, EventConsumer next) {
    List<Condition> conditions = conditions();
    Condition lateEnough = null;
    if (since != null || until != null) {
      TimeRange range = new TimeRange(since, until);
      lateEnough = range.lateEnough();
      conditions.addAll(List.of(lateEnough, range.earlyEnough()));
    }
    return new WholeSpans(admitted(), conditions, lateEnough, mostQueuedBytes, next);
  }

  int lowestLevel() {
    return LevelNames.parse(level) != LevelNames.UNKNOWN
        ? LevelNames.parse(level)
        : Levels.parse(level);
  }

  /** Returns the letters of the kinds of events that are wanted. */
  String kinds() {
    return Text.split(only, ',').stream()
        .map(
            kind -> Text.oneOf(kind, "logs", "spans", "metrics").substring(0, 1).replace("s", "sf"))
        .collect(joining());
  }

  private Predicate<EventView> admitted() {
    int lowest = lowestLevel();
    String kinds = kinds();
    Predicate<EventView> test =
        lowest == Level.TRACE.number() && kinds.equals("lsfm")
            ? event -> true
            : event ->
                kinds.indexOf(event.kind()) >= 0
                    && (event.kind() != EventView.LOG || event.level() >= lowest);
    return trace == null ? test : test.and(inTrace(trace));
  }

  public static Predicate<EventView> inTrace(String id) {
    String prefix = Text.keyword(id).replace("-", "");
    if (!prefix.matches("[0-9a-f]{1,32}")) {
      throw new IllegalArgumentException(
          Text.quote(id) + " is not a trace id, which is up to 32 hex digits");
    }
    return event -> {
      String trace = event.has(event.traceKey()) ? Spans.traceOf(event).toString() : "";
      // An id of 64 bits is written without the zeros that fill its first half.
      return trace.startsWith(prefix)
          || (trace.startsWith("0".repeat(16)) && trace.startsWith(prefix, 16));
    };
  }

  /** Throws for a mistake in any option, before anything is opened or overwritten. */
  public void check() {
    var unused = liveFilter(event -> {});
    if (fields != null && columns().isEmpty()) {
      throw new IllegalArgumentException("--fields needs at least one key");
    }
  }

  /** Returns the keys of {@code --fields}, or none. */
  public List<Lookup> columns() {
    return Text.split(requireNonNullElse(fields, ""), ',').stream()
        .distinct()
        .map(Lookup::new)
        .toList();
  }

  /**
   * Returns a step that removes the fields that {@code --fields} does not name, except for these.
   */
  public EventConsumer onlyFields(EventConsumer next, Lookup... alsoKept) {
    return fields == null
        ? next
        : checked(
            columns(),
            new OnlyFields(Stream.concat(columns().stream(), Stream.of(alsoKept)).toList(), next));
  }

  /** Returns a step that passes everything on, and tells of any of these keys that no event had. */
  public static EventConsumer checked(List<Lookup> keys, EventConsumer next) {
    List<Lookup> unseen = new ArrayList<>(keys);
    return new EventConsumer.Step(next) {
      private boolean sawEvent;

      @Override
      public void accept(EventView event) throws IOException {
        sawEvent = true;
        unseen.removeIf(key -> key.in(event) != null);
        next.accept(event);
      }

      @Override
      public void end() throws IOException {
        next.end();
        if (sawEvent) {
          unseen.forEach(
              key -> Notices.tell("no selected event has the key " + Text.quote(key.name)));
        }
      }
    };
  }
}
