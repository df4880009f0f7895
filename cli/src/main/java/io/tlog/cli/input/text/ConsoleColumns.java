package io.tlog.cli.input.text;

import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Reads what follows the level on a line of our console, or of Go tlog's: a thread, a logger, a
 * caller, the message and its fields. Two spaces end a column, and any but the message may be
 * absent. Only its width tells a logger from a message of one word.
 */
final class ConsoleColumns {
  private static final int LOGGER_WIDTH = 24 + 2;
  private static final int CALLER_WIDTH = 20 + 2;
  private static final int MESSAGE_WIDTH = 28 + 2;
  private static final Pattern CALLER =
      Pattern.compile("(?:[^\\s:]{1,300}\\.\\w{1,6}:\\d{1,9}(?: \\S{1,300})?|\\.:)(?=  |$)");

  private ConsoleColumns() {}

  static void read(String line, int start, Header header) {
    header.console = true;
    int at = skipSpaces(line, start);
    int threadEnd = line.startsWith("[", at) ? line.indexOf("]  ", at) : -1;
    if (threadEnd > 0) {
      header.thread = line.substring(at + 1, threadEnd);
      at = skipSpaces(line, threadEnd + 1);
    }
    Pairs pairs = new Pairs(line, true);
    Matcher caller = CALLER.matcher(line);
    int wordEnd = line.indexOf(' ', at);
    if (line.startsWith("  ", wordEnd) && !caller.region(at, line.length()).lookingAt()) {
      int next = skipSpaces(line, wordEnd);
      int blank = next - Math.max(at + LOGGER_WIDTH, wordEnd + 2);
      if (blank >= CALLER_WIDTH
          || (blank == 0 && (next - at < MESSAGE_WIDTH || pairs.from(next) == null))) {
        header.logger = line.substring(at, wordEnd);
        at = next;
      }
    }
    if (caller.region(at, line.length()).lookingAt()) {
      if (!caller.group().equals(".:")) {
        header.put("caller", new Pairs.Written(caller.group(), true));
      }
      at = skipSpaces(line, caller.end());
    }
    // Blank columns before the message look like a blank message, so the fields decide.
    boolean blankMessage = at > MESSAGE_WIDTH && line.substring(at - MESSAGE_WIDTH, at).isBlank();
    int gap = blankMessage ? at - 2 : line.indexOf("  ", at);
    for (; gap >= 0; gap = line.indexOf("  ", Math.max(gap + 2, pairs.stop()))) {
      Map<String, Pairs.Written> fields = pairs.from(skipSpaces(line, gap));
      if (fields != null) {
        fields.forEach(header::put);
        break;
      }
    }
    header.message = line.substring(at, gap < 0 ? line.length() : Math.max(at, gap));
    Pairs.Written service = header.fields.remove("service");
    header.service = service == null ? "" : service.text();
  }

  static int skipSpaces(String line, int from) {
    int at = from;
    while (at < line.length() && line.charAt(at) <= ' ') {
      at++;
    }
    return at;
  }
}
