package io.tlog.cli.input.json;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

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

  private static final Pattern PREFIX =
      Pattern.compile(
          // kubectl logs --prefix; docker compose logs; stern, but only before JSON; journalctl.
          "(?:\\[(?<pod>pod/[^\\]\\s]{1,600})\\] "
              + "|"
              + COLOUR
              + "(?<service>[\\w.@-]{1,300}) {1,100}\\| ?"
              + COLOUR
              + " ??(?=[^ ]|  |$)"
              + "|(?<stern>[a-z\\d.-]{1,253}(?: [a-z\\d.-]{1,253}){1,2}) (?=(?:\\d{4}-\\S{1,40} )?\\{\")"
              + "|\\w{3} [ \\d]\\d [\\d:]{8} \\S{1,255} (?<unit>[^\\s\\[]{1,255})\\[\\d{1,10}\\]: )?"
              // --timestamps, or a CRI runtime, which adds the stream and whether the line is full
              // or partial.
              + "(?:(?<time>\\d{4}-\\d\\d-\\d\\dT[\\d:.]{8,18}(?:Z|[+-]\\d\\d:\\d\\d)) "
              + "(?:(?<stream>stdout|stderr) (?<part>[FP])(?::\\S{0,100})?(?: |$))?)?");

  /**
   * What a program printed. The container is empty and the time is none if the wrapper did not say.
   */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Line(byte[] content, long time, String container, boolean fromRuntime) {}

  private record Begun(Bytes content, long time) {}

  private final Map<String, Begun> begun = new TreeMap<>();

  /** Returns the line in a line of text, or null if more of it is to come. */
  @Nullable Line ofText(Bytes text) {
    Matcher prefix =
        PREFIX.matcher(
            new String(text.array(), 0, Math.min(text.size(), 2048), ISO_8859_1)
                .replaceFirst("\r$", ""));
    int mark =
        text.size() >= 3
                && text.array()[0] == (byte) 0xEF
                && text.array()[1] == (byte) 0xBB
                && text.array()[2] == (byte) 0xBF
            ? 3
            : 0;
    int start = prefix.region(mark, prefix.regionEnd()).lookingAt() ? prefix.end() : mark;
    int end =
        text.size() > start && text.array()[text.size() - 1] == '\r'
            ? text.size() - 1
            : text.size();
    byte[] content = Arrays.copyOfRange(text.array(), start, end);
    long time =
        prefix.group("time") == null ? Timestamps.NONE : Timestamps.parse(prefix.group("time"));
    if (prefix.group("stream") != null) {
      return join(prefix.group("stream"), content, time, prefix.group("part").equals("F"));
    }
    return new Line(
        content,
        time,
        Stream.of("pod", "service", "stern", "unit")
            .map(prefix::group)
            .filter(Objects::nonNull)
            .findAny()
            .orElse(""),
        false);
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
