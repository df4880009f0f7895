package io.tlog.cli.input.text;

import io.tlog.Level;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.LevelNames;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Text that no logger wrote, such as a banner or a crash. Its level can only be guessed. */
final class PlainText {
  private static final Pattern CONTINUES = Pattern.compile("\\s|Caused by: |\\.\\.\\. \\d+ more");
  private static final Pattern LEVEL =
      Pattern.compile(
          "\\b(TRACE|TRC|DEBUG|DBG|INFO|INF|WARN|WARNING|WRN|ERROR|ERR|SEVERE|FATAL|FTL|CRITICAL)\\b");
  private static final Pattern CRASH =
      Pattern.compile("Exception in thread |panic: |fatal error: |# A fatal error");
  private static final Pattern EXCEPTION =
      Pattern.compile("Traceback |[\\w.$]*(Error|Exception)\\b");

  private PlainText() {}

  /** Whether the runtime itself printed the line, which then belongs to no log before it. */
  static boolean beginsCrash(String line) {
    return !line.startsWith("\t") && CRASH.matcher(line).lookingAt();
  }

  static boolean continuesAnything(String line) {
    return CONTINUES.matcher(line).lookingAt();
  }

  /** Python names the error below its frames, and Go does not indent its functions. */
  static boolean continues(String first, String last, String line) {
    return continuesAnything(line)
        || (first.startsWith("Traceback") && Character.isWhitespace(last.charAt(0)))
        || first.startsWith("panic: ")
        || first.startsWith("fatal error: ");
  }

  /** All of the text is the message, so an error has only its type and its own message. */
  static void write(
      String first, List<String> further, long time, String container, EventWriter out) {
    String text = further.isEmpty() ? first : first + "\n" + String.join("\n", further);
    String start = text.substring(0, Math.min(text.length(), 120));
    Matcher level = LEVEL.matcher(start);
    boolean crash = beginsCrash(start) || EXCEPTION.matcher(start).lookingAt();
    out.beginLog(crash ? Level.ERROR.number() : level.find() ? LevelNames.parse(level.group()) : 0);
    if (time != Timestamps.NONE) {
      out.integer(Key.TIME, time);
    }
    out.key(Key.MESSAGE).text(text);
    out.key(Key.ORIGIN).text(Header.ORIGIN);
    PrintedError error =
        !crash
            ? null
            : first.startsWith("Traceback")
                ? PrintedError.ofStack(text)
                : Body.of(first, further).error();
    if (error != null) {
      new PrintedError(error.type(), error.message(), null).writeTo(out);
    }
    out.optionalText("container", container);
    out.endEvent(EncodedPairs.NONE);
  }
}
