package io.tlog.cli.input.text;

import io.tlog.cli.keys.Role;
import java.math.BigInteger;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The {@code key=value} pairs of logfmt, and of the end of our console's lines. */
public final class Pairs {
  /** A value without its quotes and escapes. One that had quotes is never a number. */
  public record Written(String text, boolean quoted) {
    /** Whether JSON would read it as a number or a boolean. A leading zero marks an id. */
    public boolean isLiteral() {
      return !quoted && (text.equals("true") || text.equals("false") || isNumber());
    }

    private boolean isNumber() {
      return NUMBER.matcher(text).matches()
          && (text.length() < 19 || text.contains(".") || new BigInteger(text).bitLength() < 64);
    }
  }

  private static final Pattern NUMBER =
      Pattern.compile("-?(?:0|[1-9]\\d{0,18})(?:\\.\\d{1,30}(?:[eE][-+]?\\d{1,2})?)?");
  private static final int MOST_PAIRS = 10_000;

  private final String line;
  private final boolean console;
  private int at;

  /** On the console, a list or a map has spaces in it and no quotes around it. */
  Pairs(String line, boolean console) {
    this.line = line;
    this.console = console;
  }

  /** Returns the pairs of a line that is a log in logfmt, or null. */
  static @Nullable Map<String, Written> ofLogfmt(String line) {
    Map<String, Written> pairs = new Pairs(line, false).from(0);
    return pairs != null && (pairs.containsKey("_t") || Role.makeALog(pairs.keySet()))
        ? pairs
        : null;
  }

  /** Where the last scan stopped. A search goes on from here, which keeps it linear. */
  int stop() {
    return at;
  }

  /** Returns the pairs from there on, or null unless they reach the end of the line. */
  @Nullable Map<String, Written> from(int start) {
    Map<String, Written> pairs = null;
    for (at = start; at < line.length(); skipSpaces()) {
      String key = line.charAt(at) == '"' ? quoted() : word('=');
      if (key == null || key.isEmpty() || !line.startsWith("=", at)) {
        return null;
      }
      at++;
      boolean quoted = line.startsWith("\"", at);
      String value = quoted ? quoted() : bare();
      pairs = pairs == null ? new LinkedHashMap<>() : pairs;
      if (value == null || pairs.size() == MOST_PAIRS) {
        return null;
      }
      // A repeated key keeps both of its values.
      pairs.put(
          pairs.containsKey(key) ? key + "_" + pairs.size() : key, new Written(value, quoted));
    }
    return pairs;
  }

  private void skipSpaces() {
    while (at < line.length() && line.charAt(at) <= ' ') {
      at++;
    }
  }

  private String word(char until) {
    int start = at;
    while (at < line.length() && line.charAt(at) > ' ' && line.charAt(at) != until) {
      at++;
    }
    return line.substring(start, at);
  }

  private String bare() {
    if (!console) {
      return word(' ');
    }
    int start = at;
    // Go pads a span's duration.
    if (line.startsWith(" _e=", at - 4)) {
      skipSpaces();
    }
    boolean inQuotes = false;
    for (; at < line.length() && (inQuotes || !line.startsWith("  ", at)); at++) {
      inQuotes ^= line.charAt(at) == '"' && line.charAt(at - 1) != '\\';
    }
    return line.substring(start, at).strip();
  }

  private @Nullable String quoted() {
    StringBuilder text = new StringBuilder();
    for (at++; at < line.length(); at++) {
      char c = line.charAt(at);
      if (c == '"') {
        at++;
        return text.toString();
      }
      if (c == '\\' && at + 1 < line.length()) {
        escape(line.charAt(++at), text);
      } else {
        text.append(c);
      }
    }
    return null;
  }

  private void escape(char c, StringBuilder text) {
    int known = "nrt\"\\".indexOf(c);
    if (known >= 0) {
      text.append("\n\r\t\"\\".charAt(known));
    } else if (c == 'u' && Ids.isHex(line, at + 1, at + 5)) {
      text.append((char) HexFormat.fromHexDigits(line, at + 1, at + 5));
      at += 4;
    } else {
      text.append('\\').append(c);
    }
  }
}
