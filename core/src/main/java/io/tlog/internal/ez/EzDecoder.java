package io.tlog.internal.ez;

import io.tlog.DamagedInputException;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;

/** Decompresses concatenated streams. The input may grow after it has run dry. */
public final class EzDecoder {
  /** {@link #read} found the start of another stream, which no event can straddle. */
  public static final int NEW_STREAM = -2;

  /** The longest head of an element, and a magic that starts in its last byte. */
  private static final int LOOKAHEAD = 11 + 6;

  private final InputStream in;
  private final String name;
  private final byte[] input = new byte[1 << 16];
  private int at;
  private int end;
  private long discarded;

  /** A ring once it has grown to the window's size. */
  private byte[] window = new byte[0];

  private int windowSize;
  private long produced;

  private long literalLeft;
  private long copyLeft;
  private long skipLeft;
  private long distance;
  private boolean lost;
  private int cursor;

  /** Starts with bytes that were already taken from the input. */
  public EzDecoder(InputStream in, String name, byte[] first, int length) {
    this.in = in;
    this.name = name;
    System.arraycopy(first, 0, input, 0, length);
    end = length;
  }

  /** Whether the input ended inside an element. */
  public boolean isCut() {
    return !lost && (at < end || literalLeft > 0 || skipLeft > 0);
  }

  /** The offset in the compressed input. */
  public long offset() {
    return discarded + at;
  }

  /**
   * Returns the count of bytes decoded, -1 if the input is dry, or {@link #NEW_STREAM}.
   *
   * @throws DamagedInputException after which reading resumes at the next stream
   */
  public int read(byte[] out, int offset, int length) throws IOException {
    int count = 0;
    while (count < length) {
      if (copyLeft > 0) {
        count += copy(out, offset + count, (int) Math.min(copyLeft, length - count));
        continue;
      }
      if (end - at < LOOKAHEAD && ((at == end && count == 0) || in.available() > 0)) {
        fill();
      }
      if (at == end) {
        break;
      }
      if (Ez.isMagic(input, at, end)) {
        if (count > 0) {
          break;
        }
        at += Ez.MAGIC.length;
        literalLeft = skipLeft = produced = windowSize = 0;
        lost = false;
        return NEW_STREAM;
      }
      if (lost || skipLeft > 0) {
        at++;
        skipLeft = Math.max(0, skipLeft - 1);
      } else if (literalLeft > 0) {
        count += literal(out, offset + count, (int) Math.min(literalLeft, length - count));
      } else {
        try {
          if (!element() && (count > 0 || !fill())) {
            break;
          }
        } catch (DamagedInputException e) {
          if (count > 0) {
            break; // What came before goes out first; the next call meets the damage again.
          }
          lost = true;
          throw e;
        }
      }
    }
    return count == 0 ? -1 : count;
  }

  private boolean fill() throws IOException {
    System.arraycopy(input, at, input, 0, end - at);
    discarded += at;
    end -= at;
    at = 0;
    int read = in.read(input, end, input.length - end);
    end += Math.max(0, read);
    return read > 0;
  }

  /** Takes one element's head, or returns false if it is not all there. */
  private boolean element() throws DamagedInputException {
    int first = input[at] & 0xFF;
    for (int i = at + 1; first != 0 && i < Math.min(end, at + headSize()); i++) {
      if (Ez.isMagic(input, i, end)) {
        throw damage("a compressed element is cut short by a new stream");
      }
    }
    if (first != 0 && at + headSize() > end) {
      return false;
    }
    cursor = at + 1;
    if (first == Ez.COPY) {
      meta();
    } else if (first < Ez.COPY) {
      literalLeft = length(first);
    } else {
      long length = length(first & 0x7F);
      boolean overlapping = (input[cursor] & 0xFF) == Ez.LONG_OFFSET;
      cursor += overlapping ? 1 : 0;
      long back = number(input[cursor++] & 0xFF, Ez.DIRECT_OFFSETS) + (overlapping ? 0 : length);
      if (back > windowSize) {
        throw damage("a copy reaches outside the .ez window");
      }
      distance = back;
      copyLeft = length;
    }
    at = cursor;
    return true;
  }

  private long length(int code) throws DamagedInputException {
    long length = number(code, Ez.DIRECT_LENGTHS);
    if (length > 0 && windowSize == 0) {
      throw damage("compressed data comes before the .ez window is set");
    }
    if (length > 1L << Ez.MAX_WINDOW_LOG) {
      throw damage("a compressed element is over the limit of 64 MiB");
    }
    return length;
  }

  /** The size of the head at {@code at}, as far as the bytes at hand tell. */
  private int headSize() {
    int first = input[at] & 0xFF;
    if (first == Ez.COPY) {
      int size = peek(1) & 7;
      return size == 6 ? 3 + extra(peek(2), Ez.DIRECT_OFFSETS) : size == 0 ? 3 : 2;
    }
    int size = 1 + extra(first & 0x7F, Ez.DIRECT_LENGTHS);
    if (first < Ez.COPY) {
      return size;
    }
    size += peek(size) == Ez.LONG_OFFSET ? 1 : 0;
    return size + 1 + extra(peek(size), Ez.DIRECT_OFFSETS);
  }

  private int peek(int ahead) {
    return at + ahead < end ? input[at + ahead] & 0xFF : 0;
  }

  private static int extra(int code, int direct) {
    return code < direct || code > direct + 2 ? 0 : 1 << (code - direct);
  }

  private long number(int code, int direct) throws DamagedInputException {
    if (code < direct) {
      return code;
    }
    int bytes = extra(code, direct);
    if (bytes == 0) {
      throw damage("a compressed element has an unknown size code");
    }
    long value = (long) direct + (bytes == 1 ? 0 : bytes == 2 ? 0x100 : 0x10100);
    for (int i = 0; i < bytes; i++) {
      value += (long) (input[cursor++] & 0xFF) << (8 * i);
    }
    return value;
  }

  private void meta() throws DamagedInputException {
    int kind = (input[cursor] & 0xFF) >> 3;
    int size = input[cursor++] & 7;
    int value = size == 0 ? input[cursor++] & 0xFF : -1;
    if (kind == 1 && value != 0) {
      throw damage("the .ez version is not 0, the only one known");
    } else if (kind == 2) {
      if (value < 0 || value > Ez.MAX_WINDOW_LOG) {
        throw damage("the .ez window is over the limit of 64 MiB");
      }
      windowSize = 1 << value;
      window = new byte[Math.min(windowSize, 1 << 16)];
      produced = 0;
    } else if (kind > 3) {
      throw damage("a meta element has the unknown kind " + kind);
    } else if (size == 6) {
      skipLeft = number(input[cursor++] & 0xFF, Ez.DIRECT_OFFSETS);
    } else {
      skipLeft = size == 0 || size == 7 ? 0 : 1 << size;
    }
  }

  private int literal(byte[] out, int offset, int wanted) {
    // Stops short of the buffer's end, so that a magic is always seen whole.
    int count = Math.min(wanted, Math.max(1, end - at - Ez.MAGIC.length));
    for (int i = 1; i < count; i++) {
      if (Ez.isMagic(input, at + i, end)) {
        count = i;
      }
    }
    System.arraycopy(input, at, out, offset, count);
    at += count;
    literalLeft -= count;
    remember(out, offset, count);
    return count;
  }

  private int copy(byte[] out, int offset, int wanted) {
    int count = wanted;
    if (distance == 0 || distance > produced) {
      // The window starts out as zeros.
      count = distance == 0 ? wanted : (int) Math.min(wanted, distance - produced);
      Arrays.fill(out, offset, offset + count, (byte) 0);
    } else {
      int from = (int) ((produced - distance) & (window.length - 1));
      count = (int) Math.min(Math.min(wanted, distance), window.length - from);
      System.arraycopy(window, from, out, offset, count);
    }
    copyLeft -= count;
    remember(out, offset, count);
    return count;
  }

  private void remember(byte[] b, int offset, int length) {
    while (window.length < windowSize && produced + length > window.length) {
      window = Arrays.copyOf(window, window.length * 2);
    }
    for (int done = 0; done < length; ) {
      int to = (int) (produced & (window.length - 1));
      int count = Math.min(length - done, window.length - to);
      System.arraycopy(b, offset + done, window, to, count);
      done += count;
      produced += count;
    }
  }

  private DamagedInputException damage(String cause) {
    return new DamagedInputException(name, offset(), cause);
  }
}
