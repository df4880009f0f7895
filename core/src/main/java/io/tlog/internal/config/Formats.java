package io.tlog.internal.config;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.internal.sink.TextSink;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.ConsoleFormat;
import io.tlog.internal.text.ConsoleStyle;
import io.tlog.internal.text.JsonFormat;
import io.tlog.internal.text.LogfmtFormat;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The format that a destination's options choose. */
public final class Formats {
  static final String ENDINGS = ".tlog, .log, .json, .jsonl or .logfmt, with or without .ez";

  /** What follows a comma in an option is taken for the next destination. */
  static final String COMMA_HINT = "; inside an option's value, write ; for a comma";

  private static final Formats BINARY = new Formats(device -> device);

  private final UnaryOperator<Sink> wrap;

  private Formats(UnaryOperator<Sink> wrap) {
    this.wrap = wrap;
  }

  /** A format of lines, given as what makes a sink of events from a device that takes lines. */
  public static Formats ofLines(UnaryOperator<Sink> wrap) {
    return new Formats(wrap);
  }

  /** Returns the format's name, or "" for an unknown ending. */
  static String ofFileName(String name) {
    return switch (name.substring(name.lastIndexOf('.') + 1)) {
      case "tlog" -> "tlog";
      case "log" -> "text";
      case "json", "jsonl" -> "json";
      case "logfmt" -> "logfmt";
      default -> "";
    };
  }

  static Formats parse(
      Destination destination, String fallback, ZoneId zone, @Nullable StandardStream stream) {
    String format =
        destination.option(
            "format", name -> Text.oneOf(name, "text", "json", "logfmt", "tlog"), fallback);
    if (format.isEmpty()) {
      throw new IllegalArgumentException(
          "a path ends in " + ENDINGS + ", or has the option format" + COMMA_HINT);
    }
    if (format.equals("tlog")) {
      return BINARY;
    }
    if (format.equals("text")) {
      ConsoleStyle style = style(destination, zone, stream);
      boolean showsCaller = style.place() != ConsoleStyle.Place.OFF || style.method();
      return ofLines(device -> new TextSink.Ordered(device, new ConsoleFormat(style), showsCaller));
    }
    Map<String, String> renames = destination.option("rename", Formats::renames, Map.of());
    return ofLines(
        device ->
            new TextSink.Parallel(
                device,
                () -> format.equals("json") ? new JsonFormat(renames) : new LogfmtFormat(renames)));
  }

  boolean isBinary() {
    return this == BINARY;
  }

  Sink wrap(Sink device) {
    return wrap.apply(device);
  }

  private static Map<String, String> renames(String text) {
    Map<String, String> renames = new HashMap<>();
    for (String rename : Text.split(text, ',')) {
      List<String> names = Text.split(rename, ':');
      if (names.size() != 2) {
        throw new IllegalArgumentException(Text.quote(rename) + " is not old:new");
      }
      renames.put(names.get(0), names.get(1));
    }
    var unused = new JsonFormat(renames); // It throws if two built-in keys get one name.
    return renames;
  }

  private static ConsoleStyle style(Destination to, ZoneId zone, @Nullable StandardStream stream) {
    Environment environment = Environment.PROCESS;

    boolean colour = to.option("color", Text::onOff, stream != null && stream.wantsColour());
    boolean light =
        to.option("scheme", text -> Text.oneOf(text, "dark", "light"), "dark").equals("light");
    String precision =
        to.option("time", text -> Text.oneOf(text, "off", "s", "ms", "us", "ns"), "us");
    return new ConsoleStyle(
        to.option("date", Text::onOff, true),
        3 * List.of("s", "ms", "us", "ns").indexOf(precision),
        to.option("utc", Text::onOff, false) ? ZoneOffset.UTC : zone,
        ConsoleStyle.Place.valueOf(
            to.option("file", text -> Text.oneOf(text, "short", "long", "off"), "short")
                .toUpperCase(Locale.ROOT)),
        to.option("method", Text::onOff, false),
        to.option("showtags", Text::onOff, environment.read("LOG_TAGS_OUTPUT", Text::onOff, true)),
        to.option("levelwidth", text -> Text.count(text, 0, 5), 3),
        to.option("filewidth", text -> Text.count(text, 0, 200), 20),
        to.option("messagewidth", text -> Text.count(text, 0, 200), 28),
        to.option("idwidth", text -> Text.count(text, 2, 32), 8),
        !colour
            ? ConsoleStyle.Palette.NONE
            : light ? ConsoleStyle.Palette.LIGHT : ConsoleStyle.Palette.DARK);
  }
}
