package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Validator;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * A line of keys and values, as JSON, logfmt and the JSON layouts are. A subclass writes the keys
 * that it has of its own, and this class the labels and fields, with no name twice in the line.
 *
 * <p>Most keys can be written as they are, and are then copied from a cache. Only an event with a
 * key that has to change pays for a set of the names that are taken.
 */
abstract class LineFormat implements TextFormat {
  private static final int LENGTHS = 32;

  private final FieldList fields = new FieldList();
  private final KeyCache freeKeys = new KeyCache();
  private final Bytes name = new Bytes(64);

  /** The names that a field cannot always have. */
  private final List<String> reservedNames;

  private final byte[][] reserved;

  /** Their places by their lengths, so that a long list costs a key that is not cached no more. */
  private final int[][] byLength = new int[LENGTHS][];

  /** For each of those, whether a field of the present line must not have it. */
  final boolean[] taken;

  LineFormat(List<String> reservedNames) {
    reserved = reservedNames.stream().map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new);
    this.reservedNames = reservedNames;
    Arrays.setAll(
        byLength,
        length ->
            IntStream.range(0, reserved.length)
                .filter(i -> reserved[i].length % LENGTHS == length)
                .toArray());
    taken = new boolean[reserved.length];
    Arrays.fill(taken, true);
  }

  /** Writes a separator and a key, with what comes between the key and its value. */
  abstract void key(byte[] b, int at, int length, Bytes out);

  /** Returns false if the format has no such value, so that the pair is left out. */
  abstract boolean value(byte[] b, int at, Bytes out);

  /** Writes the name that a key usually gets, or returns false if it needs {@link #freeName}. */
  abstract boolean usualName(byte[] b, int at, int length, Bytes into);

  /**
   * Changes a usual name that is taken, or returns false if the result might be taken too. It may
   * write a pair of its own first.
   *
   * @param clash the name's place among the reserved ones
   */
  boolean avoidClash(int clash, Bytes usual, byte[] b, int value, Bytes out) {
    return false;
  }

  /** Returns a name for the key that is not among the names, and adds it to them. */
  abstract String freeName(byte[] b, int key, Set<String> names);

  /** Writes fields under second names, once all have got their first from {@link #freeName}. */
  void repeat(byte[] b, FieldList all, Set<String> names, Bytes out) {}

  /** Whether one of the subclass's own keys has already shown this label or field. */
  boolean hasShown(int key) {
    return false;
  }

  final void labelsAndFields(EventView event, Bytes out) {
    byte[] b = event.bytes();
    fields.clear();
    for (int i = 0; i < event.labelCount() + event.fieldCount(); i++) {
      int key = i < event.labelCount() ? event.label(i) : event.field(i - event.labelCount());
      if (!hasShown(key)) {
        fields.add(b, key);
      }
    }
    int start = out.size();
    if (!underUsualNames(b, out)) {
      out.setSize(start);
      underFreeNames(b, out);
    }
  }

  private boolean underUsualNames(byte[] b, Bytes out) {
    for (int i = 0; i < fields.size(); i++) {
      int start = out.size();
      int value = fields.value(i);
      if (!freeKeys.write(b, fields.key(i), value, out) && !newKey(b, fields.key(i), out)) {
        return false;
      }
      if (!value(b, value, out)) {
        out.setSize(start);
      }
    }
    return true;
  }

  private boolean newKey(byte[] b, int key, Bytes out) {
    int at = Cbor.body(b, key);
    int length = Cbor.length(b, key);
    name.reset();
    if (!Validator.isUtf8(b, at, length) || !usualName(b, at, length, name)) {
      return false;
    }
    int clash = placeOfName();
    if (clash >= 0 && taken[clash] && !avoidClash(clash, name, b, at + length, out)) {
      return false;
    }
    int start = out.size();
    key(name.array(), 0, name.size(), out);
    if (clash < 0) { // A reserved name is free in some lines only.
      freeKeys.remember(out, start);
    }
    return true;
  }

  private int placeOfName() {
    for (int i : byLength[name.size() % LENGTHS]) {
      if (reserved[i].length == name.size() && Bytes.startsWith(name.array(), 0, reserved[i])) {
        return i;
      }
    }
    return -1;
  }

  private void underFreeNames(byte[] b, Bytes out) {
    Set<String> names = new HashSet<>();
    for (int i = 0; i < reserved.length; i++) {
      if (taken[i]) {
        names.add(reservedNames.get(i));
      }
    }
    for (int i = 0; i < fields.size(); i++) {
      byte[] free = freeName(b, fields.key(i), names).getBytes(UTF_8);
      pair(free, free.length, b, fields.value(i), out);
    }
    repeat(b, fields, names, out);
  }

  final void pair(byte[] key, int length, byte[] b, int value, Bytes out) {
    int start = out.size();
    key(key, 0, length, out);
    if (!value(b, value, out)) {
      out.setSize(start);
    }
  }
}
