package io.tlog.internal.pattern;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.wire.Bytes;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A format modifier such as {@code -20.30}. It counts Java's chars, as Logback does, in text that
 * is UTF-8 already.
 */
final class Width {
  static final Width ANY = new Width("", "");

  private static final Pattern FORM = Pattern.compile("(-?\\d{1,5})?(?:\\.(-?\\d{1,9}))?");

  private final int least;
  private final boolean padsRight;
  private final int most;
  private final boolean keepsStart;

  private Width(String least, String most) {
    int signedLeast = least.isEmpty() ? 0 : Integer.parseInt(least);
    int signedMost = most.isEmpty() ? Integer.MAX_VALUE : Integer.parseInt(most);
    this.least = Math.abs(signedLeast);
    this.most = Math.abs(signedMost);
    padsRight = signedLeast < 0;
    keepsStart = signedMost < 0;
  }

  /** Returns null for text that is no width. */
  static @Nullable Width parse(String text) {
    Matcher width = FORM.matcher(text);
    return text.isEmpty()
        ? ANY
        : width.matches()
            ? new Width(
                requireNonNullElse(width.group(1), ""), requireNonNullElse(width.group(2), ""))
            : null;
  }

  Part around(Part part) {
    return this == ANY
        ? part
        : (log, out) -> {
          int start = out.size();
          part.write(log, out);
          fit(start, out);
        };
  }

  /** Returns how many chars the bytes stand for. */
  static int chars(byte[] b, int from, int to) {
    int count = 0;
    int at = from;
    for (;
        at + Long.BYTES <= to && (Bytes.littleEndian(b, at) & 0x8080_8080_8080_8080L) == 0;
        at += Long.BYTES) {
      count += Long.BYTES;
    }
    for (; at < to; at++) {
      count += charsOf(b[at]);
    }
    return count;
  }

  /** A character counts at its first byte. */
  static int charsOf(byte first) {
    return first >= 0
        ? 1
        : first < (byte) 0xC0 || first == UsersText.MARK ? 0 : first < (byte) 0xF0 ? 1 : 2;
  }

  static void pad(int count, Bytes out) {
    for (int left = count; left > 0; left -= Long.BYTES) {
      out.addLittleEndian(0x2020_2020_2020_2020L, Math.min(left, Long.BYTES));
    }
  }

  private void fit(int start, Bytes out) {
    int end = out.size();
    int length = chars(out.array(), start, end);
    if (length > most) {
      cut(start, keepsStart ? most : length - most, out);
    } else if (length < least) {
      pad(least - length, out);
      if (!padsRight) {
        System.arraycopy(out.array(), start, out.array(), start + least - length, end - start);
        Arrays.fill(out.array(), start, start + least - length, (byte) ' ');
      }
    }
  }

  /** Half of a surrogate pair becomes a question mark, as it does in Logback's encoder. */
  private void cut(int start, int index, Bytes out) {
    byte[] b = out.array();
    int at = start;
    int count = 0;
    int last = start;
    while (count < index) {
      last = at;
      at += b[at] == UsersText.MARK ? 1 : 0;
      count += charsOf(b[at]);
      do {
        at++;
      } while (at < out.size() && b[at] < (byte) 0xC0);
    }
    if (count > index) {
      at = keepsStart ? last + 1 : at - 1;
      b[keepsStart ? last : at] = '?';
    }
    if (keepsStart) {
      out.setSize(at);
    } else {
      System.arraycopy(b, at, b, start, out.size() - at);
      out.setSize(out.size() - (at - start));
    }
  }
}
