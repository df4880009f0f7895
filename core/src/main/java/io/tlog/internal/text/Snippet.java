package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;

/**
 * A few bytes that are appended again and again. They are held as words, because a call of
 * arraycopy costs more than these stores.
 */
public class Snippet {
  public static final int MOST_BYTES = 32;

  private int size;
  private long first;
  private long second;
  private long third;
  private long fourth;

  /** Takes the buffer's bytes from this offset on, and returns false if they are too many. */
  public final boolean take(Bytes source, int from) {
    int length = source.size() - from;
    if (length > MOST_BYTES) {
      return false;
    }
    source.reserve(MOST_BYTES);
    // All calls come before the first store, so that an error cannot leave half of each snippet.
    long a = Bytes.littleEndian(source.array(), from);
    long b = Bytes.littleEndian(source.array(), from + 8);
    long c = Bytes.littleEndian(source.array(), from + 16);
    fourth = Bytes.littleEndian(source.array(), from + 24);
    first = a;
    second = b;
    third = c;
    size = length;
    return true;
  }

  public final boolean isEmpty() {
    return size == 0;
  }

  public final void appendTo(Bytes out) {
    out.reserve(MOST_BYTES);
    byte[] b = out.array();
    int at = out.size();
    int length = size;
    Bytes.setLittleEndian(b, at, first);
    if (length > 8) {
      Bytes.setLittleEndian(b, at + 8, second);
      if (length > 16) {
        Bytes.setLittleEndian(b, at + 16, third);
        Bytes.setLittleEndian(b, at + 24, fourth);
      }
    }
    out.setSize(at + length);
  }
}
