package io.tlog.internal.text;

import static java.util.Objects.requireNonNullElseGet;

import io.tlog.internal.wire.Bytes;
import org.jspecify.annotations.Nullable;

/** How a format has written the keys that it met, by their encoded bytes. Not thread-safe. */
final class KeyCache {
  private static final int SLOT_BITS = 8;
  private static final int LONGEST_KEY = 16;

  private static final class Slot extends Snippet {
    long head;
    long tail;
  }

  private final @Nullable Slot[] slots = new Slot[1 << SLOT_BITS];

  /** The key that was last not found, as its first and last eight bytes; 0 if it cannot be kept. */
  private long head;

  private long tail;

  /** Appends the written form of the key between these offsets, if it is known. */
  boolean write(byte[] b, int from, int to, Bytes out) {
    int length = to - from;
    if (length > LONGEST_KEY || b.length - from < 8) {
      head = 0;
      return false;
    }
    long first = Bytes.littleEndian(b, from) << Math.max(0, 64 - 8 * length);
    long last = length > 8 ? Bytes.littleEndian(b, to - 8) : 0;
    Slot slot = slots[index(first, last)];
    if (slot != null && slot.head == first && slot.tail == last) {
      slot.appendTo(out);
      return true;
    }
    head = first;
    tail = last;
    return false;
  }

  /** Learns that the key that was last not found is written as the bytes from this offset on. */
  void remember(Bytes out, int from) {
    if (head == 0) {
      return;
    }
    Slot slot = requireNonNullElseGet(slots[index(head, tail)], Slot::new);
    if (slot.take(out, from)) {
      slot.head = head;
      slot.tail = tail;
      slots[index(head, tail)] = slot;
    }
  }

  private static int index(long first, long last) {
    return (int) (((first ^ (first >>> 32) ^ last) * 0x9E3779B97F4A7C15L) >>> (64 - SLOT_BITS));
  }
}
