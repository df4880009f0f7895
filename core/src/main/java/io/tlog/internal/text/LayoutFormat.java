package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.text.JsonLayout.Column;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Writes a line in any {@link JsonLayout}: its columns, then the labels and fields that no column
 * took.
 *
 * <p>A field whose name the line already has gets an underscore at its end. That cannot meet
 * another field's name unless one ends in an underscore or has to be mended, so only such a name
 * needs a search.
 */
public final class LayoutFormat extends LineFormat {
  private final JsonLayout layout;
  private final LayoutValues values;

  /** For each column, what goes before its value, and what lets most events skip it. */
  private final byte[][] prefixes;

  private final long[] needs;

  /** The host is for events without that label, and the project, unless empty, owns the traces. */
  public LayoutFormat(JsonLayout layout, String host, String project) {
    super(
        Stream.concat(layout.columns.stream().map(Column::name), layout.forbidden.stream())
            .toList());
    this.layout = layout;
    values = new LayoutValues(layout.flat, host, project);

    prefixes =
        layout.columns.stream()
            .map(column -> (",\"" + column.name() + "\":").getBytes(UTF_8))
            .toArray(byte[][]::new);
    needs = layout.columns.stream().mapToLong(LayoutValues::needs).toArray();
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
    labelsAndFields(event, out);
    out.array()[start] = '{'; // Over the first comma: every layout has a message.
    out.ascii("}\n");
  }

  @Override
  boolean hasShown(int key) {
    return values.hasShown(key);
  }

  @Override
  void key(byte[] b, int at, int length, Bytes out) {
    out.add(',');
    Escapes.quoted(b, at, length, out);
    out.add(':');
  }

  @Override
  boolean value(byte[] b, int at, Bytes out) {
    return values.value(b, at, out);
  }

  @Override
  boolean usualName(byte[] b, int at, int length, Bytes into) {
    for (int i = at; layout.flat && i < at + length; i++) {
      if (!isLegalInGelf(b[i])) {
        return false;
      }
    }
    into.ascii(layout.flat ? "_" : "");
    into.add(b, at, length);
    return length > 0 && b[at + length - 1] != '_';
  }

  @Override
  boolean avoidClash(Bytes usual) {
    usual.add('_');
    return true;
  }

  private static boolean isLegalInGelf(int c) {
    return c > 0 && c < 0x80 && (Character.isLetterOrDigit(c) || c == '_' || c == '.' || c == '-');
  }

  @Override
  String freeName(byte[] b, int key, Set<String> names) {
    String wanted = legalName(Cbor.text(b, key, ""));
    String free = names.contains(wanted) ? wanted + "_" : wanted;
    for (int number = names.size(); !names.add(free); number++) {
      free = wanted + "_" + number;
    }
    return free;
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
