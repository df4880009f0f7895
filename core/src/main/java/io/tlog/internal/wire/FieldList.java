package io.tlog.internal.wire;

import static java.util.Objects.requireNonNullElse;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Key-value pairs from one or more events, with no key twice: the last value wins. */
public final class FieldList {
  private static final int SCAN_LIMIT = 64;

  private byte[][] sources = new byte[16][];
  private int[] keys = new int[16];
  private int count;

  /** One bit for each key's rough hash. Most keys find their bit clear and need no search. */
  private long seen;

  private @Nullable Map<ByteBuffer, Integer> index;

  /** Joins two runs of encoded pairs, with no key twice, and within the size of an event. */
  public static byte[] merge(byte[] earlier, byte[] later) {
    FieldList list = new FieldList();
    for (byte[] b : List.of(earlier, later)) {
      for (int at = 0; at < b.length; at = Cbor.skip(b, Cbor.skip(b, at))) {
        list.add(b, at);
      }
    }
    EventWriter out = new EventWriter();
    for (int i = 0; i < list.size(); i++) {
      int length = Cbor.skip(list.source(i), list.value(i)) - list.key(i);
      if (out.size + length <= Limits.WRITTEN_EVENT_BYTES - 2 * Limits.LABEL_BYTES) {
        out.add(list.source(i), list.key(i), length);
      } else {
        out.markCut();
      }
    }
    out.flushCutMark();
    return out.toArray();
  }

  public void clear() {
    count = 0;
    seen = 0;
    index = null;
  }

  public void addFields(EventView event) {
    for (int i = 0; i < event.fieldCount(); i++) {
      add(event.bytes(), event.field(i));
    }
  }

  /** Adds the members of a map; nothing for any other item. */
  public void addMembers(byte[] b, int map) {
    if (Cbor.is(b, map, Cbor.MAP)) {
      for (int at = Cbor.body(b, map), end = Cbor.contentEnd(b, map);
          at < end;
          at = Cbor.skip(b, Cbor.skip(b, at))) {
        add(b, at);
      }
    }
  }

  /** Adds the pair whose key is at {@code key}. */
  public void add(byte[] b, int key) {
    int from = nameStart(b, key);
    int to = Cbor.skip(b, key);
    long bit = bitOf(b, from, to);
    int slot = (seen & bit) == 0 && count < SCAN_LIMIT ? count : find(b, from, to);
    seen |= bit;
    if (slot == keys.length) {
      sources = Arrays.copyOf(sources, slot * 2);
      keys = Arrays.copyOf(keys, slot * 2);
    }
    count = Math.max(count, slot + 1);
    if (sources[slot] != b) {
      sources[slot] = b;
    }
    keys[slot] = key;
  }

  static long bitOf(byte[] b, int from, int to) {
    return 1L << (to == from ? 0 : (to - from) * 7 + b[from] * 3 + b[to - 1]);
  }

  private static int nameStart(byte[] b, int key) {
    return Cbor.major(b, key) == Cbor.TEXT ? Cbor.body(b, key) : key;
  }

  private int find(byte[] b, int from, int to) {
    if (count < SCAN_LIMIT) {
      for (int i = 0; i < count; i++) {
        if (Arrays.equals(b, from, to, sources[i], nameStart(sources[i], keys[i]), value(i))) {
          return i;
        }
      }
      return count;
    }
    if (index == null) {
      index = new HashMap<>();
      for (int i = 0; i < count; i++) {
        int start = nameStart(sources[i], keys[i]);
        index.put(ByteBuffer.wrap(sources[i], start, value(i) - start), i);
      }
    }
    return requireNonNullElse(index.putIfAbsent(ByteBuffer.wrap(b, from, to - from), count), count);
  }

  /** Takes out a pair. Nothing may be added afterwards, until the list is cleared. */
  public void remove(int i) {
    count--;
    System.arraycopy(keys, i + 1, keys, i, count - i);
    System.arraycopy(sources, i + 1, sources, i, count - i);
  }

  public int size() {
    return count;
  }

  public byte[] source(int i) {
    return sources[i];
  }

  public int key(int i) {
    return keys[i];
  }

  public int value(int i) {
    return Cbor.skip(sources[i], keys[i]);
  }
}
