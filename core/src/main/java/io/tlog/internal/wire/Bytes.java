package io.tlog.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A growable byte buffer that is reused. Not thread-safe. */
public class Bytes {
  static final VarHandle LONG_BE =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  static final VarHandle LONG_LE =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private static final long ZEROS = 0x3030_3030_3030_3030L;
  private static final int RETAINED_BYTES = 64 << 10;

  protected byte[] array;
  protected int size;

  public Bytes(int capacity) {
    array = new byte[capacity];
  }

  /** Returns the backing array, which the next append may replace. */
  public final byte[] array() {
    return array;
  }

  public final int size() {
    return size;
  }

  /** Takes back the last bytes, or takes in those that were stored straight into the array. */
  public final void setSize(int size) {
    this.size = size;
  }

  public static long bigEndian(byte[] b, int at) {
    return (long) LONG_BE.get(b, at);
  }

  public static long littleEndian(byte[] b, int at) {
    return (long) LONG_LE.get(b, at);
  }

  public static void setLittleEndian(byte[] b, int at, long value) {
    LONG_LE.set(b, at, value);
  }

  /** For a few bytes, this is quicker than a call of {@link Arrays#equals}. */
  public static boolean startsWith(byte[] b, int at, byte[] prefix) {
    int length = prefix.length;
    if (length > b.length - at) {
      return false;
    }
    long difference = 0;
    if (length < Long.BYTES) {
      for (int i = 0; i < length; i++) {
        difference |= b[at + i] ^ prefix[i];
      }
      return difference == 0;
    }
    for (int i = length - Long.BYTES; i > 0; i -= Long.BYTES) {
      difference |= littleEndian(b, at + i) ^ littleEndian(prefix, i);
    }
    return (difference | (littleEndian(b, at) ^ littleEndian(prefix, 0))) == 0;
  }

  /** Empties the buffer, and gives back the memory that one huge event took. */
  public void reset() {
    size = 0;
    if (array.length > RETAINED_BYTES) {
      array = new byte[1024];
    }
  }

  public final void reserve(int more) {
    if (more > array.length - size) {
      grow(more);
    }
  }

  private void grow(int more) {
    array = Arrays.copyOf(array, Math.max(size + more, array.length + (array.length >> 1) + 64));
  }

  public final void add(int b) {
    reserve(1);
    array[size++] = (byte) b;
  }

  public final void add(byte[] b) {
    add(b, 0, b.length);
  }

  public final void add(byte[] b, int at, int length) {
    reserve(length);
    System.arraycopy(b, at, array, size, length);
    size += length;
  }

  public final void addBigEndian(long value) {
    reserve(8);
    LONG_BE.set(array, size, value);
    size += 8;
  }

  /** Appends the lowest {@code count} bytes of the value. */
  public final void addLittleEndian(long value, int count) {
    reserve(8);
    LONG_LE.set(array, size, value);
    size += count;
  }

  public final void ascii(CharSequence text) {
    int length = text.length();
    reserve(length);
    for (int i = 0; i < length; i++) {
      array[size + i] = (byte) text.charAt(i);
    }
    size += length;
  }

  public final void decimal(long value) {
    if (value >= 0 && value < 100_000_000) {
      long digits = eightDigits(value);
      int zeros = Long.numberOfTrailingZeros((digits ^ ZEROS) | (1L << 56)) >> 3;
      addLittleEndian(digits >>> (8 * zeros), 8 - zeros);
    } else {
      anyDecimal(value);
    }
  }

  private void anyDecimal(long value) {
    if (value < 0) {
      if (value == Long.MIN_VALUE) {
        ascii(Long.toString(value));
        return;
      }
      add('-');
    }
    long magnitude = Math.abs(value);
    int width = 1;
    for (long bound = 10; width < 19 && magnitude >= bound; bound *= 10) {
      width++;
    }
    digits(magnitude, width);
  }

  /** Appends exactly {@code width} decimal digits. */
  public final void digits(long value, int width) {
    if (width > 8) {
      digits(value / 100_000_000, width - 8);
    }
    int count = Math.min(width, 8);
    addLittleEndian(
        eightDigits(width > 8 ? value % 100_000_000 : value) >>> (64 - 8 * count), count);
  }

  /**
   * Splits a number into halves, then quarters, then digits, each step in all lanes of one word at
   * once. The first digit is the lowest byte.
   */
  private static long eightDigits(long value) {
    long upper = value / 10_000;
    long halves = upper | ((value - upper * 10_000) << 32);
    long hundreds = ((halves * 10_486) >>> 20) & 0x7F_0000_007FL;
    long quarters = hundreds | ((halves - hundreds * 100) << 16);
    long tens = ((quarters * 103) >>> 10) & 0x000F_000F_000F_000FL;
    return (tens | ((quarters - tens * 10) << 8)) + ZEROS;
  }

  public final void hex(byte[] b, int at, int length) {
    reserve(2 * length);
    int i = at;
    for (; i + 8 <= at + length; i += 8) {
      long word = bigEndian(b, i);
      LONG_BE.set(array, size, eightHexDigits(word >>> 32));
      LONG_BE.set(array, size + 8, eightHexDigits(word & 0xFFFF_FFFFL));
      size += 16;
    }
    for (; i < at + length; i++) {
      array[size++] = (byte) "0123456789abcdef".charAt((b[i] >> 4) & 15);
      array[size++] = (byte) "0123456789abcdef".charAt(b[i] & 15);
    }
  }

  /**
   * Spreads the nibbles over the bytes of a word, and adds the gap to the letters where one is over
   * 9.
   */
  private static long eightHexDigits(long value) {
    long halves = (value | (value << 16)) & 0x0000_FFFF_0000_FFFFL;
    long bytes = (halves | (halves << 8)) & 0x00FF_00FF_00FF_00FFL;
    long nibbles = (bytes | (bytes << 4)) & 0x0F0F_0F0F_0F0F_0F0FL;
    long letters = ((nibbles + 0x0606_0606_0606_0606L) >>> 4) & 0x0101_0101_0101_0101L;
    return nibbles + ZEROS + letters * ('a' - '9' - 1);
  }

  public final byte[] toArray() {
    return Arrays.copyOf(array, size);
  }

  @Override
  public String toString() {
    return new String(array, 0, size, UTF_8);
  }
}
