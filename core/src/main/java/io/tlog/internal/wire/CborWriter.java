package io.tlog.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.jspecify.annotations.Nullable;

/** Writes the items of an event, and holds them to the size limits. */
public sealed class CborWriter extends Bytes permits EventWriter {
  /** Ends text that was cut, and stands for a value that was left out. */
  public static final String CUT_MARK = "…[cut]";

  private static final byte[] CUT_BYTES = CUT_MARK.getBytes(UTF_8);

  /** Kept free for built-in keys, and for closing what is open when the room runs out. */
  private static final int RESERVE = 16 << 10;

  /** Text this short is written whole even in a full event, so that names survive. */
  private static final int SHORT_TEXT = 255;

  private int ceiling = Limits.WRITTEN_EVENT_BYTES - RESERVE;
  boolean cut;

  public CborWriter() {
    super(256);
  }

  /** Empties the writer, leaving room in the event for {@code trailer} bytes of labels. */
  public void reset(int trailer) {
    reset();
    ceiling = Limits.WRITTEN_EVENT_BYTES - RESERVE - trailer;
    cut = false;
  }

  /** Whether the event has no room left. If so it is marked, because the caller skips a value. */
  public boolean refusesMore() {
    if (size < ceiling) {
      return false;
    }
    cut = true;
    return true;
  }

  /** Has it refuse all fields until it is reset, for an event that nobody wants. */
  public void refuseAll() {
    ceiling = 0;
  }

  public void markCut() {
    cut = true;
  }

  /** Appends encoded items if they fit, and otherwise marks the event as cut. */
  public boolean addIfRoom(byte[] items, int length) {
    if (length > ceiling - size) {
      cut = true;
      return false;
    }
    add(items, 0, length);
    return true;
  }

  /** Writes an untagged id. */
  public void id(long high, long low) {
    add(0x50);
    addBigEndian(high);
    addBigEndian(low);
  }

  /** Opens an element of {@code _L}. */
  public void beginLink(long traceHigh, long traceLow, long span, int flags, String traceState) {
    beginMap();
    text("trace").tag(Tag.ID).id(traceHigh, traceLow);
    text("span").tag(Tag.ID).id(span, traceLow);
    text("flags").integer(flags);
    optionalText("state", traceState);
  }

  /** Writes a member of an open map, unless its text is empty. */
  public void optionalText(String member, @Nullable String text) {
    if (text != null && !text.isEmpty()) {
      text(member).text(text);
    }
  }

  public CborWriter tag(int tag) {
    head(Cbor.TAG, tag);
    return this;
  }

  public void beginMap() {
    add(Cbor.OPEN_MAP);
  }

  public void beginArray() {
    add(Cbor.OPEN_ARRAY);
  }

  public void end() {
    add(Cbor.BREAK);
  }

  public void bool(boolean value) {
    add(value ? Cbor.TRUE : Cbor.FALSE);
  }

  public void integer(long value) {
    reserve(9);
    size = integer(array, size, value);
  }

  static int integer(byte[] b, int at, long value) {
    return head(b, at, value < 0 ? Cbor.NEGATIVE : Cbor.UNSIGNED, value < 0 ? ~value : value);
  }

  public void floating(double value) {
    float narrow = (float) value;
    if (narrow == value) {
      add(Cbor.FLOAT32);
      addLittleEndian(Integer.reverseBytes(Float.floatToRawIntBits(narrow)), 4);
    } else {
      add(Cbor.FLOAT64);
      addBigEndian(Double.doubleToRawLongBits(value));
    }
  }

  /** Writes an item's head; the argument is unsigned. */
  public void head(int major, long argument) {
    reserve(9);
    size = head(array, size, major, argument);
  }

  /** Returns the offset past the head. It needs room for nine bytes, whatever it takes. */
  private static int head(byte[] b, int at, int major, long argument) {
    if (argument >= 0 && argument < 24) {
      b[at] = (byte) ((major << 5) | (int) argument);
      return at + 1;
    }
    int log = argument >>> 32 != 0 ? 3 : argument < 0x100 ? 0 : argument < 0x10000 ? 1 : 2;
    b[at] = (byte) ((major << 5) | 24 | log);
    LONG_BE.set(b, at + 1, argument << (64 - (8 << log)));
    return at + 1 + (1 << log);
  }

  public void bytes(byte[] value) {
    int length = Math.min(value.length, room());
    cut |= length < value.length;
    head(Cbor.BYTES, length);
    add(value, 0, length);
  }

  public CborWriter text(String text) {
    int length = text.length();
    if (length < 24) {
      reserve(24);
      byte[] b = array;
      int at = size + 1;
      int seen = 0;
      for (int i = 0; i < length; i++) {
        char c = text.charAt(i);
        seen |= c;
        b[at + i] = (byte) c;
      }
      if (seen < 0x80) {
        b[at - 1] = (byte) (0x60 | length);
        size = at + length;
        return this;
      }
    }
    longerText(text);
    return this;
  }

  @SuppressWarnings("deprecation") // It drops each character's high byte, which here is zero.
  private void longerText(String text) {
    int length = text.length();
    if (length > room() || !isAscii(text)) {
      anyText(text);
      return;
    }
    head(Cbor.TEXT, length);
    reserve(length);
    text.getBytes(0, length, array, size);
    size += length;
  }

  /**
   * Opens text whose length is not known yet, and returns its place for {@link #endText}. Its
   * content is whatever UTF-8 is added in between.
   */
  public int beginText() {
    addLittleEndian(0, 2);
    return size - 2;
  }

  /** Adds to open text. What is past the limit of a value would be cut anyway, and is left out. */
  @SuppressWarnings("deprecation") // It drops each character's high byte, which here is zero.
  public void appendText(String text) {
    int length = Math.min(text.length(), Limits.VALUE_BYTES + 1);
    reserve(length);
    if (isAscii(text)) {
      text.getBytes(0, length, array, size);
      size += length;
    } else {
      reserve(3 * length + 1);
      codePoints(text, length);
    }
  }

  /** The head that was left free fits a length from 24 to 255, as most messages have. */
  public void endText(int start) {
    int length = size - start - 2;
    if (length >= 24 && length <= SHORT_TEXT) {
      array[start] = (byte) ((Cbor.TEXT << 5) | 24);
      array[start + 1] = (byte) length;
    } else if (length < 24) {
      array[start] = (byte) ((Cbor.TEXT << 5) | length);
      System.arraycopy(array, start + 2, array, start + 1, length);
      size--;
    } else {
      String text = new String(array, start + 2, length, UTF_8);
      size = start;
      text(text);
    }
  }

  private static boolean isAscii(String text) {
    int seen = 0;
    for (int i = 0; i < text.length(); i++) {
      seen |= text.charAt(i);
    }
    return seen < 0x80;
  }

  private int room() {
    return Math.min(Limits.VALUE_BYTES, Math.max(ceiling - size, SHORT_TEXT));
  }

  private void anyText(String text) {
    int room = room();
    long fit = fit(text, room);
    boolean whole = (int) (fit >> 32) == text.length();
    if (!whole) {
      fit = fit(text, room - CUT_BYTES.length);
      cut = true;
    }
    head(Cbor.TEXT, (int) fit + (whole ? 0L : CUT_BYTES.length));
    reserve((int) fit);
    codePoints(text, (int) (fit >> 32));
    if (!whole) {
      add(CUT_BYTES);
    }
  }

  private void codePoints(String text, int end) {
    for (int i = 0; i < end; ) {
      int point = text.codePointAt(i);
      i += Character.charCount(point);
      codePoint(point >= 0xD800 && point <= 0xDFFF ? 0xFFFD : point);
    }
  }

  /** Returns the chars (high half) and bytes (low half) of the longest prefix within the room. */
  private static long fit(String text, int room) {
    int chars = 0;
    int bytes = 0;
    while (chars < text.length()) {
      int point = text.codePointAt(chars);
      int width = point < 0x80 ? 1 : point < 0x800 ? 2 : point < 0x10000 ? 3 : 4;
      if (bytes + width > room) {
        break;
      }
      bytes += width;
      chars += Character.charCount(point);
    }
    return ((long) chars << 32) | bytes;
  }

  private void codePoint(int point) {
    if (point < 0x80) {
      array[size++] = (byte) point;
      return;
    }
    int following = point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    array[size++] = (byte) ((0xFF80 >> following) | (point >> (6 * following)));
    for (int shift = 6 * (following - 1); shift >= 0; shift -= 6) {
      array[size++] = (byte) (0x80 | ((point >> shift) & 0x3F));
    }
  }
}
