package io.tlog.cli.input.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.tlog.cli.input.text.Line;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Takes off what container runtimes and their tools put around a line, and joins the lines that a
 * runtime split. It works on bytes read as Latin-1, because a split may fall inside a character.
 */
final class ContainerLines {
  /** A colour code, which compose puts around its prefix. */
  private static final String COLOUR = "(?:\u001B\\[[\\d;]{0,20}m)?";

  /** kubectl logs --prefix; docker compose logs; stern, but only before JSON; journalctl. */
  private static final Pattern TOOL =
      Pattern.compile(
          "\\[(?<pod>pod/[^\\]\\s]{1,600})\\] "
              + "|"
              + COLOUR
              + "(?!(?:TRACE|DEBUG|INFO|WARN|ERROR|FATAL) )(?<service>[\\w.@-]{1,300}+) {1,100}+\\| ?"
              + COLOUR
              + " ??(?=[^ ]|  |$)"
              + "|(?<stern>[a-z\\d.-]{1,253}+(?: [a-z\\d.-]{1,253}+){1,2}) (?=(?:\\d{4}-\\S{1,40} )?\\{\")"
              + "|\\w{3} [ \\d]\\d [\\d:]{8} \\S{1,255} (?<unit>[^\\s\\[]{1,255})\\[\\d{1,10}\\]: ");

  /**
   * --timestamps, or a CRI runtime, which adds the stream and whether the line is full or partial.
   */
  private static final Pattern TIME =
      Pattern.compile(
          "(\\d{4}-\\d\\d-\\d\\dT[\\d:.]{8,18}(?:Z|[+-]\\d\\d:\\d\\d)) "
              + "(?:(stdout|stderr) ([FP])(?::\\S{0,100})?(?: |$))?");

  private record Begun(Bytes content, long time) {}

  private final Map<String, Begun> begun = new TreeMap<>();

  /** Returns the line in a line of text, or null if more of it is to come. */
  @Nullable Line ofText(Bytes text) {
    int end =
        text.size() > 0 && text.array()[text.size() - 1] == '\r' ? text.size() - 1 : text.size();
    String head = new String(text.array(), 0, Math.min(end, 2048), ISO_8859_1);
    int start = head.startsWith("\u00EF\u00BB\u00BF") ? 3 : 0;
    String container = "";
    // Most lines begin with a date or are a frame of a stack trace, and are spared the patterns.
    if (!hasDateAt(head, start) && !head.startsWith("\t")) {
      Matcher tool = TOOL.matcher(head).region(start, head.length());
      if (tool.lookingAt()) {
        start = tool.end();
        container =
            Stream.of("pod", "service", "stern", "unit")
                .map(tool::group)
                .filter(Objects::nonNull)
                .findAny()
                .orElse("");
      }
    }
    Matcher stamp =
        head.startsWith("T", start + 10) ? TIME.matcher(head).region(start, head.length()) : null;
    if (stamp == null || !stamp.lookingAt()) {
      return new Line(
          Arrays.copyOfRange(text.array(), start, end), Timestamps.NONE, container, false);
    }
    byte[] content = Arrays.copyOfRange(text.array(), stamp.end(), end);
    long time = Timestamps.parse(stamp.group(1));
    return stamp.group(2) != null
        ? join(stamp.group(2), content, time, stamp.group(3).equals("F"))
        : new Line(content, time, container, false);
  }

  private static boolean hasDateAt(String text, int at) {
    return text.startsWith("20", at)
        && text.startsWith("-", at + 4)
        && text.startsWith(":", at + 13);
  }

  /**
   * The same for an object of Docker's json-file driver, where a full line ends with its line feed.
   */
  @Nullable Line ofDocker(Map<?, ?> object) {
    String log = object.get("log") instanceof String text ? text : "";
    return join(
        "stderr".equals(object.get("stream")) ? "stderr" : "stdout",
        log.replaceFirst("\r?\n\\z", "").getBytes(UTF_8),
        Timestamps.parse(String.valueOf(object.get("time"))),
        log.endsWith("\n"));
  }

  private @Nullable Line join(String stream, byte[] part, long time, boolean last) {
    Begun line = begun.computeIfAbsent(stream, unused -> new Begun(new Bytes(part.length), time));
    line.content.add(part);
    return last || line.content.size() >= Limits.READ_EVENT_BYTES ? finish(stream) : null;
  }

  private Line finish(String stream) {
    Begun line = requireNonNull(begun.remove(stream));
    return new Line(line.content.toArray(), line.time, "", true);
  }

  /** Returns the lines whose last part never came. */
  List<Line> unfinished() {
    return List.copyOf(begun.keySet()).stream().map(this::finish).toList();
  }
}
