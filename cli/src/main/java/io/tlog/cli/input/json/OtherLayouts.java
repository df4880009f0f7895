package io.tlog.cli.input.json;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Id;
import io.tlog.cli.input.text.Line;
import io.tlog.cli.input.text.PrintedError;
import io.tlog.cli.input.text.TextLogs;
import io.tlog.cli.keys.Role;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.keys.Value;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.LevelNames;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Moves the time, level, message and the rest of another logger's line to the built-in keys. A key
 * is moved only if its value fits, and everything else stays a field.
 */
final class OtherLayouts {
  private static final Pattern TRACE =
      Pattern.compile("(?:projects/[^/]+/traces/)?(\\p{XDigit}{16}|\\p{XDigit}{32})");
  private static final Pattern INDENTED_LINE = Pattern.compile("\\n[ \\t]");
  private static final Pattern SPAN = Pattern.compile("\\p{XDigit}{16}");

  private final EventWriter out = new EventWriter();
  private final Consumer<String> missing;

  /** The consumer is told what a line lacks, as in "time or level". */
  OtherLayouts(Consumer<String> missing) {
    this.missing = missing;
  }

  /**
   * Whether it has the wire's keys. Go leaves out the level at info, but a renamed one is the first
   * field.
   */
  static boolean isOurs(EventView event) {
    if (!event.has(Key.TIME)
        || (!event.has(Key.MESSAGE)
            && !event.has(Key.RESOURCE)
            && event.kind() != EventView.FINISH)) {
      return false;
    }
    return event.has(Key.LEVEL)
        || event.kind() != EventView.LOG
        || event.fieldCount() == 0
        || event.has(Key.CALLER)
        || !Role.LEVEL.keys.contains(Cbor.text(event.bytes(), event.field(0), ""));
  }

  /**
   * Returns the event, valid until the next call. The wrapper's time serves if the line has none.
   */
  byte[] adopt(EventView line, @Nullable Line wrapper) {
    Members members = new Members(line);
    boolean gelf = members.has("short_message") && members.has("version");
    Predicate<String> loggerKeys = loggerKeys(members);
    List<String> lacks = new ArrayList<>();
    out.reset(0);
    out.beginMap();
    char kind = line.has(Key.KIND) ? line.kind() : kind(members);
    for (Key key : Key.ALL) {
      if (line.has(key)) {
        new Value(line.bytes(), line.at(key)).copyTo(out.key(key));
      }
    }
    if (!line.has(Key.TIME) && !time(members, wrapper)) {
      lacks.add("time");
    }
    if (kind != EventView.LOG && !line.has(Key.KIND)) {
      members.drop("log.level", "level", "level_value", "severity", "_level_name");
    }
    if (!line.has(Key.LEVEL)
        && kind == EventView.LOG
        && !level(line, members, gelf)
        && !line.has(Key.TIME)
        && !line.has(Key.MESSAGE)) {
      Value number = members.get("level");
      lacks.add(
          number == null || number.number() == null
              ? "level"
              : "level (only a number, whose meaning differs between loggers)");
    }
    if (!line.has(Key.MESSAGE)
        && !message(members, kind, line.has(Key.KIND))
        && kind != EventView.FINISH) {
      lacks.add("message");
    }
    if (!line.has(Key.LOGGER)) {
      text(
          Key.LOGGER,
          members.take(
              Role.LOGGER, (key, value) -> loggerKeys.test(key) ? Members.textOf(value) : null));
    }
    if (!line.has(Key.THREAD)) {
      text(Key.THREAD, members.takeText(Role.THREAD));
    }
    String service = members.has("service") ? null : members.takeText(Role.SERVICE);
    if (service != null) {
      out.text("service").tag(Tag.LABEL).text(service);
      members.dropIfEqual("event.dataset", service);
    }
    if (!line.has(Key.TRACE) && !line.has(Key.SPAN)) {
      ids(members, kind);
    }
    if (kind == EventView.FINISH && !line.has(Key.KIND)) {
      outcome(members);
    }
    error(members);
    members.drop(gelf ? "version" : "@version", "ecs.version");
    String host = gelf ? members.takeText("host") : null;
    if (host != null) {
      out.text("_hostname").tag(Tag.LABEL).text(host);
    }
    members.writeRest(out, gelf);
    out.endEvent(EncodedPairs.NONE);
    // Our own lines always have a level. Without one, these keys come from Go's raw events.
    boolean rawEvent = !line.has(Key.LEVEL) && line.keys() != 0;
    if (!lacks.isEmpty() && !rawEvent && !line.has(Key.RESOURCE)) {
      missing.accept(String.join(" or ", lacks));
    }
    return out.array();
  }

  /** Some keys are a logger's name only in the layouts that use them so. */
  private static Predicate<String> loggerKeys(Members members) {
    boolean named = members.has("levelname") || (members.has("pid") && members.has("hostname"));
    return key ->
        switch (key) {
          case "name" -> named;
          case "target" -> members.payload().equals("fields.");
          case "Category" -> members.has("EventId");
          default -> true;
        };
  }

  private void text(Key key, @Nullable String text) {
    if (text != null) {
      out.key(key).text(text);
    }
  }

  private char kind(Members members) {
    String kind =
        members.take(
            Role.KIND,
            (key, value) ->
                switch (value.text()) {
                  case "span_start" -> "s";
                  case "span_finish" -> "f";
                  default -> null;
                });
    text(Key.KIND, kind);
    return kind == null ? EventView.LOG : kind.charAt(0);
  }

  private boolean time(Members members, @Nullable Line wrapper) {
    Long time =
        members.take(
            Role.TIME,
            (key, value) -> {
              BigDecimal count = value.number();
              long nanos =
                  count != null ? Timestamps.ofEpoch(count) : Timestamps.parse(value.text());
              return nanos == Timestamps.NONE ? null : nanos;
            });
    if (time != null) {
      BigDecimal nanos = members.take(Role.NANOS_OF_SECOND, (key, value) -> value.number());
      out.integer(
          Key.TIME,
          time
              + (nanos == null
                  ? 0
                  : (long) Math.max(0, Math.min(999_999_999, nanos.doubleValue()))));
    } else if (wrapper != null && wrapper.time() != Timestamps.NONE) {
      out.integer(Key.TIME, wrapper.time());
      return true;
    }
    return time != null;
  }

  private boolean level(EventView line, Members members, boolean gelf) {
    BiFunction<String, Value, @Nullable Integer> reader =
        (key, value) -> {
          BigDecimal number = value.number();
          int found =
              number == null
                  ? value.level()
                  : LevelScale.of(key, (long) number.doubleValue(), line, members);
          return found == LevelNames.UNKNOWN ? null : found;
        };
    Integer level = levelInPayload(members, reader);
    level = level != null ? level : members.take(Role.LEVEL, reader);
    if (level != null) {
      out.integer(Key.LEVEL, level);
      members.drop("level_value", gelf ? "level" : "levelno");
    }
    // Serilog's compact format leaves out the level at info.
    return level != null || (members.has("@mt") && !members.has("@l"));
  }

  /** Cloud Logging may only know which stream a line came from, so the program's own word wins. */
  private static @Nullable Integer levelInPayload(
      Members members, BiFunction<String, Value, @Nullable Integer> reader) {
    Value text = members.get("textPayload");
    int level = text == null ? LevelNames.UNKNOWN : TextLogs.levelOf(text.text());
    return level != LevelNames.UNKNOWN
        ? Integer.valueOf(level)
        : members.takeUnder("jsonPayload.", Role.LEVEL, reader);
  }

  /** Our layouts add a word to a span's name at its start, and have no name at its finish. */
  private boolean message(Members members, char kind, boolean wireKind) {
    String message = members.takeText(Role.MESSAGE);
    message = message != null ? message : SerilogTemplate.fill(members);
    if (message != null && (wireKind || kind != EventView.FINISH)) {
      text(
          Key.MESSAGE,
          !wireKind && kind == EventView.START ? message.replaceFirst(" started$", "") : message);
    }
    return message != null;
  }

  private void ids(Members members, char kind) {
    Id trace =
        members.take(
            Role.TRACE,
            (key, value) -> {
              Matcher id = TRACE.matcher(value.text());
              Id found =
                  id.matches()
                      ? Id.parse("0".repeat(32 - id.group(1).length()) + id.group(1))
                      : null;
              return found == null || (found.high() | found.low()) == 0 ? null : found;
            });
    if (trace == null) {
      return;
    }
    out.id(Key.TRACE, trace.high(), trace.low());
    members.dropIfEqual("logging.googleapis.com/trace_sampled", "true");
    spanId(Key.SPAN, members, Role.SPAN, trace);
    if (kind == EventView.START) {
      spanId(Key.PARENT, members, Role.PARENT, trace);
    }
  }

  private void spanId(Key key, Members members, Role role, Id trace) {
    String id =
        members.take(
            role, (name, value) -> SPAN.matcher(value.text()).matches() ? value.text() : null);
    if (id != null) {
      out.id(key, HexFormat.fromHexDigitsToLong(id), trace.low());
    }
  }

  private void outcome(Members members) {
    Long nanos =
        members.take(
            Role.DURATION,
            (key, value) ->
                Cbor.isLong(value.bytes(), value.at())
                    ? Cbor.integer(value.bytes(), value.at(), 0)
                    : null);
    if (nanos != null) {
      out.integer(Key.ELAPSED, nanos);
    }
    if ("failure".equals(members.takeText(Role.OUTCOME))) {
      out.status("error", requireNonNullElse(members.takeText(Role.STATUS_MESSAGE), ""));
    }
  }

  private void error(Members members) {
    String type = members.takeText(Role.ERROR_TYPE);
    String message = members.takeText(Role.ERROR_MESSAGE);
    boolean named = type != null || message != null;
    String stack =
        members.take(
            Role.STACK,
            (key, value) -> {
              String text = Members.textOf(value);
              return text != null
                      && (named || key.matches(".*[tT]race") || INDENTED_LINE.matcher(text).find())
                  ? text
                  : null;
            });
    if (type == null && message == null && stack == null) {
      return;
    }
    message = message != null ? message : members.takeText("err", "error");
    PrintedError error =
        type == null && message == null && stack != null
            ? PrintedError.ofStack(stack)
            : new PrintedError(type, message, stack);
    error.writeTo(out);
  }
}
