package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.internal.wire.Validator;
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
  private final Snippet[] prefixes = new Snippet[KEYS.length];
  private final KeyCache written = new KeyCache();

  KeyedFormat(Map<String, String> renames, char separator) {
    this.separator = separator;
    this.renames = renames;
    for (int i = 0; i < KEYS.length; i++) {
      prefixes[i] = new Snippet();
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

  /** Writes a key, with what separates it from its value. */
  abstract void key(byte[] b, int at, int length, Bytes out);

  /** Called with the start of a value that has just been written as JSON. */
  abstract void valueWritten(int start, Bytes out);

  private void nextKey(byte[] b, int at, int length, Bytes out) {
    out.add(separator);
    key(b, at, length, out);
  }

  private void builtInKey(int index, Bytes out) {
    if (prefixes[index].isEmpty()) {
      int start = out.size();
      nextKey(names[index], 0, names[index].length, out);
      prefixes[index].take(out, start);
    } else {
      prefixes[index].appendTo(out);
    }
  }

  /** Writes each pair with a separator before it, even the first. */
  final void pairs(EventView event, Bytes out) {
    for (long left = event.keys() & ~Key.AS_JSON.bit; left != 0; left &= left - 1) {
      builtIn(event, Long.numberOfTrailingZeros(left), out);
    }
    fields.clear();
    fields.addLabels(event);
    fields.addFields(event);
    int start = out.size();
    if (!fieldsAsTheyAre(event.bytes(), out)) {
      out.setSize(start);
      fieldsUnderFreeNames(event, out);
    }
  }

  /** Gives up at a key that may need another name. */
  private boolean fieldsAsTheyAre(byte[] b, Bytes out) {
    for (int i = 0; i < fields.size(); i++) {
      int key = fields.key(i);
      int value = Cbor.skip(b, key);
      if (!written.write(b, key, value, out) && !newKey(b, key, out)) {
        return false;
      }
      value(b, value, out);
    }
    return true;
  }

  private boolean newKey(byte[] b, int key, Bytes out) {
    int name = Cbor.body(b, key);
    int length = Cbor.length(b, key);
    if (watched[hash(b, name, length)] || !Validator.isUtf8(b, name, length)) {
      return false;
    }
    int start = out.size();
    nextKey(b, name, length, out);
    written.remember(out, start);
    return true;
  }

  private void fieldsUnderFreeNames(EventView event, Bytes out) {
    byte[] b = event.bytes();
    Set<String> taken = takenNames(event);
    for (int i = 0; i < fields.size(); i++) {
      String renamed = renames.get(Cbor.text(b, fields.key(i), ""));
      byte[] name =
          (renamed != null && !reserved.contains(renamed) && taken.add(renamed)
                  ? renamed
                  : JsonValues.unusedName(b, fields.key(i), taken))
              .getBytes(UTF_8);
      nextKey(name, 0, name.length, out);
      value(b, fields.value(i), out);
    }
  }

  private void value(byte[] b, int at, Bytes out) {
    int start = out.size();
    json.write(b, at, out);
    valueWritten(start, out);
  }

  /** The names that a field must leave alone. Outside a span, it may bring its own ids. */
  private Set<String> takenNames(EventView event) {
    Set<String> taken = new HashSet<>(reserved);
    if (!event.has(Key.TRACE)) {
      taken.removeAll(List.of("trace_id", "span_id"));
    }
    return taken;
  }

  private void builtIn(EventView event, int index, Bytes out) {
    Key key = KEYS[index];
    byte[] b = event.bytes();
    int at = event.at(key);
    builtInKey(index, out);
    int start = out.size();
    if (key.tag == Tag.TIME) {
      out.add('"');
      times.write(Cbor.integer(b, at, 0), 9, out);
      out.addLittleEndian('Z' | ('"' << 8), 2);
    } else if (key == Key.TRACE) {
      JsonValues.hex(b, Cbor.body(b, at), 16, out);
      if (event.has(Key.SPAN)) {
        valueWritten(start, out);
        nextKey(spanIdName, 0, spanIdName.length, out);
        start = out.size();
        JsonValues.hex(b, Cbor.body(b, event.at(Key.SPAN)), 8, out);
      }
    } else if (!JsonValues.plain(b, at, out)) {
      json.tagged(b, key.tag, at, 0, out);
    }
    valueWritten(start, out);
  }
}
