package io.tlog.internal.wire;

/** Checks UTF-8 that other programs may have written. */
public final class Utf8 {
  private Utf8() {}

  /** Returns the length of the well-formed character at {@code at}, or 0 if there is none. */
  public static int width(byte[] b, int at, int end) {
    int first = b[at] & 0xFF;
    if (first < 0x80) {
      return 1;
    }
    int width = first < 0xC2 || first > 0xF4 ? 0 : first < 0xE0 ? 2 : first < 0xF0 ? 3 : 4;
    if (width == 0 || at + width > end) {
      return 0;
    }
    for (int i = 1; i < width; i++) {
      if ((b[at + i] & 0xC0) != 0x80) {
        return 0;
      }
    }
    int second = b[at + 1] & 0xFF;
    boolean overlong = (first == 0xE0 && second < 0xA0) || (first == 0xF0 && second < 0x90);
    boolean noCharacter = (first == 0xED && second > 0x9F) || (first == 0xF4 && second > 0x8F);
    return overlong || noCharacter ? 0 : width;
  }

  public static boolean isValid(byte[] b, int at, int length) {
    int end = at + length;
    int i = at;
    while (i < end) {
      if (i + 8 <= b.length) {
        long mask = end - i >= 8 ? -1L : (1L << (8 * (end - i))) - 1;
        if ((Bytes.littleEndian(b, i) & mask & 0x8080808080808080L) == 0) {
          i += 8;
          continue;
        }
      }
      int width = width(b, i, end);
      if (width == 0) {
        return false;
      }
      i += width;
    }
    return true;
  }

  /** Returns how many bytes the first {@code characters} code points take. */
  public static int prefix(byte[] b, int at, int length, int characters) {
    int seen = 0;
    for (int i = 0; i < length; i++) {
      if ((b[at + i] & 0xC0) != 0x80 && seen++ == characters) {
        return i;
      }
    }
    return length;
  }
}
