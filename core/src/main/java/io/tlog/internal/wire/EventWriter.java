package io.tlog.internal.wire;

import java.util.Arrays;

/**
 * Writes an event's top-level pairs, and notes where each one is, so that its {@link #record} needs
 * no parsing. A pair that is written with {@link CborWriter}'s methods alone is not in the index.
 */
public final class EventWriter extends CborWriter {
  private static final int ID_PAIR_BYTES = 22;

  /** The bytes of a span event's opening and its kind. */
  private static final int OPENING = 7;

  private final EventView index = new EventView();
  private boolean indexing = true;

  /** Returns the event as far as it is written. It is valid until the next write. */
  public EventView record() {
    return index.over(array, 0, size);
  }

  @Override
  public void reset() {
    super.reset();
    index.clear();
    indexing = true;
  }

  /** Leaves out the index until the next reset, for an event that only sinks of bytes will get. */
  public void skipIndex() {
    indexing = false;
  }

  /** Makes up for {@link #skipIndex}, when it turns out that the record is read after all. */
  public void requireIndex() {
    if (!indexing) {
      indexing = true;
      index.scanAgain(array, size);
    }
  }

  /** Opens a log. The level comes first, which tells a sink of bytes the kind without a search. */
  public void beginLog(int level) {
    begin(Key.LEVEL, level < 0 ? (Cbor.NEGATIVE << 5) | ~level : level, 1);
  }

  /** Opens an event of kind {@code s}, {@code f} or {@code m}. */
  public void begin(char kind) {
    begin(Key.KIND, 0x61 | (kind << 8), 2);
  }

  private void begin(Key first, long item, int itemBytes) {
    if (indexing) {
      index.addBuiltIn(first, size + 5);
    }
    addLittleEndian(Cbor.OPEN_MAP | (first.prefix << 8) | (item << 40), 5 + itemBytes);
  }

  /** Writes the cut mark, if one is due. */
  public void flushCutMark() {
    if (cut) {
      key(Key.CUT).bool(true);
      cut = false;
    }
  }

  /** Closes an event with its labels, and returns it. */
  public EventView endEvent(EncodedPairs labels) {
    flushCutMark();

    add(labels);
    end();
    return record();
  }

  /** Writes a built-in key and its tag. */
  public EventWriter key(Key key) {
    addLittleEndian(key.prefix, key.prefixLength);
    if (indexing) {
      index.addBuiltIn(key, size);
    }
    return this;
  }

  /** Takes back the last pair, which has a built-in key and began at this offset. */
  public void takeBack(Key key, int start) {
    index.removeBuiltIn(key);
    size = start;
  }

  /** Writes a built-in pair whose value is an integer. */
  public void integer(Key key, long value) {
    reserve(16);
    byte[] b = array;
    int at = size;
    setLittleEndian(b, at, key.prefix);
    if (indexing) {
      index.addBuiltIn(key, at + key.prefixLength);
    }
    size = integer(b, at + key.prefixLength, value);
  }

  /** Writes a user's key. */
  public CborWriter field(String name) {
    if (indexing) {
      index.addField(size);
    }
    return text(Key.escape(name));
  }

  /** Notes a user's key that was just written from this offset. */
  public void noteField(int start) {
    if (indexing) {
      index.addField(start);
    }
  }

  /** Writes a label's key and tag. */
  public CborWriter label(String name) {
    if (indexing) {
      index.addLabel(size);
    }
    return text(Key.escape(name)).tag(Tag.LABEL);
  }

  /** Writes {@code _s} or {@code _p}: the span id, then the low half of the trace id. */
  public void id(Key key, long high, long low) {
    reserve(ID_PAIR_BYTES);
    size = id(array, size, key, high, low);
  }

  public void ids(long traceHigh, long traceLow, long span) {
    reserve(2 * ID_PAIR_BYTES);
    byte[] b = array;
    size = id(b, id(b, size, Key.SPAN, span, traceLow), Key.TRACE, traceHigh, traceLow);
  }

  private int id(byte[] b, int at, Key key, long high, long low) {
    int length = key.prefixLength;
    setLittleEndian(b, at, key.prefix | (0x50L << (8 * length)));
    LONG_BE.set(b, at + length + 1, high);
    LONG_BE.set(b, at + length + 9, low);
    if (indexing) {
      index.addBuiltIn(key, at + length);
    }
    return at + length + 17;
  }

  /** Writes {@code _f}, unless it has the value that its absence means. */
  public void flags(int flags) {
    if (flags != EventView.SAMPLED) {
      integer(Key.FLAGS, flags);
    }
  }

  public void status(String code, String message) {
    key(Key.STATUS).head(Cbor.MAP, message.isEmpty() ? 1 : 2);
    text("code").text(code);
    if (!message.isEmpty()) {
      text("message").text(message);
    }
  }

  /** Appends pairs from the room that is kept for built-in keys and labels. */
  public void add(EncodedPairs pairs) {
    if (pairs.bytes.length > 0) {
      if (indexing) {
        index.addIndex(pairs.index, size);
      }
      add(pairs.bytes);
    }
  }

  /** Appends a user's pairs if they fit, and otherwise marks the event as cut. */
  public void addFields(EncodedPairs pairs) {
    int start = size;
    if (pairs.bytes.length > 0 && addIfRoom(pairs.bytes, pairs.bytes.length)) {
      if (indexing) {
        index.addIndex(pairs.index, start);
      }
    }
  }

  /** The same for pairs that were kept without an index. */
  public void addFields(byte[] pairs) {
    int start = size;
    if (pairs.length > 0 && addIfRoom(pairs, pairs.length)) {
      if (indexing) {
        index.scan(array, start, size);
      }
    }
  }

  /** Puts pairs before a start's other fields, so that those win over them. */
  public void addFirst(byte[] pairs) {
    int end = size;
    if (pairs.length > 0 && addIfRoom(pairs, pairs.length)) {
      System.arraycopy(array, OPENING, array, OPENING + pairs.length, end - OPENING);
      System.arraycopy(pairs, 0, array, OPENING, pairs.length);
      index.scanAgain(array, size);
    }
  }

  /** Returns what has been written, which must be pairs with no event around them. */
  public EncodedPairs toPairs() {
    flushCutMark();
    return new EncodedPairs(toArray(), index.saveIndex());
  }

  /** Returns the pairs of a start that is still open, without its kind. */
  public byte[] pairsOfStart() {
    flushCutMark();
    return Arrays.copyOfRange(array, OPENING, size);
  }

  /** Gives the record the exception that the last field holds, unless it has an earlier one. */
  public void noteThrowable(Throwable error) {
    index.offerThrowable(error);
  }

  public void notePassage(int flags) {
    index.addPassage(flags);
  }

  public void notePattern(String pattern) {
    index.setPattern(pattern);
  }

  /** Gives the record the string that the last field holds. */
  public void noteText(String text) {
    index.setTextOfLastField(text);
  }

  public int fieldCount() {
    return index.fieldCount();
  }

  /** Says that the fields from this one on came from the MDC. */
  public void noteContextFrom(int firstField) {
    index.setContext(firstField);
  }

  /** Lets go of the caller's objects, which a pooled writer must not keep alive. */
  public void forgetObjects() {
    index.forgetObjects();
  }
}
