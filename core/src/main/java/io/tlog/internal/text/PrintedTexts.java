package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How texts that come again were printed, such as the names of threads and loggers. Not
 * thread-safe.
 */
final class PrintedTexts {
  private static final int SLOTS = 256;
  private static final int LONGEST = 200;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Slot(byte[] text, byte[] printed) {}

  private final @Nullable Slot[] slots = new Slot[SLOTS];

  /** Such names share their beginning, so the length and the end tell them apart. */
  private static int slotOf(byte[] b, int item, int end) {
    int hash =
        (end - item) * 961
            + b[end - 1] * 31
            + b[Math.max(item, end - 2)] * 7
            + b[Math.max(item, end - 5)] * 131;
    return (hash ^ (hash >>> 8)) & (SLOTS - 1);
  }

  /** Appends what the item was printed as, if that is known. */
  boolean write(byte[] b, int item, Bytes out) {
    int end = Cbor.skip(b, item);
    Slot slot = slots[slotOf(b, item, end)];
    if (slot == null || !Bytes.startsWith(b, item, slot.text)) {
      return false;
    }
    out.add(slot.printed);
    return true;
  }

  /** Learns that the item is printed as the bytes from that offset on. */
  void remember(byte[] b, int item, Bytes out, int from) {
    int end = Cbor.skip(b, item);
    if (end - item <= LONGEST) {
      slots[slotOf(b, item, end)] =
          new Slot(
              Arrays.copyOfRange(b, item, end), Arrays.copyOfRange(out.array(), from, out.size()));
    }
  }
}
