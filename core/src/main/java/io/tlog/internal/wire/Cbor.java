package io.tlog.internal.wire;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Reads well-formed items in place. An item is named by its array and the offset of its head.
 * Methods that take a fallback accept {@link #ABSENT} and any type.
 */
public final class Cbor {
  public static final int ABSENT = -1;

  public static final int UNSIGNED = 0;
  public static final int NEGATIVE = 1;
  public static final int BYTES = 2;
  public static final int TEXT = 3;
  public static final int ARRAY = 4;
  public static final int MAP = 5;
  public static final int TAG = 6;
  public static final int SIMPLE = 7;

  public static final int OPEN_ARRAY = 0x9F;
  public static final int OPEN_MAP = 0xBF;
  public static final int NONE = 0xE0;
  public static final int SELF = 0xEA;
  public static final int HIDDEN = 0xEB;
  public static final int FALSE = 0xF4;
  public static final int TRUE = 0xF5;
  public static final int NULL = 0xF6;
  public static final int UNDEFINED = 0xF7;
  public static final int FLOAT8 = 0xF8;
  public static final int FLOAT16 = 0xF9;
  public static final int FLOAT32 = 0xFA;
  public static final int FLOAT64 = 0xFB;
  public static final int BREAK = 0xFF;

  private static final int[] NO_ELEMENTS = {};

  /** By first byte, the size of an item whose first byte tells it, and otherwise 0. */
  private static final byte[] SIZES = new byte[256];

  static {
    for (int first = 0; first < SIZES.length; first++) {
      int major = first >> 5;
      int info = first & 31;
      if ((major <= NEGATIVE || major == SIMPLE) && info < 28) {
        SIZES[first] = (byte) (info < 24 ? 1 : 1 + (1 << (info - 24)));
      } else if ((major == TEXT || major == BYTES) && info < 24) {
        SIZES[first] = (byte) (1 + info);
      }
    }
  }

  private Cbor() {}

  public static int first(byte[] b, int at) {
    return b[at] & 0xFF;
  }

  public static int major(byte[] b, int at) {
    return (b[at] & 0xFF) >> 5;
  }

  public static boolean is(byte[] b, int at, int major) {
    return at != ABSENT && major(b, at) == major;
  }

  public static boolean isOpen(byte[] b, int at) {
    return (b[at] & 31) == 31;
  }

  /** Returns the head's unsigned argument: a value, a length or a tag. */
  public static long argument(byte[] b, int at) {
    int info = b[at] & 31;
    return info < 24 ? info : longArgument(b, at + 1, info);
  }

  private static long longArgument(byte[] b, int at, int info) {
    return switch (info) {
      case 24 -> b[at] & 0xFF;
      case 25 -> ((b[at] & 0xFF) << 8) | (b[at + 1] & 0xFF);
      case 26 -> (longArgument(b, at, 25) << 16) | longArgument(b, at + 2, 25);
      case 27 -> Bytes.bigEndian(b, at);
      default -> 0;
    };
  }

  public static int length(byte[] b, int at) {
    return (int) argument(b, at);
  }

  /** Returns the offset just past the head. */
  public static int body(byte[] b, int at) {
    int info = b[at] & 31;
    return info < 24 || info == 31 ? at + 1 : at + 1 + (1 << (info - 24));
  }

  /** Returns the size of an item if its first byte tells it, and otherwise 0. */
  static int sizeByFirst(byte first) {
    return SIZES[first & 0xFF];
  }

  /** Returns the offset just past the item. */
  public static int skip(byte[] b, int item) {
    int size = SIZES[b[item] & 0xFF];
    return size != 0 ? item + size : skipAny(b, item);
  }

  private static int skipAny(byte[] b, int item) {
    int at = untag(b, item);
    int major = major(b, at);
    if (major == ARRAY || major == MAP) {
      return isOpen(b, at) ? contentEnd(b, at) + 1 : contentEnd(b, at);
    }
    return major == TEXT || major == BYTES ? body(b, at) + length(b, at) : body(b, at);
  }

  /** Returns the offset just past the last member of an array or map. */
  public static int contentEnd(byte[] b, int container) {
    int at = body(b, container);
    if (isOpen(b, container)) {
      while (first(b, at) != BREAK) {
        at = skip(b, at);
      }
      return at;
    }
    int items = length(b, container) * (major(b, container) == MAP ? 2 : 1);
    for (int i = 0; i < items; i++) {
      at = skip(b, at);
    }
    return at;
  }

  /** Returns the item under all of its tags. */
  public static int untag(byte[] b, int item) {
    if (major(b, item) != TAG) {
      return item;
    }
    // Ours are one byte each, and seldom two in a row.
    return first(b, item) < 0xD8 && major(b, item + 1) != TAG ? item + 1 : pastTags(b, item);
  }

  private static int pastTags(byte[] b, int item) {
    int at = item;
    while (major(b, at) == TAG) {
      at = body(b, at);
    }
    return at;
  }

  /** Returns the item's outer tag, or {@link Tag#NONE}. */
  public static int tag(byte[] b, int at) {
    return major(b, at) == TAG && argument(b, at) >>> 31 == 0 ? length(b, at) : Tag.NONE;
  }

  /** Whether the item is an integer that a {@code long} holds. */
  public static boolean isLong(byte[] b, int at) {
    return at != ABSENT && major(b, at) <= NEGATIVE && argument(b, at) >= 0;
  }

  public static boolean isFloat(byte[] b, int at) {
    return at != ABSENT && first(b, at) >= FLOAT8 && first(b, at) <= FLOAT64;
  }

  /** Whether the item is null, undefined or none. */
  public static boolean isNothing(byte[] b, int at) {
    int first = first(b, at);
    return first == NULL || first == UNDEFINED || first == NONE;
  }

  public static boolean isTrue(byte[] b, int at) {
    return at != ABSENT && first(b, at) == TRUE;
  }

  /** Returns an integer's low 64 bits. */
  public static long integer(byte[] b, int at, long fallback) {
    if (at == ABSENT || major(b, at) > NEGATIVE) {
      return fallback;
    }
    return major(b, at) == UNSIGNED ? argument(b, at) : ~argument(b, at);
  }

  public static BigInteger bigInteger(byte[] b, int at) {
    BigInteger magnitude = new BigInteger(Long.toUnsignedString(argument(b, at)));
    return major(b, at) == UNSIGNED ? magnitude : magnitude.not();
  }

  /** Returns an integer or a float as a double. */
  public static double number(byte[] b, int at, double fallback) {
    if (!isFloat(b, at)) {
      return isLong(b, at) ? (double) integer(b, at, 0) : fallback;
    }
    long bits = argument(b, at);
    return switch (first(b, at)) {
      case FLOAT8 -> (byte) bits;
      case FLOAT16 -> half((int) bits);
      case FLOAT32 -> Float.intBitsToFloat((int) bits);
      default -> Double.longBitsToDouble(bits);
    };
  }

  public static String text(byte[] b, int at, String fallback) {
    return is(b, at, TEXT) ? new String(b, body(b, at), length(b, at), UTF_8) : fallback;
  }

  public static byte[] content(byte[] b, int at) {
    return Arrays.copyOfRange(b, body(b, at), body(b, at) + length(b, at));
  }

  public static boolean textEquals(byte[] b, int at, String ascii) {
    return is(b, at, TEXT) && length(b, at) == ascii.length() && startsWith(b, at, ascii);
  }

  public static boolean startsWith(byte[] b, int at, String ascii) {
    if (!is(b, at, TEXT) || length(b, at) < ascii.length()) {
      return false;
    }
    for (int i = 0, body = body(b, at); i < ascii.length(); i++) {
      if (b[body + i] != ascii.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** Returns the untagged value of a map's member, or {@link #ABSENT}. */
  public static int member(byte[] b, int map, String key) {
    if (!is(b, map, MAP)) {
      return ABSENT;
    }
    int at = body(b, map);
    for (int left = isOpen(b, map) ? -1 : length(b, map);
        left != 0 && first(b, at) != BREAK;
        left--) {
      int value = skip(b, at);
      if (textEquals(b, at, key)) {
        return untag(b, value);
      }
      at = skip(b, value);
    }
    return ABSENT;
  }

  /** Returns the untagged elements of an array; none for anything else. */
  public static int[] elements(byte[] b, int array) {
    if (!is(b, array, ARRAY)) {
      return NO_ELEMENTS;
    }
    IntStream.Builder elements = IntStream.builder();
    for (int at = body(b, array), end = contentEnd(b, array); at < end; at = skip(b, at)) {
      elements.add(untag(b, at));
    }
    return elements.build().toArray();
  }

  private static double half(int bits) {
    int exponent = (bits >> 10) & 31;
    int fraction = bits & 0x3FF;
    double magnitude;
    if (exponent == 31) {
      magnitude = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
    } else {
      magnitude =
          exponent == 0
              ? Math.scalb((double) fraction, -24)
              : Math.scalb(fraction + 1024.0, exponent - 25);
    }
    return (bits & 0x8000) == 0 ? magnitude : -magnitude;
  }
}
