package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.internal.wire.Utf8;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What JSON and logfmt share: the built-in keys in a fixed order under names that can be changed,
 * then labels and fields, with no key twice.
 */
abstract class KeyedFormat implements TextFormat {
  private static final Key[] KEYS = Key.ALL.toArray(new Key[0]);

  final JsonValues json = new JsonValues();
  private final Times times = Times.rfc3339();
  private final FieldList fields = new FieldList();
  private final Map<String, String> renames;
  private final byte[][] names = new byte[KEYS.length][];
  private final byte[] spanIdName;
  private final Set<String> reserved = new HashSet<>();

  /** A bit for each first byte of a name that needs a closer look. */
  private final boolean[] watched = new boolean[1024];

  private final char separator;
  private final byte[][] prefixes = new byte[KEYS.length][];
  private int lineStart;

  KeyedFormat(Map<String, String> renames, char separator) {
    this.separator = separator;
    this.renames = renames;
    for (int i = 0; i < KEYS.length; i++) {
      names[i] = reserve(KEYS[i] == Key.TRACE ? "trace_id" : KEYS[i].text);
    }
    spanIdName = reserve("span_id");
    renames.keySet().forEach(this::watch);
  }

  private byte[] reserve(String key) {
    String name = renames.getOrDefault(key, key);
    if (!reserved.add(name)) {
      throw new IllegalArgumentException(
          "rename gives two built-in keys the name \"" + name + "\"");
    }
    watch(name);
    return name.getBytes(UTF_8);
  }

  private void watch(String name) {
    watched[hash(name.getBytes(UTF_8), 0, name.getBytes(UTF_8).length)] = true;
  }

  private static int hash(byte[] b, int at, int length) {
    return length == 0 ? 0 : ((b[at] & 31) << 5) | ((b[at + length - 1] + length) & 31);
  }

  /** Writes a key, with whatever separates it from the pair before and from its value. */
  abstract void key(byte[] b, int at, int length, Bytes out);

  /** Called with the start of a value that has just been written as JSON. */
  abstract void valueWritten(int start, Bytes out);

  private void separate(Bytes out) {
    if (out.size > lineStart) {
      out.add(separator);
    }
  }

  private void nextKey(byte[] b, int at, int length, Bytes out) {
    separate(out);
    key(b, at, length, out);
  }

  private void builtInKey(int index, Bytes out) {
    separate(out);
    byte[] prefix = prefixes[index];
    if (prefix != null) {
      out.add(prefix);
      return;
    }
    int start = out.size;
    key(names[index], 0, names[index].length, out);
    prefixes[index] = Arrays.copyOfRange(out.array, start, out.size);
  }

  final void pairs(EventView event, Bytes out) {
    lineStart = out.size;
    for (long left = event.keys() & ~Key.AS_JSON.bit; left != 0; left &= left - 1) {
      builtIn(event, Long.numberOfTrailingZeros(left), out);
    }
    fields.clear();
    fields.addLabels(event);
    fields.addFields(event);
    byte[] b = event.bytes;
    Set<String> taken = needsNaming(b) ? takenNames(event) : null;
    for (int i = 0; i < fields.size(); i++) {
      int key = fields.key(i);
      if (taken == null) {
        nextKey(b, Cbor.body(b, key), Cbor.length(b, key), out);
      } else {
        String renamed = renames.get(Cbor.text(b, key, ""));
        byte[] name =
            (renamed != null && !reserved.contains(renamed) && taken.add(renamed)
                    ? renamed
                    : JsonValues.unusedName(b, key, taken))
                .getBytes(UTF_8);
        nextKey(name, 0, name.length, out);
      }
      int start = out.size;
      json.write(b, fields.value(i), out);
      valueWritten(start, out);
    }
  }

  /** The names that a field must leave alone. Outside a span, it may bring its own ids. */
  private Set<String> takenNames(EventView event) {
    Set<String> taken = new HashSet<>(reserved);
    if (!event.has(Key.TRACE)) {
      taken.removeAll(List.of("trace_id", "span_id"));
    }
    return taken;
  }

  private boolean needsNaming(byte[] b) {
    for (int i = 0; i < fields.size(); i++) {
      int name = Cbor.body(b, fields.key(i));
      int length = Cbor.length(b, fields.key(i));
      if (watched[hash(b, name, length)] || !Utf8.isValid(b, name, length)) {
        return true;
      }
    }
    return false;
  }

  private void builtIn(EventView event, int index, Bytes out) {
    Key key = KEYS[index];
    byte[] b = event.bytes;
    int at = event.at(key);
    builtInKey(index, out);
    int start = out.size;
    if (key.tag == Tag.TIME) {
      out.add('"');
      times.write(Cbor.integer(b, at, 0), 9, out);
      out.addLittleEndian('Z' | ('"' << 8), 2);
    } else if (key == Key.TRACE) {
      JsonValues.hex(b, Cbor.body(b, at), 16, out);
      if (event.has(Key.SPAN)) {
        valueWritten(start, out);
        nextKey(spanIdName, 0, spanIdName.length, out);
        start = out.size;
        JsonValues.hex(b, Cbor.body(b, event.at(Key.SPAN)), 8, out);
      }
    } else if (!JsonValues.plain(b, at, out)) {
      json.tagged(b, key.tag, at, 0, out);
    }
    valueWritten(start, out);
  }
}
