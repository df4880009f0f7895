package io.tlog.internal.wire;

import io.tlog.internal.support.Pool;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * An index over one event's bytes, made in one pass and reused for the next event. It copies
 * nothing, so it is valid only while those bytes are.
 */
public final class EventView extends Pool.Entry {
  public static final char LOG = 'l';
  public static final char START = 's';
  public static final char FINISH = 'f';
  public static final char METRIC = 'm';

  /** The W3C flag for a sampled trace, which is also what an absent {@code _f} means. */
  public static final int SAMPLED = 1;

  /** Set in a start's flags when its parent is in another process, as in OTLP. */
  public static final int REMOTE_PARENT = 0x200;

  /** Set in a start's flags when its source did not say where its parent is. */
  public static final int PARENT_PLACE_UNKNOWN = 0x400;

  /** Set in the flags of a span that arrived over OTLP without the sampled flag. */
  public static final int EXPORTED = 0x800;

  /** The field that marks a log which was held and then released. */
  public static final String HELD = "tlog.held";

  /** The field of the log that says how many of a trace's held logs are missing. */
  public static final String MISSING = "tlog.missing";

  private static final Pool<EventView> POOL =
      new Pool<>() {
        @Override
        protected EventView create() {
          return new EventView();
        }
      };

  private byte[] bytes = new byte[0];
  private int offset;
  private int length;

  private final int[] builtIn = new int[Key.ALL.size()];
  private long present;
  private int[] fields = new int[16];
  private int fieldCount;
  private int[] labels = new int[16];
  private int labelCount;
  private boolean plain;

  /** Lends a view to the calling thread, which must release it. */
  public static EventView borrow() {
    return POOL.acquire();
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

  /** Returns an event's kind, at once for events that this library wrote. */
  public static char kindOf(byte[] b, int offset) {
    int first = Cbor.body(b, offset);
    if (Cbor.first(b, first) == 0x62 && b[first + 1] == '_') {
      if (b[first + 2] == 'l') {
        return LOG;
      }
      if (b[first + 2] == 'k') {
        return kind(b, Cbor.untag(b, first + 3));
      }
    }
    return kind(b, Cbor.member(b, offset, Key.KIND.text));
  }

  /** Whether a span with these flags is to be exported. */
  public static boolean isSampled(int flags) {
    return (flags & (SAMPLED | EXPORTED)) != 0;
  }

  /**
   * Whether a start or finish says in its second pair that it is not sampled, as a logger's do. If
   * not, only its index can tell.
   */
  public static boolean beginsUnsampled(byte[] b, int offset, int length) {
    int at = offset + CborWriter.OPENING;
    return length > CborWriter.OPENING + 3
        && b[at + 2] == 'f'
        && Cbor.skip(b, Cbor.skip(b, offset + 1)) == at
        && Cbor.textEquals(b, at, Key.FLAGS.text)
        && !isSampled((int) Cbor.integer(b, at + 3, SAMPLED));
  }

  private static char kind(byte[] b, int value) {
    if (!Cbor.is(b, value, Cbor.TEXT) || Cbor.length(b, value) != 1) {
      return LOG;
    }
    char kind = (char) b[Cbor.body(b, value)];
    return kind == START || kind == FINISH || kind == METRIC ? kind : LOG;
  }

  public EventView parse(byte[] event) {
    return parse(event, 0);
  }

  /** Indexes the well-formed event that starts at {@code start}. */
  public EventView parse(byte[] b, int start) {
    if (bytes != b) { // Skips the collector's write barrier in the usual case.
      bytes = b;
    }
    offset = start;
    fieldCount = 0;
    labelCount = 0;
    plain = true;
    long found = 0;
    int at = start + 1;
    for (int head = b[at]; head != (byte) Cbor.BREAK; head = b[at]) {
      int value = head < 0x78 ? at + head - 0x5F : Cbor.skip(b, at);
      int inner = Cbor.untag(b, value);
      int name = head < 0x78 ? at + 1 : Cbor.body(b, at);
      int first = Cbor.first(b, inner);
      if (inner != value && Cbor.tag(b, value) == Tag.LABEL) {
        addLabel(at);
      } else if (b[name] != '_') {
        plain &=
            inner == value && name != value && (first < Cbor.NONE || !Cbor.isNothing(b, inner));
        addField(at);
      } else {
        Key key = Key.find(b, name, value - name);
        if (key != null && (found & key.bit) == 0 && key.accepts(b, inner)) {
          found |= key.bit;
          builtIn[key.slot] = inner;
        } else if (key != Key.CUT) { // Each part of an event that was cut brings its own mark.
          plain = false;
          addField(at);
        }
      }
      at = Cbor.skip(b, inner);
    }
    present = found;
    length = at + 1 - start;
    return this;
  }

  /** Makes this a view of a copy of the other's event, which it puts in the buffer. */
  public void copyOf(EventView other, Bytes buffer) {
    buffer.size = 0;
    buffer.add(other.bytes, other.offset, other.length);
    if (bytes != buffer.array) {
      bytes = buffer.array;
    }
    int shift = other.offset;
    offset = 0;
    length = other.length;
    present = other.present;
    plain = other.plain;
    for (long left = present; left != 0; left &= left - 1) {
      int slot = Long.numberOfTrailingZeros(left);
      builtIn[slot] = other.builtIn[slot] - shift;
    }
    fieldCount = 0;
    labelCount = 0;
    while (fieldCount < other.fieldCount) {
      addField(other.fields[fieldCount] - shift);
    }
    while (labelCount < other.labelCount) {
      addLabel(other.labels[labelCount] - shift);
    }
  }

  /** Whether no field has a tag, a null, or a key that is empty or starts with an underscore. */
  public boolean hasPlainFields() {
    return plain;
  }

  private void addField(int at) {
    if (fieldCount == fields.length) {
      fields = Arrays.copyOf(fields, 2 * fieldCount);
    }
    fields[fieldCount++] = at;
  }

  private void addLabel(int at) {
    if (labelCount == labels.length) {
      labels = Arrays.copyOf(labels, 2 * labelCount);
    }
    labels[labelCount++] = at;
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

  /** Returns a member of a built-in map, or {@link Cbor#ABSENT}. */
  public int at(Key key, String member) {
    return Cbor.member(bytes, at(key), member);
  }

  public long integer(Key key, long fallback) {
    return Cbor.integer(bytes, at(key), fallback);
  }

  public String text(Key key) {
    return Cbor.text(bytes, at(key), "");
  }

  public char kind() {
    return has(Key.KIND) ? kindOf(bytes, offset) : LOG;
  }

  /** Nanoseconds since the epoch, or 0. */
  public long time() {
    return integer(Key.TIME, 0);
  }

  public int level() {
    return (int) Math.max(-2, Math.min(3, integer(Key.LEVEL, 0)));
  }

  public int flags() {
    return (int) integer(Key.FLAGS, SAMPLED);
  }

  /** Returns the first 8 bytes of an id, or 0. */
  public long high(Key id) {
    return has(id) ? Bytes.bigEndian(bytes, Cbor.body(bytes, at(id))) : 0;
  }

  /** Returns the last 8 bytes of an id, or 0. */
  public long low(Key id) {
    return has(id) ? Bytes.bigEndian(bytes, Cbor.body(bytes, at(id)) + 8) : 0;
  }

  /** The key that holds the trace id: without {@code _tr}, the topmost span that is known. */
  public Key traceKey() {
    return has(Key.TRACE) ? Key.TRACE : has(Key.PARENT) ? Key.PARENT : Key.SPAN;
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
    for (int i = 0; i < labelCount; i++) {
      out.add(bytes, labels[i], Cbor.skip(bytes, Cbor.skip(bytes, labels[i])) - labels[i]);
    }
  }

  /**
   * Returns the key of the first field that holds an error, or {@link Cbor#ABSENT}. On a finish,
   * any value under {@code err} is one, unless OpenTelemetry made the event and so gave its status.
   */
  public int errorField() {
    for (int i = 0; !plain && i < fieldCount; i++) {
      int value = Cbor.skip(bytes, fields[i]);
      if (Cbor.tag(bytes, value) == Tag.ERROR && !Cbor.isNothing(bytes, Cbor.untag(bytes, value))) {
        return fields[i];
      }
    }
    for (int i = 0; i < fieldCount; i++) {
      if (Cbor.textEquals(bytes, fields[i], "err")
          && kind() == FINISH
          && !has(Key.RESOURCE)
          && !Cbor.isNothing(bytes, Cbor.untag(bytes, Cbor.skip(bytes, fields[i])))) {
        return fields[i];
      }
    }
    return Cbor.ABSENT;
  }

  /** Whether this finish ends a span that failed. A status that was set outranks an error. */
  public boolean failed() {
    return has(Key.STATUS)
        ? Cbor.textEquals(bytes, at(Key.STATUS, "code"), "error")
        : errorField() != Cbor.ABSENT;
  }

  /** Whether this log comes from a release, and so perhaps after its own span's finish. */
  public boolean isFromHold() {
    return fieldCount > 0
        && (Cbor.textEquals(bytes, fields[0], HELD) || Cbor.textEquals(bytes, fields[0], MISSING));
  }

  public List<String> tags() {
    List<String> tags = new ArrayList<>();
    for (int tag : Cbor.elements(bytes, at(Key.TAGS))) {
      tags.add(Cbor.text(bytes, tag, ""));
    }
    return tags;
  }

  public byte[] copy() {
    return Arrays.copyOfRange(bytes, offset, offset + length);
  }
}
