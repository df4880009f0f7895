package io.tlog.internal.wire;

import io.tlog.internal.support.Pool;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The record that our parts hand each other: one event's bytes, an index over them, and what bytes
 * cannot hold, such as the live exception. An {@link EventWriter} fills the index as it writes, so
 * only bytes that were stored, queued or given from outside are {@linkplain #parse parsed}.
 *
 * <p>It copies nothing and is reused, so it is valid only during the call that was given it.
 */
public final class EventView extends EventIndex {
  public static final char LOG = 'l';
  public static final char START = 's';
  public static final char FINISH = 'f';
  public static final char METRIC = 'm';

  /** The W3C flag for a sampled trace, which is also what an absent {@code _f} means. */
  public static final int SAMPLED = 1;

  /** The W3C flag for a trace whose id is random, which consistent samplers rely on. */
  public static final int RANDOM = 2;

  /** Set in a start's flags when its parent is in another process, as in OTLP. */
  public static final int REMOTE_PARENT = 0x200;

  /** Set in a start's flags when its source did not say where its parent is. */
  public static final int PARENT_PLACE_UNKNOWN = 0x400;

  /** Set in the flags of a span that arrived over OTLP without the sampled flag. */
  public static final int EXPORTED = 0x800;

  /** Set in a stored log that has gone out as an event of its span, and must do so again. */
  public static final int WAS_SPAN_EVENT = 0x1000;

  /** The field that marks a log which was held and then released. */
  public static final String HELD = "tlog.held";

  /** The field of the log that says how many of a trace's held logs are missing. */
  public static final String MISSING = "tlog.missing";

  private static final String[] NO_TEXTS = {};
  private static final int PASSAGE_BITS = 0xF;
  private static final int MOST_NOTED_FIELDS = 0x3FFF;

  private static final Pool<EventView> POOL =
      new Pool<>() {
        @Override
        protected EventView create() {
          return new EventView();
        }
      };

  /** Whether the next three have been worked out. Most sinks never ask for them. */
  private boolean surveyed;

  private boolean plain;
  private boolean distinct;
  private int errorField;

  private @Nullable Throwable throwable;
  private @Nullable String pattern;
  private int passage;
  private int contextStart;
  private int contextEnd;

  /** For each field, the caller's own string, if the writer keeps those for a host. */
  private @Nullable String[] texts = NO_TEXTS;

  private int textCount;

  /** Lends a view to the calling thread, which must release it. */
  public static EventView borrow() {
    return POOL.acquire();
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
    clear();
    return over(b, start, scan(b, start + 1, b.length) + 1 - start);
  }

  /**
   * Indexes an event that is being written from its beginning again. The exception and the pattern
   * stay.
   */
  void scanAgain(byte[] b, int end) {
    Throwable error = throwable;
    String text = pattern;
    int notes = notes();
    clear();
    scan(b, 1, end);
    setNotes(notes & PASSAGE_BITS, 0);
    throwable = error;
    pattern = text;
  }

  /** Names the bytes that the index is of. */
  EventView over(byte[] b, int start, int size) {
    if (bytes != b) { // Skips the collector's write barrier in the usual case.
      bytes = b;
    }
    offset = start;
    length = size;
    surveyed = false;
    return this;
  }

  @Override
  void clear() {
    super.clear();
    passage = contextStart = contextEnd = 0;

    forgetObjects();
  }

  void forgetObjects() {
    if (throwable != null || pattern != null) {
      throwable = null;
      pattern = null;
    }
    for (; textCount > 0; textCount--) {
      texts[textCount - 1] = null;
    }
  }

  /** Makes this the record of a copy of the other's event, which is at the start of the array. */
  public void copyIndex(EventView other, byte[] copy) {
    clear();
    addIndexOf(other);
    over(copy, 0, other.length);
  }

  /** Returns the exception of the first field that holds one, if the call is still under way. */
  public @Nullable Throwable throwable() {
    return throwable;
  }

  void offerThrowable(Throwable error) {
    if (throwable == null) {
      throwable = error;
    }
  }

  /** Returns the message before its arguments were filled in, or null if it had none. */
  public @Nullable String pattern() {
    return pattern;
  }

  void setPattern(String text) {
    pattern = text;
  }

  /** Whether a field came from the MDC. Stored bytes do not say so. */
  public boolean isFromContext(int index) {
    return index >= contextStart && index < contextEnd;
  }

  void setContext(int firstField) {
    contextStart = firstField;
    contextEnd = fieldCount;
  }

  /** Whether the log has this flag of {@link Passage}. */
  public boolean came(int flag) {
    return (passage & flag) != 0;
  }

  public void addPassage(int flags) {
    passage |= flags;
  }

  /**
   * Returns the passage and the MDC's place as one number, for whoever keeps or rewrites the bytes.
   */
  public int notes() {
    return passage
        | (Math.min(contextStart, MOST_NOTED_FIELDS) << 4)
        | (Math.min(contextEnd, MOST_NOTED_FIELDS) << 18);
  }

  /** Takes another record's {@link #notes}. This one has so many more fields at its front. */
  public EventView setNotes(int notes, int addedFields) {
    passage = notes & PASSAGE_BITS;
    contextStart = Math.min(fieldCount, ((notes >>> 4) & MOST_NOTED_FIELDS) + addedFields);
    contextEnd = Math.min(fieldCount, (notes >>> 18) + addedFields);
    return this;
  }

  /** Returns the string that the caller gave for a field, or null if it has to be decoded. */
  public @Nullable String givenText(int index) {
    return index < textCount ? texts[index] : null;
  }

  void setTextOfLastField(String text) {
    if (texts.length < fieldCount) {
      texts = Arrays.copyOf(texts, fields.length);
    }
    texts[fieldCount - 1] = text;
    textCount = fieldCount;
  }

  /** Returns a record that outlives the call. */
  public EventView detach() {
    EventView kept = new EventView().parse(copy());
    kept.throwable = throwable;
    kept.pattern = pattern;
    kept.setNotes(notes(), 0);
    return kept;
  }

  /** Whether no field has a tag, a null, or a key that is empty or starts with an underscore. */
  public boolean hasPlainFields() {
    return surveyed().plain;
  }

  /** Whether the fields are plain, and surely have no key twice. In doubt it is false. */
  public boolean hasDistinctKeys() {
    return surveyed().plain && distinct;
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

  /**
   * Returns the key of the first field that holds an error, or {@link Cbor#ABSENT}. On a finish,
   * any value under {@code err} is one, unless OpenTelemetry made the event and so gave its status.
   */
  public int errorField() {
    return surveyed().errorField;
  }

  /** Like {@link #errorField}, for pairs that are yet to become part of a finish. */
  public boolean wouldFailAFinish() {
    return firstError(true) != Cbor.ABSENT;
  }

  private EventView surveyed() {
    if (!surveyed) {
      survey();
    }
    return this;
  }

  private void survey() {
    byte[] b = bytes;
    boolean all = true;
    boolean err = false;
    long seen = 0;
    for (int i = 0; all && i < fieldCount; i++) {
      int name = Cbor.body(b, fields[i]);
      int value = Cbor.skip(b, fields[i]);
      all =
          name != value
              && b[name] != '_'
              && Cbor.major(b, value) != Cbor.TAG
              && !Cbor.isNothing(b, value);
      err |= isErr(fields[i], value);
      seen |= FieldList.bitOf(b, name, value);
    }
    plain = all;
    distinct = Long.bitCount(seen) == fieldCount;
    errorField = all && !err ? Cbor.ABSENT : firstError(kind() == FINISH && !has(Key.RESOURCE));
    surveyed = true;
  }

  private boolean isErr(int key, int value) {
    return bytes[value - 1] == 'r' && Cbor.textEquals(bytes, key, "err");
  }

  private int firstError(boolean alsoByName) {
    int named = Cbor.ABSENT;
    for (int i = 0; i < fieldCount; i++) {
      int value = Cbor.skip(bytes, fields[i]);
      boolean tagged = Cbor.tag(bytes, value) == Tag.ERROR;
      if ((tagged || (alsoByName && named == Cbor.ABSENT && isErr(fields[i], value)))
          && !Cbor.isNothing(bytes, Cbor.untag(bytes, value))) {
        if (tagged) {
          return fields[i];
        }
        named = fields[i];
      }
    }
    return named;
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
}
