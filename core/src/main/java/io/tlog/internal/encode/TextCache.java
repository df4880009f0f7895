package io.tlog.internal.encode;

import io.tlog.internal.text.Snippet;
import io.tlog.internal.wire.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * The encoded form of short strings that come again, as keys and messages do. They are nearly
 * always literals, so one comparison of references replaces a pass over the characters. Not
 * thread-safe.
 */
final class TextCache {
  private static final int SLOTS = 128;

  /** A crowd of threads makes encoders that are used once, and those must stay small. */
  private static final int MISSES_BEFORE_USE = 200;

  private static final class Slot extends Snippet {
    @Nullable String text;
  }

  private static final Slot[] UNUSED = {};

  private Slot[] slots = UNUSED;
  private int misses;

  /** Appends the text's encoded form if it is known. */
  @SuppressWarnings("ReferenceEquality")
  boolean write(String text, Bytes out) {
    Slot[] all = slots;
    if (all.length == 0 || text.length() >= Snippet.MOST_BYTES) {
      return false;
    }
    Slot slot = all[text.hashCode() & (all.length - 1)];
    if (slot.text != text) {
      return false;
    }
    slot.appendTo(out);
    return true;
  }

  /** Learns that the bytes from that offset to the end are the text's encoded form. */
  void remember(String text, Bytes out, int from) {
    if (slots.length == 0 && ++misses >= MISSES_BEFORE_USE) {
      Slot[] filled = new Slot[SLOTS];
      for (int i = 0; i < SLOTS; i++) {
        filled[i] = new Slot();
      }
      slots = filled;
    }
    if (slots.length > 0 && text.length() < Snippet.MOST_BYTES) {
      Slot slot = slots[text.hashCode() & (SLOTS - 1)];
      if (slot.take(out, from)) {
        slot.text = text;
      }
    }
  }

  void clear() {
    for (Slot slot : slots) {
      slot.text = null;
    }
  }
}
