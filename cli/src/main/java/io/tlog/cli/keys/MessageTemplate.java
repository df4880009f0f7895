package io.tlog.cli.keys;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What is left of a message without its numbers, ids and quoted values, so that copies of one
 * message can be counted together. It works from the text, because other loggers' files have no
 * pattern. Only the first line counts.
 */
public final class MessageTemplate {
  private static final int LONGEST = 300;
  private static final String HOLE = "*";

  private MessageTemplate() {}

  /** Returns the message with a star for each value. Copies of one message give the same text. */
  public static String of(String message) {
    return replace(message, null, null);
  }

  /** Returns the values that {@link #of} takes out, in their order. */
  public static List<String> valuesIn(String message) {
    List<String> values = new ArrayList<>();
    replace(message, values, null);
    return values;
  }

  /** Returns the message with a star for only those values that are not the ones in this list. */
  public static String keeping(String message, List<@Nullable String> kept) {
    return replace(message, new ArrayList<>(), kept);
  }

  private static String replace(
      String message, @Nullable List<String> values, @Nullable List<@Nullable String> kept) {
    int lineEnd = message.indexOf('\n');
    String line = lineEnd <= 0 ? message : message.substring(0, lineEnd);
    StringBuilder template = new StringBuilder(Math.min(line.length(), LONGEST));
    int at = 0;
    while (at < line.length() && template.length() < LONGEST) {
      int quoteEnd = quoteEnd(line, at);
      int from = quoteEnd > at ? at + 1 : at;
      int end = quoteEnd > at ? quoteEnd : valueEnd(line, at);
      if (end == at) {
        end = Math.max(at + 1, wordEnd(line, at));
        template.append(line, at, end);
        at = end;
        continue;
      }
      String shown = HOLE;
      if (values != null) {
        String value = line.substring(from, end);
        boolean same =
            kept != null && values.size() < kept.size() && value.equals(kept.get(values.size()));
        shown = same ? value : HOLE;
        values.add(value);
      }
      at = quoteEnd > at ? end + 1 : end;
      template.append(line, from - (at - end), from).append(shown).append(line, end, at);
    }
    return template.toString();
  }

  /** Returns the place of the closing quote, or 0. An apostrophe in a word opens nothing. */
  private static int quoteEnd(String line, int at) {
    char quote = line.charAt(at);
    if ((quote != '"' && quote != '\'' && quote != '`') || isInWord(line, at - 1)) {
      return 0;
    }
    for (int end = at + 1; end < Math.min(line.length(), at + 10 * LONGEST); end++) {
      if (line.charAt(end) == quote && line.charAt(end - 1) != '\\' && !isInWord(line, end + 1)) {
        return end;
      }
    }
    return 0;
  }

  /** Values with one sign between them are one, as in a UUID, an IP address or a time. */
  private static int valueEnd(String line, int start) {
    int at = line.charAt(start) == '-' && !isInWord(line, start - 1) ? start + 1 : start;
    int address = addressEnd(line, at);
    if (address > at) {
      return address;
    }
    int end = start;
    for (int next = wordEnd(line, at); isValue(line, at, next); next = wordEnd(line, at)) {
      end = next;
      if (end == line.length() || "-.:,_".indexOf(line.charAt(end)) < 0) {
        break;
      }
      at = end + 1;
    }
    return end;
  }

  /** An e-mail address is an id. */
  private static int addressEnd(String line, int start) {
    int at = start;
    int sign = -1;
    while (at < Math.min(line.length(), start + 100)
        && (isInWord(line, at)
            || (at > start && isInWord(line, at + 1) && "@.-_+".indexOf(line.charAt(at)) >= 0))) {
      sign = line.charAt(at) == '@' ? at : sign;
      at++;
    }
    return sign > 0 && line.lastIndexOf('.', at - 1) > sign ? at : start;
  }

  /** A word with a digit, or hex digits that happen to be all letters, as parts of a UUID can. */
  private static boolean isValue(String line, int from, int to) {
    boolean hex = true;
    for (int at = from; at < to; at++) {
      if (Character.isDigit(line.charAt(at))) {
        return true;
      }
      hex &= Character.digit(line.charAt(at), 16) >= 0;
    }
    boolean inUuid = to - from == 4 && line.startsWith("-", from - 1) && line.startsWith("-", to);
    return hex && (to - from >= 8 || inUuid);
  }

  private static int wordEnd(String line, int start) {
    int at = start;
    // Chinese and Japanese put no space before a number, so there a word is one character.
    while (isInWord(line, at) && line.charAt(at) < '\u2e80') {
      at++;
    }
    return at;
  }

  private static boolean isInWord(String line, int at) {
    return at >= 0 && at < line.length() && Character.isLetterOrDigit(line.charAt(at));
  }
}
