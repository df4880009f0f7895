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
  private static final int RETAINED_BYTES = 64 << 10;

  public byte[] array;
  public int size;

  public Bytes(int capacity) {
    array = new byte[capacity];
  }

  public static long bigEndian(byte[] b, int at) {
    return (long) LONG_BE.get(b, at);
  }

  public static long littleEndian(byte[] b, int at) {
    return (long) LONG_LE.get(b, at);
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
      array = Arrays.copyOf(array, Math.max(size + more, array.length + (array.length >> 1) + 64));
    }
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
    reserve(width);
    long rest = value;
    for (int i = size + width - 1; i >= size; i--) {
      long next = rest / 10;
      array[i] = (byte) ('0' + (rest - next * 10));
      rest = next;
    }
    size += width;
  }

  public final void hex(byte[] b, int at, int length) {
    reserve(2 * length);
    for (int i = at; i < at + length; i++) {
      array[size++] = (byte) "0123456789abcdef".charAt((b[i] >> 4) & 15);
      array[size++] = (byte) "0123456789abcdef".charAt(b[i] & 15);
    }
  }

  public final byte[] toArray() {
    return Arrays.copyOf(array, size);
  }

  @Override
  public String toString() {
    return new String(array, 0, size, UTF_8);
  }
}
