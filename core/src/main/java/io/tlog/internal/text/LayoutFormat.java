package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.text.JsonLayout.Column;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.internal.wire.Validator;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Writes a line in any {@link JsonLayout}: its columns, then the labels and fields that no column
 * took.
 *
 * <p>A field whose name the line already has gets an underscore at its end. That cannot meet
 * another field's name unless one ends in an underscore or has to be mended, so only an event with
 * such a name pays for a set of the names that are taken.
 */
public final class LayoutFormat implements TextFormat {
  private final JsonLayout layout;
  private final LayoutValues values;
  private final FieldList fields = new FieldList();
  private final KeyCache freeKeys = new KeyCache();
  private final Bytes name = new Bytes(64);

  /** For each column, what goes before its value, and what lets most events skip it. */
  private final byte[][] prefixes;

  private final long[] needs;

  /** The columns' names, and then the forbidden ones. */
  private final byte[][] reserved;

  /** For each of those, whether this line has it or may not have it. */
  private final boolean[] taken;

  /** The host is for events without that label, and the project, unless empty, owns the traces. */
  public LayoutFormat(JsonLayout layout, String host, String project) {
    this.layout = layout;
    values = new LayoutValues(layout.flat, host, project);
    reserved =
        Stream.concat(layout.columns.stream().map(Column::name), layout.forbidden.stream())
            .map(text -> text.getBytes(UTF_8))
            .toArray(byte[][]::new);
    prefixes =
        layout.columns.stream()
            .map(column -> (",\"" + column.name() + "\":").getBytes(UTF_8))
            .toArray(byte[][]::new);
    needs = layout.columns.stream().mapToLong(LayoutValues::needs).toArray();
    taken = new boolean[reserved.length];
    Arrays.fill(taken, true);
  }

  @Override
  public void format(EventView event, Bytes out) {
    int start = out.size();
    values.begin(event);
    long has = values.has(event);
    for (int i = 0; i < prefixes.length; i++) {
      taken[i] =
          (needs[i] == 0 || (needs[i] & has) != 0)
              && values.pair(prefixes[i], layout.columns.get(i), event, out);
    }
    fields.clear();
    for (int i = 0; i < event.labelCount(); i++) {
      addUnlessShown(event.bytes(), event.label(i));
    }
    for (int i = 0; i < event.fieldCount(); i++) {
      addUnlessShown(event.bytes(), event.field(i));
    }
    int columnsEnd = out.size();
    if (!usualFields(event.bytes(), out)) {
      out.setSize(columnsEnd);
      oddFields(event.bytes(), out);
    }
    out.array()[start] = '{'; // Over the first comma: every layout has a message.
    out.ascii("}\n");
  }

  private void addUnlessShown(byte[] b, int key) {
    if (!values.hasShown(key)) {
      fields.add(b, key);
    }
  }

  private boolean usualFields(byte[] b, Bytes out) {
    for (int i = 0; i < fields.size(); i++) {
      int start = out.size();
      int value = fields.value(i);
      if (!freeKeys.write(b, fields.key(i), value, out) && !usualKey(b, fields.key(i), out)) {
        return false;
      }
      if (!values.value(b, value, out)) {
        out.setSize(start);
      }
    }
    return true;
  }

  private boolean usualKey(byte[] b, int key, Bytes out) {
    int at = Cbor.body(b, key);
    int length = Cbor.length(b, key);
    if (length == 0 || b[at + length - 1] == '_' || !isLegal(b, at, length)) {
      return false;
    }
    name.setSize(0);
    name.ascii(layout.flat ? "_" : "");
    name.add(b, at, length);
    int clash = reserved.length - 1;
    while (clash >= 0
        && !Arrays.equals(
            name.array(), 0, name.size(), reserved[clash], 0, reserved[clash].length)) {
      clash--;
    }
    if (clash >= 0 && taken[clash]) {
      name.add('_');
    }
    int start = out.size();
    out.add(',');
    Escapes.quoted(name.array(), 0, name.size(), out);
    out.add(':');
    if (clash < 0) { // A column's name is free in some lines only.
      freeKeys.remember(out, start);
    }
    return true;
  }

  private boolean isLegal(byte[] b, int at, int length) {
    for (int i = at; layout.flat && i < at + length; i++) {
      if (!isLegalInGelf(b[i])) {
        return false;
      }
    }
    return Validator.isUtf8(b, at, length);
  }

  private static boolean isLegalInGelf(int c) {
    return c > 0 && c < 0x80 && (Character.isLetterOrDigit(c) || c == '_' || c == '.' || c == '-');
  }

  private void oddFields(byte[] b, Bytes out) {
    Set<String> names = new HashSet<>();
    for (int i = 0; i < reserved.length; i++) {
      if (taken[i]) {
        names.add(new String(reserved[i], UTF_8));
      }
    }
    for (int i = 0; i < fields.size(); i++) {
      String wanted = legalName(Cbor.text(b, fields.key(i), ""));
      String free = names.contains(wanted) ? wanted + "_" : wanted;
      for (int number = names.size(); !names.add(free); number++) {
        free = wanted + "_" + number;
      }
      int start = out.size();
      out.add(',');
      Escapes.quoted(free, out);
      out.add(':');
      if (!values.value(b, fields.value(i), out)) {
        out.setSize(start);
      }
    }
  }

  private String legalName(String given) {
    String text = given.isEmpty() ? "_" : given; // Elasticsearch refuses an empty name.
    if (!layout.flat) {
      return text;
    }
    StringBuilder legal = new StringBuilder("_");
    text.codePoints().forEach(c -> legal.append(isLegalInGelf(c) ? (char) c : '_'));
    return legal.toString();
  }
}
