package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Validator;
import java.util.HexFormat;

/** Keeps users' text from forging a line or steering a terminal. */
public final class Escapes {
  private static final long ONES = 0x0101010101010101L;

  private Escapes() {}

  /** Appends a JSON string. */
  static void quoted(byte[] b, int at, int length, Bytes out) {
    if (length <= b.length - at - 8 && quotedAsIs(b, at, length, out)) {
      return;
    }
    out.add('"');
    write(b, at, length, true, out);
    out.add('"');
  }

  static void quoted(String text, Bytes out) {
    byte[] b = text.getBytes(UTF_8);
    quoted(b, 0, b.length, out);
  }

  /** Appends a word bare, and anything else quoted. */
  static void word(byte[] b, int at, int length, Bytes out) {
    boolean bare = length > 0;
    for (int i = at; bare && i < at + length; i++) {
      bare = b[i] > ' ' && b[i] != '"' && b[i] != '=' && b[i] != '\\' && b[i] != 0x7F;
    }
    if (bare) {
      out.add(b, at, length);
    } else {
      quoted(b, at, length, out);
    }
  }

  /** Appends valid UTF-8 with no control character; inside quotes, also escapes the quoting. */
  public static void write(byte[] b, int at, int length, boolean inQuotes, Bytes out) {
    int end = at + length;
    for (int i = at; i < end; ) {
      if (i + 8 <= end && special(Bytes.littleEndian(b, i)) == 0) {
        out.addLittleEndian(Bytes.littleEndian(b, i), 8);
        i += 8;
      } else {
        i += character(b, i, end, inQuotes, out);
      }
    }
  }

  /** Appends text that is only printable ASCII. For any other, or if in doubt, it returns false. */
  public static boolean asIs(byte[] b, int at, int length, Bytes out) {
    if (length > b.length - at - 8) {
      return false;
    }
    long found =
        length == 0 ? 0 : special(Bytes.littleEndian(b, at)) << Math.max(0, 64 - 8 * length);
    for (int left = length - 8; left > 0; left -= 8) {
      found |= special(Bytes.littleEndian(b, at + left));
    }
    if (found == 0) {
      out.add(b, at, length);
    }
    return found == 0;
  }

  /** The usual case, a word at a time. It writes nothing if the text needs any care. */
  private static boolean quotedAsIs(byte[] b, int at, int length, Bytes out) {
    out.reserve(length + 10);
    byte[] target = out.array();
    int to = out.size() + 1;
    long first = Bytes.littleEndian(b, at);
    Bytes.setLittleEndian(target, to, first);
    long found = special(first) << Math.max(0, 64 - 8 * length);
    for (int left = length - 8; left > 0; left -= 8) {
      long word = Bytes.littleEndian(b, at + left);
      found |= special(word);
      Bytes.setLittleEndian(target, to + left, word);
    }
    target[to - 1] = '"';
    target[to + length] = '"';
    out.setSize(out.size() + (found == 0 ? length + 2 : 0));
    return found == 0;
  }

  /** Sets the high bit of at least the first byte that is not plain printable ASCII. */
  private static long special(long word) {
    long control = word - 0x20 * ONES;
    long quote = (word ^ ('"' * ONES)) - ONES;
    long backslash = (word ^ ('\\' * ONES)) - ONES;
    return (control | quote | backslash | (word + ONES) | word) & (ONES << 7);
  }

  private static int character(byte[] b, int at, int end, boolean inQuotes, Bytes out) {
    int width = Validator.utf8Width(b, at, end);
    if (width == 0) {
      out.addLittleEndian(0xBDBFEF, 3);
      return 1;
    }
    int point = Validator.codePoint(b, at, width);
    if (point == '\n' || point == '\r' || point == '\t') {
      out.ascii(point == '\n' ? "\\n" : point == '\r' ? "\\r" : "\\t");
    } else if (Text.isUnsafe(point)) {
      out.ascii("\\u");
      out.ascii(HexFormat.of().toHexDigits((char) point));
    } else {
      if (inQuotes && (point == '"' || point == '\\')) {
        out.add('\\');
      }
      out.add(b, at, width);
    }
    return width;
  }
}
