package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How texts that come again were printed, such as the names of threads and loggers. Not
 * thread-safe.
 */
public final class PrintedTexts {
  private static final int SLOTS = 256;
  private static final int LONGEST = 200;

  /** It is filled anew for each text that lands on it, so a miss allocates nothing. */
  private record Slot(Bytes text, Bytes printed) {}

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
  public boolean write(byte[] b, int item, Bytes out) {
    int end = Cbor.skip(b, item);
    Slot slot = slots[slotOf(b, item, end)];
    if (slot == null || !Arrays.equals(b, item, end, slot.text.array(), 0, slot.text.size())) {
      return false;
    }
    out.add(slot.printed.array(), 0, slot.printed.size());
    return true;
  }

  /** Learns that the item is printed as the bytes from that offset on. */
  public void remember(byte[] b, int item, Bytes out, int from) {
    int end = Cbor.skip(b, item);
    if (end - item <= LONGEST && out.size() - from <= 2 * LONGEST) {
      int index = slotOf(b, item, end);
      Slot slot = slots[index] != null ? slots[index] : new Slot(new Bytes(0), new Bytes(0));
      slots[index] = slot;
      // The text comes last, so that an Error cannot leave it with half a printed form.
      slot.text.setSize(0);
      slot.printed.setSize(0);
      slot.printed.add(out.array(), from, out.size() - from);
      slot.text.add(b, item, end - item);
    }
  }
}
