package io.tlog.cli.input.json;

import io.tlog.Level;
import io.tlog.cli.keys.LevelNames;
import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Makes logs of the lines among JSON that are not JSON, such as a banner or the stack trace of a
 * crash. A stack trace is one log. A line with no time of its own gets that of the event before it,
 * or else of the first one after it.
 *
 * <p>Nothing is passed on until the input has shown an event, because an input of nothing but text
 * is refused: its levels could only be guessed.
 */
final class PlainLines {
  /** The origin of these logs. */
  static final String ORIGIN = "text";

  private static final int MOST_CHARS = 256 << 10;
  private static final int MOST_HELD_CHARS = 4 << 20;
  private static final int OVERHEAD = 64;
  private static final Pattern COLOUR = Pattern.compile("\u001B\\[[\\d;]{0,20}m");
  private static final Pattern CONTINUES = Pattern.compile("\\s|Caused by: |\\.\\.\\. \\d+ more");
  private static final Pattern LEVEL =
      Pattern.compile(
          "\\b(TRACE|TRC|DEBUG|DBG|INFO|INF|WARN|WARNING|WRN|ERROR|ERR|SEVERE|FATAL|FTL|CRITICAL)\\b");
  private static final Pattern CRASH =
      Pattern.compile(
          "Exception in thread |Traceback |panic: |fatal error: |# A fatal error|[\\w.$]*(Error|Exception)\\b");

  private record Log(StringBuilder text, long time, String container) {}

  private final Consumer<byte[]> events;
  private final List<Log> held = new ArrayList<>();
  private final EventWriter out = new EventWriter();
  private int heldChars;
  private long passedOver;
  private boolean lastIndented;
  private long time = Timestamps.NONE;

  PlainLines(Consumer<byte[]> events) {
    this.events = events;
  }

  void add(ContainerLines.Line line, boolean mayPassOn) {
    String text = COLOUR.matcher(Text.decode(line.content())).replaceAll("").stripTrailing();
    if (text.isEmpty()) {
      return;
    }
    Log last = held.isEmpty() ? null : held.get(held.size() - 1);
    boolean continues =
        last != null
            && last.container.equals(line.container())
            && last.text.length() < MOST_CHARS
            && continues(last, text);
    lastIndented = Character.isWhitespace(text.charAt(0));
    if (!continues && mayPassOn) {
      passOn();
    }
    if (heldChars > MOST_HELD_CHARS && !mayPassOn) {
      passedOver++;
      return;
    }
    heldChars += OVERHEAD + text.length();
    if (last != null && continues) {
      last.text.append('\n').append(text);
    } else {
      held.add(new Log(new StringBuilder(text), line.time(), line.container()));
    }
  }

  /** Python names the error below its frames, and Go does not indent its functions. */
  private boolean continues(Log last, String text) {
    String start = last.text.substring(0, Math.min(last.text.length(), 16));
    return CONTINUES.matcher(text).lookingAt()
        || (start.startsWith("Traceback") && lastIndented)
        || start.startsWith("panic: ")
        || start.startsWith("fatal error: ");
  }

  /** Passes on the lines before an event, and takes note of its time. */
  void before(long eventTime) {
    time = time == Timestamps.NONE ? eventTime : time;
    passOn();
    time = eventTime == Timestamps.NONE ? time : eventTime;
  }

  void passOn() {
    if (!held.isEmpty()) {
      held.forEach(this::write);
      held.clear();
      heldChars = 0;
    }
  }

  boolean holdsAny() {
    return !held.isEmpty();
  }

  /** Returns and forgets how many lines were left out, because too many came before any event. */
  long takePassedOver() {
    long count = passedOver;
    passedOver = 0;
    return count;
  }

  void discard() {
    held.clear();
  }

  private void write(Log log) {
    String start = log.text.substring(0, Math.min(log.text.length(), 120));
    Matcher level = LEVEL.matcher(start);
    out.reset(0);
    out.beginLog(
        CRASH.matcher(start).lookingAt()
            ? Level.ERROR.number()
            : level.find() ? LevelNames.parse(level.group()) : 0);
    long at = log.time != Timestamps.NONE ? log.time : time;
    if (at != Timestamps.NONE) {
      out.integer(Key.TIME, at);
    }
    out.key(Key.MESSAGE).text(log.text.toString());
    out.key(Key.ORIGIN).text(ORIGIN);
    out.optionalText("container", log.container);
    out.endEvent(EncodedPairs.NONE);
    events.accept(out.toArray());
  }
}
