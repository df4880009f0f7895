package io.tlog.internal.wire;

/** Checks bytes from outside, so that everything after it can walk them without checks. */
public final class Validator {
  /** The bytes so far are right, but the item goes on past the limit. */
  public static final int INCOMPLETE = -1;

  public static final int MALFORMED = -2;
  public static final int TOO_LARGE = -3;
  public static final int TOO_DEEP = -4;

  private static final int SHORT_TEXT = Cbor.TEXT << 5;
  private static final int SHORT_TAG = Cbor.TAG << 5;
  private static final int FLAT_BYTES = 1 << 16;

  /** What {@link #flatEvent} may read before it looks at the end again: a key, a tag and a head. */
  private static final int LONGEST_PAIR = 28;

  private int limit;
  private int start;
  private int deepest;
  private int missing;
  private boolean sawShortFloat;

  /** Returns the offset past the event at {@code at}, or one of the negative constants. */
  public int event(byte[] b, int at, int end) {
    if (at < end && Cbor.first(b, at) != Cbor.OPEN_MAP) {
      return MALFORMED;
    }
    begin(at, end, Limits.READ_DEPTH);
    int flat = flatEvent(b, at + 1, at + Math.min(end - at, FLAT_BYTES) - LONGEST_PAIR);
    return flat >= 0 ? flat : item(b, at, 0, true);
  }

  /**
   * The usual event has only short keys, and values that are a number or short text with at most
   * one tag. This checks such an event in one loop, and gives up with -1 at anything else.
   */
  private static int flatEvent(byte[] b, int from, int safeEnd) {
    int at = from;
    while (at < safeEnd) {
      int keyLength = (b[at] & 0xFF) - SHORT_TEXT;
      if (keyLength < 0 || keyLength >= 24) {
        return b[at] == (byte) Cbor.BREAK ? at + 1 : -1;
      }
      at += 1 + keyLength;
      int first = b[at] & 0xFF;
      if (first >= SHORT_TAG && first < SHORT_TAG + 24) {
        first = b[++at] & 0xFF;
      }
      int size = first == SHORT_TEXT + 24 ? 2 + (b[at + 1] & 0xFF) : Cbor.sizeByFirst(b[at]);
      if (size == 0 || first == Cbor.FLOAT8) {
        return -1;
      }
      at += size;
    }
    return -1;
  }

  /** Whether the array is exactly one item that nests no deeper than {@code depth}. */
  public boolean isOneItem(byte[] b, int depth) {
    begin(0, b.length, depth);
    return item(b, 0, 1, false) == b.length;
  }

  /** After {@link #INCOMPLETE}: how many more bytes the item that was cut would take. */
  public int missing() {
    return missing;
  }

  /** Whether the last event had the one-byte float that only older Go releases write. */
  public boolean sawShortFloat() {
    return sawShortFloat;
  }

  private void begin(int at, int end, int depth) {
    start = at;
    limit = end;
    deepest = depth;
    missing = 0;
    sawShortFloat = false;
  }

  private int item(byte[] b, int from, int depth, boolean textKeys) {
    int at = from;
    int body = head(b, at);
    // Tags are bounded like nesting, because some readers recurse on them.
    for (int tags = 0; body >= 0 && Cbor.major(b, at) == Cbor.TAG; tags++) {
      if (tags == 4) {
        return TOO_DEEP;
      }
      at = body;
      body = head(b, at);
    }
    if (body < 0) {
      return body;
    }
    int major = Cbor.major(b, at);
    if (major == Cbor.BYTES || major == Cbor.TEXT) {
      return reach(body, Cbor.argument(b, at));
    }
    if (major == Cbor.ARRAY || major == Cbor.MAP) {
      return depth > deepest ? TOO_DEEP : members(b, at, depth, textKeys);
    }
    sawShortFloat |= Cbor.first(b, at) == Cbor.FLOAT8;
    return body;
  }

  private int members(byte[] b, int container, int depth, boolean textKeys) {
    boolean open = Cbor.isOpen(b, container);
    boolean map = Cbor.major(b, container) == Cbor.MAP;
    long count = open ? 0 : Cbor.argument(b, container);
    if (count < 0 || count > Limits.READ_EVENT_BYTES) {
      return TOO_LARGE;
    }
    int at = Cbor.body(b, container);
    for (long i = 0; at >= 0 && (open || i < count); i++) {
      if (at < limit && open && Cbor.first(b, at) == Cbor.BREAK) {
        return reach(at, 1);
      }
      if (at < limit && textKeys && Cbor.major(b, at) != Cbor.TEXT) {
        return MALFORMED;
      }
      at = item(b, at, depth + 1, false);
      if (map && at >= 0) {
        at = item(b, at, depth + 1, false);
      }
    }
    return at;
  }

  private int head(byte[] b, int at) {
    if (at >= limit) {
      return reach(at, 1);
    }
    int info = b[at] & 31;
    int major = Cbor.major(b, at);
    if (info > 27 && (info != 31 || (major != Cbor.ARRAY && major != Cbor.MAP))) {
      return MALFORMED;
    }
    return reach(at, Cbor.body(b, at) - at);
  }

  private int reach(int at, long more) {
    if (more < 0 || more > Limits.READ_EVENT_BYTES - (at - start)) {
      return TOO_LARGE;
    }
    if (more > limit - at) {
      missing = (int) more - (limit - at);
      return INCOMPLETE;
    }
    return at + (int) more;
  }

  /** Whether an event could start here: a map whose first key is built in. */
  public static boolean looksLikeEvent(byte[] b, int at, int end) {
    return at + 2 < end
        && Cbor.first(b, at) == Cbor.OPEN_MAP
        && (b[at + 1] == 0x62 || b[at + 1] == 0x63)
        && b[at + 2] == '_';
  }

  /** Returns the length of the well-formed character at {@code at}, or 0 if there is none. */
  public static int utf8Width(byte[] b, int at, int end) {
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

  public static boolean isUtf8(byte[] b, int at, int length) {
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
      int width = utf8Width(b, i, end);
      if (width == 0) {
        return false;
      }
      i += width;
    }
    return true;
  }

  /** Decodes a character of the width that {@link #utf8Width} gave; a bad one is U+FFFD. */
  public static int codePoint(byte[] b, int at, int width) {
    int point = width == 0 ? 0xFFFD : width == 1 ? b[at] : b[at] & (0x7F >> width);
    for (int i = 1; i < width; i++) {
      point = (point << 6) | (b[at + i] & 0x3F);
    }
    return point;
  }
}
