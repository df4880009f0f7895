package io.tlog.otlp.internal.proto;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Validator;

/** Protobuf's wire format. A scalar field whose value is the default is left out. */
public final class ProtoWriter extends Bytes {
  static final int VARINT = 0;
  static final int FIXED64 = 1;
  static final int DELIMITED = 2;
  static final int FIXED32 = 5;

  public ProtoWriter() {
    super(256);
  }

  static int varintSize(int value) {
    return (38 - Integer.numberOfLeadingZeros(value | 1)) / 7;
  }

  /** The tag and the length of a field numbered under 16 and shorter than 128, as two bytes. */
  static long shortHead(int field, int length) {
    return ((long) field << 3) | DELIMITED | ((long) length << 8);
  }

  /**
   * Copies a word at a time, so both arrays need eight bytes past the text.
   *
   * @return whether it is ASCII; for empty text that may be false
   */
  static boolean copyAscii(byte[] from, int at, int length, byte[] to, int into) {
    long seen = littleEndian(from, at);
    setLittleEndian(to, into, seen);
    if (length <= 8) {
      seen <<= 64 - 8 * length;
    }
    for (int left = length - 8; left > 0; left -= 8) {
      long word = littleEndian(from, at + left);
      setLittleEndian(to, into + left, word);
      seen |= word;
    }
    return (seen & 0x8080808080808080L) == 0;
  }

  void tag(int field, int type) {
    if (field < 16) {
      add((field << 3) | type);
    } else {
      varint(((long) field << 3) | type);
    }
  }

  void varint(long value) {
    reserve(10);
    size = varint(array, size, value);
  }

  /** Returns the offset past it. */
  static int varint(byte[] b, int from, long value) {
    int at = from;
    long rest = value;
    for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
      b[at++] = (byte) (rest | 0x80);
    }
    b[at] = (byte) rest;
    return at + 1;
  }

  /**
   * Opens a message with one byte for its length, which nearly all need. Returns where it starts.
   */
  int begin(int field) {
    addLittleEndian((field << 3) | DELIMITED, 2);
    return size;
  }

  void end(int start) {
    int length = size - start;
    if (length < 0x80) {
      array[start - 1] = (byte) length;
      return;
    }
    int more = varintSize(length) - 1;
    reserve(more + 10);
    System.arraycopy(array, start, array, start + more, length);
    size = start - 1;
    varint(length);
    size += length;
  }

  /** Like {@link #begin}, with two bytes for the length, as most spans need. */
  int beginLong(int field) {
    addLittleEndian((field << 3) | DELIMITED, 3);
    return size;
  }

  void endLong(int start) {
    int length = size - start;
    if (length >= 0x80 && length < 0x4000) {
      array[start - 2] = (byte) (length | 0x80);
      array[start - 1] = (byte) (length >> 7);
    } else {
      System.arraycopy(array, start, array, start - 1, length);
      size--;
      end(start - 1);
    }
  }

  void number(int field, long value) {
    if (value != 0) {
      reserve(11);
      byte[] b = array;
      b[size] = (byte) ((field << 3) | VARINT);
      size = varint(b, size + 1, value);
    }
  }

  /** Writes a uint32 that was read as an int. */
  void count(int field, int value) {
    number(field, Integer.toUnsignedLong(value));
  }

  void signed(int field, int value) {
    count(field, (value << 1) ^ (value >> 31));
  }

  void fixed32(int field, int value) {
    if (value != 0) {
      tag(field, FIXED32);
      addLittleEndian(value, 4);
    }
  }

  void fixed64(int field, long value) {
    if (value != 0) {
      presentFixed64(field, value);
    }
  }

  /** For a field whose zero differs from its absence. */
  void presentFixed64(int field, long value) {
    reserve(9);
    byte[] b = array;
    int at = size;
    b[at] = (byte) ((field << 3) | FIXED64);
    setLittleEndian(b, at + 1, value);
    size = at + 9;
  }

  void presentDouble(int field, double value) {
    presentFixed64(field, Double.doubleToRawLongBits(value));
  }

  void traceId(int field, long high, long low) {
    reserve(18);
    byte[] b = array;
    int at = size;
    setLittleEndian(b, at, shortHead(field, 16));
    setLittleEndian(b, at + 2, Long.reverseBytes(high));
    setLittleEndian(b, at + 10, Long.reverseBytes(low));
    size = at + 18;
  }

  void spanId(int field, long id) {
    addLittleEndian((field << 3) | DELIMITED | (8 << 8), 2);
    addBigEndian(id);
  }

  void bytes(int field, byte[] b, int at, int length) {
    tag(field, DELIMITED);
    varint(length);
    add(b, at, length);
  }

  /** Writes at most so many characters. One bad byte of UTF-8 would cost the whole request. */
  void string(int field, byte[] b, int at, int length, int characters) {
    if (length < 0x80 && length <= characters && length <= b.length - at - 8) {
      reserve(length + 10);
      setLittleEndian(array, size, shortHead(field, length));
      if (copyAscii(b, at, length, array, size + 2)) {
        size += 2 + length;
        return;
      }
    }
    if (Validator.isUtf8(b, at, length)) {
      bytes(field, b, at, length <= characters ? length : prefix(b, at, length, characters));
    } else {
      presentString(field, new String(b, at, length, UTF_8), characters);
    }
  }

  void presentString(int field, String text, int characters) {
    byte[] b = text.getBytes(UTF_8);
    string(field, b, 0, b.length, characters);
  }

  void string(int field, String text) {
    if (!text.isEmpty()) {
      presentString(field, text, Integer.MAX_VALUE);
    }
  }

  /** Writes an event's item if it is text, and not empty. */
  void text(int field, byte[] b, int item) {
    if (Cbor.is(b, item, Cbor.TEXT) && Cbor.length(b, item) > 0) {
      string(field, b, Cbor.body(b, item), Cbor.length(b, item), Limits.VALUE_BYTES);
    }
  }

  /** Returns how many bytes the first {@code characters} code points take. */
  private static int prefix(byte[] b, int at, int length, int characters) {
    int seen = 0;
    for (int i = 0; i < length; i++) {
      if ((b[at + i] & 0xC0) != 0x80 && seen++ == characters) {
        return i;
      }
    }
    return length;
  }
}
