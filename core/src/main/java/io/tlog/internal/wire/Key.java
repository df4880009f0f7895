package io.tlog.internal.wire;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The built-in keys. Each is an underscore and one letter, except {@code _tr}; the file format page
 * describes their values.
 */
public enum Key {
  TIME("_t", Tag.TIME, Cbor.UNSIGNED),
  MESSAGE("_m", Tag.MESSAGE, Cbor.TEXT),
  KIND("_k", Tag.KIND, Cbor.TEXT),
  LEVEL("_l", Tag.LEVEL, Cbor.UNSIGNED),
  SPAN("_s", Tag.ID, Cbor.BYTES),
  PARENT("_p", Tag.ID, Cbor.BYTES),
  TRACE("_tr", Tag.ID, Cbor.BYTES),
  ELAPSED("_e", Tag.DURATION, Cbor.UNSIGNED),
  CALLER("_c", Tag.CALLER, Cbor.MAP),
  TAGS("_T", Tag.NONE, Cbor.ARRAY),
  LOGGER("_n", Tag.NONE, Cbor.TEXT),
  FLAGS("_f", Tag.NONE, Cbor.UNSIGNED),
  AS_JSON("_j", Tag.NONE, Cbor.SIMPLE),
  CUT("_x", Tag.NONE, Cbor.SIMPLE),
  ORIGIN("_o", Tag.NONE, Cbor.TEXT),
  THREAD("_h", Tag.NONE, Cbor.TEXT),
  VALUE("_v", Tag.NONE, Key.ANY),
  DESCRIPTOR("_d", Tag.NONE, Cbor.MAP),
  POINT("_P", Tag.NONE, Cbor.MAP),
  SPAN_KIND("_K", Tag.NONE, Cbor.TEXT),
  TRACE_STATE("_W", Tag.NONE, Cbor.TEXT),
  STATUS("_S", Tag.NONE, Cbor.MAP),
  LINKS("_L", Tag.NONE, Cbor.ARRAY),
  EVENTS("_E", Tag.NONE, Cbor.ARRAY),
  DROPPED("_D", Tag.NONE, Cbor.MAP),
  SCOPE("_I", Tag.NONE, Cbor.MAP),
  RESOURCE("_R", Tag.NONE, Cbor.MAP),
  SEVERITY("_N", Tag.NONE, Cbor.UNSIGNED),
  SEVERITY_TEXT("_X", Tag.NONE, Cbor.TEXT),
  OBSERVED("_O", Tag.TIME, Cbor.UNSIGNED),
  EVENT_NAME("_M", Tag.NONE, Cbor.TEXT),
  BODY("_B", Tag.NONE, Key.ANY);

  /** All keys, in the order in which text formats show them. */
  public static final List<Key> ALL = List.of(values());

  private static final int ANY = -1;
  private static final @Nullable Key[] BY_LETTER = new Key[128];

  static {
    for (Key key : ALL) {
      if (key != TRACE) {
        BY_LETTER[key.text.charAt(1)] = key;
      }
    }
  }

  public final String text;
  public final int tag;

  /** This key's bit in a set of keys. */
  public final long bit;

  final int slot;

  /** The encoded key and tag, little-endian, so that one store writes them. */
  final long prefix;

  final int prefixLength;
  private final int major;

  @SuppressWarnings("EnumOrdinal") // The slot is never stored.
  Key(String text, int tag, int major) {
    this.text = text;
    this.tag = tag;
    this.major = major;
    slot = ordinal();
    bit = 1L << slot;
    long bytes = 0x60 | text.length();
    for (int i = 0; i < text.length(); i++) {
      bytes |= (long) text.charAt(i) << (8 * (i + 1));
    }
    int length = text.length() + 1;
    prefix = tag == Tag.NONE ? bytes : bytes | ((0xC0L | tag) << (8 * length));
    prefixLength = tag == Tag.NONE ? length : length + 1;
  }

  /** Returns the key spelled by these bytes, if it is built in. */
  public static @Nullable Key find(byte[] b, int at, int length) {
    if (length < 2 || b[at] != '_') {
      return null;
    }
    if (length == 2) {
      return b[at + 1] < 0 ? null : BY_LETTER[b[at + 1]];
    }
    return length == 3 && b[at + 1] == 't' && b[at + 2] == 'r' ? TRACE : null;
  }

  /** Whether a user's key is written with one more underscore, to keep it off the built-in ones. */
  public static boolean isReserved(String name) {
    int letters = 0;
    while (letters < name.length() && name.charAt(letters) == '_') {
      letters++;
    }
    int rest = name.length() - letters;
    return letters > 0
        && ((rest == 1 && isLetter(name.charAt(letters))) || (rest == 2 && name.endsWith("tr")));
  }

  /** Returns the key under which a user's field of this name is stored. */
  public static String escape(String name) {
    return !name.isEmpty() && name.charAt(0) == '_' && isReserved(name) ? "_" + name : name;
  }

  /** Returns the name that the user gave to a field stored under this key. */
  public static String unescape(String stored) {
    return stored.startsWith("__") && isReserved(stored) ? stored.substring(1) : stored;
  }

  /** Whether the untagged value at {@code at} has this key's type. */
  boolean accepts(byte[] b, int at) {
    int actual = Cbor.major(b, at);
    return switch (major) {
      case ANY -> true;
      case Cbor.UNSIGNED -> actual <= Cbor.NEGATIVE;
      case Cbor.BYTES -> actual == major && Cbor.argument(b, at) == 16;
      default -> actual == major;
    };
  }

  private static boolean isLetter(char c) {
    return (c | 0x20) >= 'a' && (c | 0x20) <= 'z';
  }
}
