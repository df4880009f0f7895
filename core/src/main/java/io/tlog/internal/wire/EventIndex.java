package io.tlog.internal.wire;

import io.tlog.internal.support.Pool;
import java.util.Arrays;

/**
 * Where one event's built-in values, fields and labels are in its bytes. {@link EventView} says
 * what they mean.
 */
public abstract sealed class EventIndex extends Pool.Entry permits EventView {
  /** In a saved index, the low bits of an entry are a built-in key's slot, or one of these. */
  private static final int FIELD = 62;

  private static final int LABEL = 63;
  private static final int SLOT_BITS = 6;

  byte[] bytes = new byte[0];
  int offset;
  int length;
  int[] fields = new int[16];
  int fieldCount;
  private final int[] builtIn = new int[Key.ALL.size()];
  private long present;
  private int[] labels = new int[16];
  private int labelCount;

  EventIndex() {}

  void clear() {
    present = 0;
    fieldCount = 0;
    labelCount = 0;
  }

  /** Takes over the other's index, for a copy of its event that starts an array. */
  void addIndexOf(EventIndex other) {
    present = other.present;
    for (long left = present; left != 0; left &= left - 1) {
      int slot = Long.numberOfTrailingZeros(left);
      builtIn[slot] = other.builtIn[slot] - other.offset;
    }
    while (fieldCount < other.fieldCount) {
      addField(other.fields[fieldCount] - other.offset);
    }
    while (labelCount < other.labelCount) {
      addLabel(other.labels[labelCount] - other.offset);
    }
  }

  public byte[] bytes() {
    return bytes;
  }

  public int offset() {
    return offset;
  }

  public int length() {
    return length;
  }

  /**
   * Adds pairs to the index, up to the end or to an event's last byte. Returns where it stopped.
   */
  int scan(byte[] b, int from, int end) {
    long found = present;
    int at = from;
    while (at < end && b[at] != (byte) Cbor.BREAK) {
      int head = b[at];
      int value = head < 0x78 ? at + head - 0x5F : Cbor.skip(b, at);
      int inner = Cbor.untag(b, value);
      int name = head < 0x78 ? at + 1 : Cbor.body(b, at);
      if (inner != value && Cbor.tag(b, value) == Tag.LABEL) {
        addLabel(at);
      } else if (b[name] != '_') {
        addField(at);
      } else {
        Key key = Key.find(b, name, value - name);
        if (key != null && (found & key.bit) == 0 && key.accepts(b, inner)) {
          found |= key.bit;
          builtIn[key.slot] = inner;
        } else if (key != Key.CUT) { // Each part of an event that was cut brings its own mark.
          addField(at);
        }
      }
      at = Cbor.skip(b, inner);
    }
    present = found;
    return at;
  }

  void addBuiltIn(Key key, int at) {
    present |= key.bit;
    builtIn[key.slot] = at;
  }

  void removeBuiltIn(Key key) {
    present &= ~key.bit;
  }

  void addField(int at) {
    if (fieldCount == fields.length) {
      fields = Arrays.copyOf(fields, 2 * fieldCount);
    }
    fields[fieldCount++] = at;
  }

  void addLabel(int at) {
    if (labelCount == labels.length) {
      labels = Arrays.copyOf(labels, 2 * labelCount);
    }
    labels[labelCount++] = at;
  }

  /** Returns the index as one list, for {@link #addIndex}. */
  int[] saveIndex() {
    int[] entries = new int[fieldCount + labelCount + Long.bitCount(present)];
    int count = 0;
    for (int i = 0; i < fieldCount; i++) {
      entries[count++] = (fields[i] << SLOT_BITS) | FIELD;
    }
    for (int i = 0; i < labelCount; i++) {
      entries[count++] = (labels[i] << SLOT_BITS) | LABEL;
    }
    for (long left = present; left != 0; left &= left - 1) {
      int slot = Long.numberOfTrailingZeros(left);
      entries[count++] = (builtIn[slot] << SLOT_BITS) | slot;
    }
    return entries;
  }

  /** Adds the saved index of pairs that were copied to this offset. */
  void addIndex(int[] entries, int to) {
    for (int entry : entries) {
      int slot = entry & LABEL;
      int at = to + (entry >>> SLOT_BITS);
      if (slot == FIELD) {
        addField(at);
      } else if (slot == LABEL) {
        addLabel(at);
      } else {
        present |= 1L << slot;
        builtIn[slot] = at;
      }
    }
  }

  public boolean has(Key key) {
    return (present & key.bit) != 0;
  }

  /** The bits of the built-in keys that are present. */
  public long keys() {
    return present;
  }

  /** Returns the offset of a built-in key's untagged value, or {@link Cbor#ABSENT}. */
  public int at(Key key) {
    return has(key) ? builtIn[key.slot] : Cbor.ABSENT;
  }

  public int fieldCount() {
    return fieldCount;
  }

  /** Returns the offset of a field's key; its value is the next item. */
  public int field(int index) {
    return fields[index];
  }

  public int labelCount() {
    return labelCount;
  }

  /** Returns the offset of a label's key; its value is the next item. */
  public int label(int index) {
    return labels[index];
  }

  /** Appends the encoded labels, so that two events' labels can be compared. */
  public void copyLabels(Bytes out) {
    if (labelCount > 0 && endsWithLabels()) {
      out.add(bytes, labels[0], offset + length - 1 - labels[0]);
    } else {
      copyPairs(labels, labelCount, out);
    }
  }

  private boolean endsWithLabels() {
    int last = fieldCount == 0 ? 0 : fields[fieldCount - 1];
    for (long left = present; left != 0; left &= left - 1) {
      last = Math.max(last, builtIn[Long.numberOfTrailingZeros(left)]);
    }
    return last < labels[0];
  }

  public void copyFields(Bytes out) {
    copyPairs(fields, fieldCount, out);
  }

  private void copyPairs(int[] keys, int count, Bytes out) {
    for (int i = 0; i < count; i++) {
      out.add(bytes, keys[i], Cbor.skip(bytes, Cbor.skip(bytes, keys[i])) - keys[i]);
    }
  }

  public byte[] copy() {
    return Arrays.copyOfRange(bytes, offset, offset + length);
  }
}
