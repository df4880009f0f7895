package io.tlog.internal.encode;

import io.tlog.internal.wire.Bytes;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The encoded form of short strings that come again, as keys and messages do. They are nearly
 * always literals, so one comparison of references replaces a pass over the characters. Not
 * thread-safe.
 */
final class TextCache {
  private static final int SLOTS = 128;
  private static final int SLOT_BYTES = 32;

  /** A crowd of threads makes encoders that are used once, and those must stay small. */
  private static final int MISSES_BEFORE_USE = 200;

  private @Nullable String[] texts = {};
  private byte[] sizes = {};
  private byte[] encoded = {};
  private int misses;

  /** Appends the text's encoded form if it is known. */
  @SuppressWarnings("ReferenceEquality")
  boolean write(String text, Bytes out) {
    if (text.length() >= SLOT_BYTES || texts.length != SLOTS) {
      return false;
    }
    int slot = text.hashCode() & (SLOTS - 1);
    if (texts[slot] != text) {
      return false;
    }
    out.reserve(SLOT_BYTES);
    // A copy of a fixed size compiles to a few moves.
    System.arraycopy(encoded, slot * SLOT_BYTES, out.array, out.size, SLOT_BYTES);
    out.size += sizes[slot];
    return true;
  }

  /** Learns that the bytes from that offset to the end are the text's encoded form. */
  void remember(String text, Bytes out, int from) {
    if (texts.length == 0 && ++misses == MISSES_BEFORE_USE) {
      texts = new String[SLOTS];
      sizes = new byte[SLOTS];
      encoded = new byte[SLOTS * SLOT_BYTES];
    }
    if (texts.length > 0 && out.size - from <= SLOT_BYTES) {
      int slot = text.hashCode() & (SLOTS - 1);
      texts[slot] = text;
      sizes[slot] = (byte) (out.size - from);
      System.arraycopy(out.array, from, encoded, slot * SLOT_BYTES, out.size - from);
    }
  }

  void clear() {
    Arrays.fill(texts, null);
  }
}
