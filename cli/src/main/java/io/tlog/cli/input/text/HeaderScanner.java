package io.tlog.cli.input.text;

import static io.tlog.cli.input.text.ConsoleColumns.skipSpaces;

import io.tlog.Level;
import io.tlog.cli.keys.BareLevels;
import io.tlog.cli.keys.Timestamps;
import io.tlog.otel.internal.mapping.LevelNames;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds whether a line begins a log, without knowing its pattern. It walks the line's first few
 * items, each a word or a group in brackets, until it has met a time and a level. It then takes the
 * items that stand before the message, and {@link Sources} tells which is the thread and which the
 * logger. Where it is in doubt, text stays in the message.
 *
 * <p>It looks for items only near the start, so a long line costs no more than a short one.
 */
final class HeaderScanner {
  private static final int MOST_ITEMS = 6;
  private static final int REACH = 600;
  private static final Pattern JUL_SOURCE = Pattern.compile(" ([\\w.$]++)(?: ([\\w$<>]++))?");
  private static final Pattern LOGGER_AT_END = Pattern.compile(" \\(([a-z]\\w*+\\.[\\w.$]++)\\)");

  private final String line;
  private final int limit;
  private final Header header = new Header();
  private final Sources sources = new Sources(header);
  private int at;

  private HeaderScanner(String line) {
    this.line = line;
    limit = Math.min(line.length(), REACH);
  }

  /**
   * Returns the line's header, or null. The first of JUL's two lines gives one with no level.
   *
   * @param wrapperTime serves if the line has a level and no time of its own
   */
  static @Nullable Header scan(String line, long wrapperTime) {
    // One space may pad a level. More is the indentation of a line that continues a log.
    if (line.isEmpty() || line.charAt(0) == '\t' || line.startsWith("   ")) {
      return null;
    }
    Header header = scanAsItIs(line, wrapperTime);
    // A log that was copied from a web page has spaces that do not break.
    return header == null && line.indexOf('\u00A0') >= 0
        ? scan(line.replace('\u00A0', ' '), wrapperTime)
        : header;
  }

  private static @Nullable Header scanAsItIs(String line, long wrapperTime) {
    HeaderScanner scanner = new HeaderScanner(line);
    if (!scanner.findTimeAndLevel(true)) {
      if (scanner.header.written != null) {
        return julSource(line, scanner.header.written);
      }
      if (wrapperTime == Timestamps.NONE || scanner.header.level == LevelNames.UNKNOWN) {
        return null;
      }
      scanner = new HeaderScanner(line);
      if (!scanner.findTimeAndLevel(false)) {
        return null;
      }
    }
    scanner.readRest();
    return scanner.header;
  }

  private static @Nullable Header julSource(String line, WrittenTime time) {
    Matcher source = JUL_SOURCE.matcher(line).region(time.end, line.length());
    if (time.style != WrittenTime.Style.JUL || !source.matches()) {
      return null;
    }
    Header header = new Header();
    header.written = time;
    header.logger = source.group(1);
    header.message = source.group().strip();
    if (source.group(2) != null) {
      header.put("method", new Pairs.Written(source.group(2), true));
    }
    return header;
  }

  /** Completes the header from JUL's second line, if this is one. */
  static boolean completeJul(Header header, String line) {
    int colon = line.indexOf(':');
    header.level =
        colon < 0 ? LevelNames.UNKNOWN : BareLevels.inText(line.substring(0, colon), false);
    if (header.level != LevelNames.UNKNOWN) {
      header.message = line.substring(skipSpaces(line, colon + 1));
    }
    return header.level != LevelNames.UNKNOWN;
  }

  private boolean findTimeAndLevel(boolean needsTime) {
    boolean afterTime = false;
    int words = 0;
    for (int item = 0; item < MOST_ITEMS + 2 && skipSeparators(); item++) {
      int close = groupEnd(at);
      WrittenTime time =
          header.written == null ? WrittenTime.at(line, close < 0 ? at : at + 1) : null;
      if (time != null) {
        header.written = time;
        // Serilog has the level inside the time's brackets.
        at = time.end + (time.end == close ? 1 : 0);
      } else {
        int end = close < 0 ? wordEnd(at) : close + 1;
        String text = close < 0 ? line.substring(at, end) : line.substring(at + 1, close).strip();
        if (!takeLevel(text, close >= 0 || afterTime)) {
          if (close < 0 && text.indexOf('=') < 0 && (++words > 2 || isProse(text, end, words))) {
            return false;
          }
          sources.add(text, close < 0 ? ' ' : line.charAt(at));
        }
        at = end;
      }
      afterTime = time != null;
      if (header.level != LevelNames.UNKNOWN && (header.written != null || !needsTime)) {
        return true;
      }
    }
    return false;
  }

  /** A sentence that mentions a time and a level begins no log, nor does it date one. */
  private boolean isProse(String word, int end, int count) {
    if (header.written != null) {
      return false;
    }
    if (header.level != LevelNames.UNKNOWN) {
      return !line.startsWith("|", skipSpaces(line, end));
    }
    return count > 1 || word.endsWith(":") || Character.isUpperCase(line.charAt(at));
  }

  private boolean takeLevel(String text, boolean anyCase) {
    if (header.level != LevelNames.UNKNOWN || text.isEmpty()) {
      return false;
    }
    if (text.equals("1") && line.startsWith("   -1  ", at - 4)) {
      header.level = Level.DEBUG.number(); // Go tlog's console has no name for it.
      return true;
    }
    boolean closed = ":],".indexOf(text.charAt(text.length() - 1)) >= 0;
    header.level = BareLevels.inText(closed ? text.substring(0, text.length() - 1) : text, anyCase);
    return header.level != LevelNames.UNKNOWN;
  }

  private void readRest() {
    WrittenTime time = header.written;
    if (time != null && isConsole(time)) {
      ConsoleColumns.read(line, at, header);
      return;
    }
    boolean spark = time != null && time.style == WrittenTime.Style.SHORT_YEAR;
    if (!readBoot()) {
      readSources(spark);
    }
    header.message = line.substring(Math.min(at, line.length()));
    sources.assign();
    if (header.logger.isEmpty() && line.endsWith(")") && line.startsWith("[")) {
      // Kafka's pattern ends with the logger.
      Matcher logger = LOGGER_AT_END.matcher(header.message);
      int open = header.message.lastIndexOf(" (");
      if (open >= 0 && logger.region(open, header.message.length()).matches()) {
        header.logger = logger.group(1);
        header.message = header.message.substring(0, open);
      }
    }
  }

  /** Without its date, our console still has two spaces around a level of three letters. */
  private boolean isConsole(WrittenTime time) {
    return line.startsWith("  ", time.end)
        && (time.style == WrittenTime.Style.CONSOLE
            || (at == time.end + 5 && line.startsWith("  ", at)));
  }

  /** Boot has {@code pid --- [application] [group] [thread] [trace-span] logger : message}. */
  private boolean readBoot() {
    int next = skipSpaces(line, at);
    int sleuthEnd = groupEnd(next);
    int pid = sleuthEnd < 0 ? next : skipSpaces(line, sleuthEnd + 1);
    int dashes = line.startsWith("--- ", pid) ? pid : skipSpaces(line, wordEnd(pid));
    if (!line.startsWith("--- [", dashes)) {
      return false;
    }
    if (sleuthEnd >= 0) {
      sources.add(line.substring(next + 1, sleuthEnd).strip(), '[');
    }
    sources.add(line.substring(pid, dashes).strip(), ' ');
    at = dashes + 4;
    for (int close = groupEnd(at); close >= 0; close = groupEnd(at)) {
      sources.addOfBoot(line.substring(at + 1, close).strip());
      at = skipSpaces(line, close + 1);
    }
    int end = wordEnd(at);
    int colon = skipSpaces(line, end);
    if (line.startsWith(":", colon)) {
      header.logger = line.substring(at, end);
      at = colon + 2;
    }
    return true;
  }

  /** Leaves the position at the message. */
  private void readSources(boolean spark) {
    for (int item = 0; item < MOST_ITEMS; item++) {
      at = skipSpaces(line, at);
      int mark = markEnd(at);
      if (mark > at) {
        // A dash before any name may be the first of two, as in "INFO - shop.Pay - paid".
        boolean bar = line.charAt(at) == '|';
        at = skipSpaces(line, mark);
        if (sources.hasLogger() || (!bar && !isNameBeforeMark(at))) {
          return;
        }
      }
      int close = groupEnd(at);
      if (close >= 0) {
        String text = line.substring(at + 1, close).strip();
        int next = skipSpaces(line, close + 1);
        if (!sources.wants(text, line.charAt(at)) && !leadsToLogger(next)) {
          return;
        }
        sources.add(text, line.charAt(at));
        at = close + 1;
      } else if (!readWord(spark)) {
        return;
      }
    }
  }

  /** Returns whether more than the message may follow. */
  private boolean readWord(boolean spark) {
    int end = wordEnd(at);
    String word = line.substring(at, end);
    int next = skipSpaces(line, end);
    if (word.isEmpty() || !header.logger.isEmpty()) {
      return false;
    }
    if (line.startsWith("|", next) && !Sources.isQualified(word)) {
      sources.add(word, ' ');
      at = next;
      return true;
    }
    boolean colon = word.endsWith(":");
    String name = colon ? word.substring(0, word.length() - 1) : word;
    boolean logger;
    if (colon) {
      logger = !sources.hasLogger() && Sources.isLoggerBeforeColon(name, spark);
    } else if (markEnd(next) > next || readKeyValues(next)) {
      logger = Sources.isName(name) && (!sources.hasLogger() || Sources.isQualified(name));
    } else {
      logger = next < line.length() && !sources.hasLogger() && Sources.isClassName(name);
    }
    if (logger) {
      sources.setLogger(name);
      at = Math.max(at, next);
    }
    return logger && !colon;
  }

  /** Logback's default has {@code -key="value"-} after the logger. It moves to the last dash. */
  private boolean readKeyValues(int from) {
    int end = line.startsWith("-", from) ? line.indexOf("\"- ", from) : -1;
    Map<String, Pairs.Written> pairs =
        end < 0 || sources.hasLogger() || !Sources.isName(line.substring(at, from).strip())
            ? null
            : new Pairs(line.substring(from + 1, end + 1), false).from(0);
    if (pairs != null) {
      pairs.forEach(header::put);
      at = end + 1;
    }
    return pairs != null;
  }

  private boolean leadsToLogger(int from) {
    int next = from;
    for (int close = groupEnd(next); close >= 0; close = groupEnd(next)) {
      next = skipSpaces(line, close + 1);
    }
    return header.logger.isEmpty() && (markEnd(next) > next || isNameBeforeMark(next));
  }

  private boolean isNameBeforeMark(int from) {
    int end = wordEnd(from);
    int next = skipSpaces(line, end);
    return markEnd(next) > next && Sources.isQualified(line.substring(from, end));
  }

  /** Returns the end of the sign that patterns put before a message, or the start if none is. */
  private int markEnd(int from) {
    if (line.startsWith("|", from)) {
      return from + 1;
    }
    int end = line.startsWith("--", from) ? from + 2 : from + 1;
    boolean sign = line.startsWith("-", from) || line.startsWith(":", from);
    return sign && (end == line.length() || line.charAt(end) == ' ') ? end : from;
  }

  private boolean skipSeparators() {
    while (at < limit && " \t|-:,".indexOf(line.charAt(at)) >= 0) {
      at++;
    }
    return at < limit;
  }

  private int wordEnd(int from) {
    int end = from;
    while (end < limit && line.charAt(end) > ' ' && line.charAt(end) != '|') {
      end++;
    }
    return end;
  }

  /**
   * Returns the bracket that closes a group which opens there, or -1. A thread's name may have
   * brackets of its own, and Boot may have cut off one of a pair.
   */
  private int groupEnd(int from) {
    int kind = from < limit ? "[(<".indexOf(line.charAt(from)) : -1;
    if (kind < 0) {
      return -1;
    }
    char open = line.charAt(from);
    char close = "])>".charAt(kind);
    int unbalanced = -1;
    for (int end = from, depth = 0; end < limit; end++) {
      char c = line.charAt(end);
      depth += c == open ? 1 : c == close ? -1 : 0;
      if (c == close && (end + 1 == line.length() || " \t[:|".indexOf(line.charAt(end + 1)) >= 0)) {
        if (depth <= 0) {
          return end;
        }
        unbalanced = unbalanced < 0 ? end : unbalanced;
      }
    }
    return unbalanced;
  }
}
