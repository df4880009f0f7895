package io.tlog.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.internal.pattern.LinePattern;
import io.tlog.internal.sink.TextSink;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.BootKeys;
import io.tlog.internal.text.ConsoleFormat;
import io.tlog.internal.text.ConsoleStyle;
import io.tlog.internal.text.FrameLimit;
import io.tlog.internal.text.JsonFormat;
import io.tlog.internal.text.JsonLayout;
import io.tlog.internal.text.LayoutFormat;
import io.tlog.internal.text.LogfmtFormat;
import io.tlog.internal.text.TextFormat;
import io.tlog.internal.text.Transcoded;
import java.nio.charset.Charset;
import java.time.ZoneId;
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
      Destination destination,
      String fallback,
      ZoneId zone,
      @Nullable StandardStream stream,
      boolean usualPattern) {
    String patternName = destination.option("pattern", Text::keyword, "");
    boolean namesPattern = !patternName.isEmpty() && !patternName.equals("off");
    String format =
        Options.oneOf(
            destination,
            "format",
            namesPattern ? "text" : fallback,
            "text",
            "json",
            "logfmt",
            "tlog",
            "ecs",
            "logstash",
            "gcp",
            "gelf");
    if (format.isEmpty()) {
      throw new IllegalArgumentException(
          "a path ends in " + ENDINGS + ", or has the option format" + COMMA_HINT);
    }
    if (!format.equals("text") && namesPattern) {
      throw new IllegalArgumentException("option pattern is for the format text");
    }
    if (format.equals("tlog")) {
      return BINARY;
    }
    int frames = Options.count(destination, "frames", -1, 0, 100_000);
    UnaryOperator<TextFormat> limited = whole -> frames < 0 ? whole : new FrameLimit(frames, whole);
    if (format.equals("text")) {
      Charset charset = destination.option("charset", Transcoded::charset, UTF_8);
      UnaryOperator<TextFormat> finished =
          lines ->
              charset.equals(UTF_8)
                  ? limited.apply(lines)
                  : new Transcoded(limited.apply(lines), charset);
      LinePattern pattern =
          patternName.isEmpty() && (!usualPattern || ConsoleOptions.areGiven(destination))
              ? null
              : PatternOptions.parse(destination, patternName, zone, stream);
      if (pattern != null) {
        return ofLines(
            device ->
                TextSink.Parallel.ofLogs(
                    device,
                    () -> finished.apply(pattern.newFormat()),
                    pattern.showsCaller(),
                    pattern.showsThread()));
      }
      ConsoleStyle style = ConsoleOptions.parse(destination, zone, stream);
      return ofLines(
          device ->
              new TextSink.Ordered(
                  device,
                  finished.apply(new ConsoleFormat(style)),
                  style.asksForCaller(),
                  style.thread()));
    }
    if (!format.equals("json") && !format.equals("logfmt")) {
      return layout(destination, format, limited);
    }
    Map<String, String> renames = destination.option("rename", Formats::renames, Map.of());
    return ofLines(
        device ->
            new TextSink.Parallel(
                device,
                () ->
                    limited.apply(
                        format.equals("json")
                            ? new JsonFormat(renames)
                            : new LogfmtFormat(renames)),
                false));
  }

  private static Formats layout(
      Destination destination, String format, UnaryOperator<TextFormat> limited) {
    if (destination.option("rename", text -> true, false)) {
      throw new IllegalArgumentException(
          "rename is for the formats json and logfmt; " + format + " has fixed keys");
    }
    JsonLayout layout = JsonLayout.valueOf(format.toUpperCase(Locale.ROOT));
    BootKeys boot = layout == JsonLayout.GCP ? null : bootKeys(destination, layout);
    String host = layout == JsonLayout.GELF ? host(destination) : "";
    String project = requireNonNullElse(System.getenv("GOOGLE_CLOUD_PROJECT"), "").strip();
    return ofLines(
        device ->
            new TextSink.Parallel(
                device, () -> limited.apply(LayoutFormat.of(layout, boot, host, project)), true));
  }

  private static @Nullable BootKeys bootKeys(Destination destination, JsonLayout layout) {
    if (!Options.oneOf(destination, "keys", "usual", "usual", "boot").equals("boot")) {
      return null;
    }
    long pid = destination.option("pid", Long::parseLong, -1L);
    return layout == JsonLayout.GELF
        ? new BootKeys(
            pid,
            destination.option("version", text -> text, ""),
            Text.split(destination.option("bare", text -> text, ""), ','))
        : new BootKeys(pid, "", List.of());
  }

  /** Finding the machine's name can be slow, so it is asked for only if it is needed. */
  private static String host(Destination destination) {
    String given = destination.option("host", text -> text, "");
    return given.isBlank() ? AutomaticLabels.value("_hostname").toString() : given;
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
}
