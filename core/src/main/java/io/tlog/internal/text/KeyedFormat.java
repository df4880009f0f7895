package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What JSON and logfmt share: the built-in keys in a fixed order under names that can be changed,
 * then labels and fields. A field whose name is taken gets an underscore in front.
 */
abstract class KeyedFormat extends LineFormat {
  private static final Key[] KEYS = Key.ALL.toArray(new Key[0]);

  final JsonValues json = new JsonValues();
  private final Times times = Times.rfc3339();
  private final Map<String, String> renames;
  private final byte[][] renamedKeys;

  /** The name of each built-in key, and last that of the span id. */
  private final List<String> names;

  private final byte[] spanIdName;
  private final Snippet[] prefixes = new Snippet[KEYS.length];

  /** Outside a span, a field may bring its own ids under these names. Either index may be -1. */
  private final int[] idNames;

  KeyedFormat(Map<String, String> renames) {
    this(renames, builtInNames(renames));
  }

  private KeyedFormat(Map<String, String> renames, List<String> names) {
    super(names);
    this.renames = renames;
    this.names = names;
    renamedKeys = renames.keySet().stream().map(key -> key.getBytes(UTF_8)).toArray(byte[][]::new);
    spanIdName = names.get(KEYS.length).getBytes(UTF_8);
    idNames = new int[] {names.indexOf("trace_id"), names.indexOf("span_id")};
    Arrays.setAll(prefixes, unused -> new Snippet());
  }

  private static List<String> builtInNames(Map<String, String> renames) {
    List<String> names = new ArrayList<>();
    for (int i = 0; i <= KEYS.length; i++) {
      String key = i == KEYS.length ? "span_id" : KEYS[i] == Key.TRACE ? "trace_id" : KEYS[i].text;
      String name = renames.getOrDefault(key, key);
      if (names.contains(name)) {
        throw new IllegalArgumentException(
            "rename gives two built-in keys the name \"" + name + "\"");
      }
      names.add(name);
    }
    return names;
  }

  /** Called with the start of a value that has just been written as JSON. */
  abstract void valueWritten(int start, Bytes out);

  private void builtInKey(int index, Bytes out) {
    if (prefixes[index].isEmpty()) {
      int start = out.size();
      byte[] name = names.get(index).getBytes(UTF_8);
      key(name, 0, name.length, out);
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
    for (int index : idNames) {
      if (index >= 0) {
        taken[index] = event.has(Key.TRACE);
      }
    }
    labelsAndFields(event, out);
  }

  @Override
  final boolean usualName(byte[] b, int at, int length, Bytes into) {
    for (byte[] renamed : renamedKeys) {
      if (renamed.length == length && Bytes.startsWith(b, at, renamed)) {
        return false;
      }
    }
    into.add(b, at, length);
    return true;
  }

  @Override
  final String freeName(byte[] b, int key, Set<String> used) {
    String renamed = renames.get(Cbor.text(b, key, ""));
    return renamed != null && !names.contains(renamed) && used.add(renamed)
        ? renamed
        : JsonValues.unusedName(b, key, used);
  }

  @Override
  final boolean value(byte[] b, int at, Bytes out) {
    int start = out.size();
    json.write(b, at, out);
    valueWritten(start, out);
    return true;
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
        key(spanIdName, 0, spanIdName.length, out);
        start = out.size();
        JsonValues.hex(b, Cbor.body(b, event.at(Key.SPAN)), 8, out);
      }
    } else if (!JsonValues.plain(b, at, out)) {
      json.tagged(b, key.tag, at, 0, out);
    }
    valueWritten(start, out);
  }
}
