package io.tlog.internal.support;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Parses the small values that settings are made of, and prints them for messages. A parser throws
 * IllegalArgumentException for a mistake.
 */
public final class Text {

  private static final long SECOND = 1_000_000_000L;

  private Text() {}

  public static String keyword(String text) {
    return text.strip().toLowerCase(Locale.ROOT);
  }

  /** Returns the stripped parts that are not empty. */
  public static List<String> split(String text, char separator) {
    List<String> parts = new ArrayList<>();
    for (int from = 0; from < text.length(); ) {
      int to = text.indexOf(separator, from);
      String part = text.substring(from, to < 0 ? text.length() : to).strip();
      if (!part.isEmpty()) {
        parts.add(part);
      }
      from = to < 0 ? text.length() : to + 1;
    }
    return parts;
  }

  public static String quote(String text) {
    return '"' + Text.oneLine(text.length() > 200 ? text.substring(0, 200) + "…" : text) + '"';
  }

  public static String oneOf(String text, String... choices) {
    if (!List.of(choices).contains(keyword(text))) {
      throw new IllegalArgumentException(
          quote(text) + " is not one of " + String.join(", ", choices));
    }
    return keyword(text);
  }

  public static boolean onOff(String text) {
    return switch (keyword(text)) {
      case "on", "true", "yes", "1" -> true;
      case "off", "false", "no", "0" -> false;
      default -> throw new IllegalArgumentException(quote(text) + " is not on or off");
    };
  }

  public static int count(String text, int least, int most) {
    String digits = text.strip();
    if (!digits.matches("\\d{1,10}")
        || Long.parseLong(digits) < least
        || Long.parseLong(digits) > most) {
      throw new IllegalArgumentException(
          quote(text) + " is not a whole number from " + least + " to " + most);
    }
    return Integer.parseInt(digits);
  }

  /** Reads {@code 64KB}. The units are powers of 1024, however they are spelled. */
  public static long size(String text) {
    Matcher size =
        Pattern.compile("(\\d{1,12}(?:\\.\\d{1,6})?) ?(?:([kmgt])i?)?b?").matcher(keyword(text));
    double bytes =
        size.matches()
            ? Math.scalb(
                Double.parseDouble(size.group(1)),
                size.group(2) == null ? 0 : 10 + 10 * "kmgt".indexOf(size.group(2)))
            : 0;
    if (bytes < 1 || bytes > 1e18) {
      throw new IllegalArgumentException(quote(text) + " is not a size such as 64KB or 100MB");
    }
    return (long) bytes;
  }

  public static long size(String text, String least, String most) {
    if (size(text) < size(least) || size(text) > size(most)) {
      throw new IllegalArgumentException(quote(text) + " is not between " + least + " and " + most);
    }
    return size(text);
  }

  public static Duration duration(String text) {
    Matcher duration =
        Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?) ?(ns|us|µs|ms|s|m|h|d)")
            .matcher(keyword(text));
    if (!duration.matches()) {
      throw new IllegalArgumentException(
          quote(text) + " is not a duration such as 500ms, 30s, 15m, 12h or 7d");
    }
    double unit =
        switch (duration.group(2)) {
          case "ns" -> 1;
          case "us", "µs" -> 1e3;
          case "ms" -> 1e6;
          case "s" -> 1e9;
          case "m" -> 60e9;
          case "h" -> 3600e9;
          default -> 86400e9;
        };
    return Duration.ofNanos(
        Math.round(Math.min(4e18, Double.parseDouble(duration.group(1)) * unit)));
  }

  /** Decodes {@code %XX}, and leaves a plus as it is. The message never holds the text. */
  public static String percentDecode(String text) {
    if (text.indexOf('%') < 0) {
      return text;
    }
    if (Pattern.compile("%(?![0-9a-fA-F]{2})").matcher(text).find()) {
      throw new IllegalArgumentException(
          "a % needs two hex digits after it; write %25 for the sign itself");
    }
    String decoded = URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    if (decoded.contains("\uFFFD")
        && !Pattern.compile("(?i)\uFFFD|%EF%BF%BD").matcher(text).find()) {
      throw new IllegalArgumentException("the percent-encoded bytes are not UTF-8");
    }
    return decoded;
  }

  /** Returns a duration for people: {@code 850ns}, {@code 1.2ms}, {@code 3m05s}. */
  public static String ofNanos(long nanos) {
    if (nanos < 0) {
      return "-" + ofNanos(nanos == Long.MIN_VALUE ? Long.MAX_VALUE : -nanos);
    }
    if (nanos < 1000) {
      return nanos + "ns";
    }
    if (nanos >= 60 * SECOND) {
      long seconds = nanos / SECOND;
      return seconds < 3600 ? pair(seconds, "m", "s") : pair(seconds / 60, "h", "m");
    }
    long unit = nanos < 1_000_000 ? 1000 : nanos < SECOND ? 1_000_000 : SECOND;
    long tenths = nanos * 10 / unit;
    String number =
        tenths >= 1000 || tenths % 10 == 0
            ? Long.toString(tenths / 10)
            : tenths / 10 + "." + tenths % 10;
    return number + (unit == 1000 ? "µs" : unit == SECOND ? "s" : "ms");
  }

  private static String pair(long count, String large, String small) {
    return count / 60 + large + (count % 60 < 10 ? "0" : "") + count % 60 + small;
  }

  /** Escapes whatever could forge a line or steer a terminal. */
  public static String oneLine(String text) {
    StringBuilder line = new StringBuilder();
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '\n' || c == '\r' || c == '\t') {
        line.append(c == '\n' ? "\\n" : c == '\r' ? "\\r" : "\\t");
      } else if (isUnsafe(c)) {
        line.append("\\u").append(HexFormat.of().toHexDigits(c));
      } else {
        line.append(c);
      }
    }
    return line.toString();
  }

  /**
   * Whether this is a control character, a Unicode line separator, or a mark that reorders a line.
   */
  public static boolean isUnsafe(int point) {
    return Character.isISOControl(point)
        || (point >= 0x2028 && point <= 0x202E)
        || (point >= 0x2066 && point <= 0x2069);
  }

  /**
   * Decodes a text file as editors save it: UTF-8 or UTF-16, with or without a mark, or Latin-1.
   */
  public static String decode(byte[] file) {
    int first = file.length < 2 ? 1 : file[0] & 0xFF;
    int second = file.length < 2 ? 1 : file[1] & 0xFF;
    String text;
    if (first == 0xFE || first == 0) {
      text = new String(file, UTF_16BE);
    } else if (first == 0xFF || second == 0) {
      text = new String(file, UTF_16LE);
    } else {
      text = utf8OrLatin1(file);
    }
    return text.replace("\uFEFF", "");
  }

  /** Each byte that is not UTF-8 is taken as Latin-1, so one stray byte does not spoil the rest. */
  private static String utf8OrLatin1(byte[] file) {
    ByteBuffer in = ByteBuffer.wrap(file);
    CharBuffer out = CharBuffer.allocate(file.length);
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, out, true).isError()) {
      out.put((char) (in.get() & 0xFF));
    }
    return out.flip().toString();
  }
}
