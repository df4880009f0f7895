package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.BitSet;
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
  private final BitSet watched = new BitSet(256);

  KeyedFormat(Map<String, String> renames) {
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
    watched.set(hash(name.getBytes(UTF_8), 0, name.getBytes(UTF_8).length));
  }

  private static int hash(byte[] b, int at, int length) {
    return length == 0 ? 0 : ((b[at] & 0xFF) << 8) | ((b[at + length - 1] * 16 + length) & 0xFF);
  }

  /** Writes a key, with whatever separates it from the pair before and from its value. */
  abstract void key(byte[] b, int at, int length, Bytes out);

  /** Called with the start of a value that has just been written as JSON. */
  abstract void valueWritten(int start, Bytes out);

  final void pairs(EventView event, Bytes out) {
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
        key(b, Cbor.body(b, key), Cbor.length(b, key), out);
      } else {
        String renamed = renames.get(Cbor.text(b, key, ""));
        byte[] name =
            (renamed != null && !reserved.contains(renamed) && taken.add(renamed)
                    ? renamed
                    : JsonValues.unusedName(b, key, taken))
                .getBytes(UTF_8);
        key(name, 0, name.length, out);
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
      if (watched.get(hash(b, Cbor.body(b, fields.key(i)), Cbor.length(b, fields.key(i))))) {
        return true;
      }
    }
    return JsonValues.hasOddKey(fields);
  }

  private void builtIn(EventView event, int index, Bytes out) {
    Key key = KEYS[index];
    byte[] b = event.bytes;
    int at = event.at(key);
    key(names[index], 0, names[index].length, out);
    int start = out.size;
    if (key.tag == Tag.TIME) {
      out.add('"');
      times.write(Cbor.integer(b, at, 0), 9, out);
      out.ascii("Z\"");
    } else if (key == Key.TRACE) {
      JsonValues.hex(b, Cbor.body(b, at), 16, out);
      if (event.has(Key.SPAN)) {
        valueWritten(start, out);
        key(spanIdName, 0, spanIdName.length, out);
        start = out.size;
        JsonValues.hex(b, Cbor.body(b, event.at(Key.SPAN)), 8, out);
      }
    } else {
      json.tagged(b, key.tag, at, 0, out);
    }
    valueWritten(start, out);
  }
}
