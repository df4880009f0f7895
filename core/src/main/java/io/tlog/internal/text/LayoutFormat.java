package io.tlog.internal.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.text.JsonLayout.Column;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a line in any {@link JsonLayout}: its columns, then the labels and fields that no column
 * took.
 *
 * <p>A field whose name the line already has gets an underscore at its end. That cannot meet
 * another field's name unless one ends in an underscore or has to be mended, so only such a name
 * needs a search.
 */
public final class LayoutFormat extends LineFormat {
  /** ECS has these as values, so Elasticsearch refuses a name that makes an object of one. */
  private static final List<String> ECS_VALUES = List.of("message.", "tags.", "@timestamp.");

  private final JsonLayout layout;
  private final List<Column> columns;
  private final LayoutValues values;
  private final Map<String, ReservedName> reserved;

  /** The same by their places, which come after those of the columns. */
  private final List<ReservedName> rules;

  /** Boot puts no second underscore before a name in GELF, so such a field has both keys. */
  private final boolean repeatsUnderscored;

  private final byte[][] valuePrefixes;

  /** For each column, what goes before its value, and what lets most events skip it. */
  private final byte[][] prefixes;

  private final long[] needs;

  /** The host is for events without that label, and the project, unless empty, owns the traces. */
  public static LayoutFormat of(
      JsonLayout layout, @Nullable BootKeys boot, String host, String project) {
    return new LayoutFormat(
        layout,
        boot != null,
        boot == null ? layout.columns : boot.columns(layout),
        ReservedName.of(layout, boot != null),
        new LayoutValues(layout.flat, boot != null, host, project));
  }

  private LayoutFormat(
      JsonLayout layout,
      boolean likeBoot,
      List<Column> columns,
      Map<String, ReservedName> reserved,
      LayoutValues values) {
    super(Stream.concat(columns.stream().map(Column::name), reserved.keySet().stream()).toList());
    this.layout = layout;
    this.columns = columns;
    this.values = values;
    this.reserved = reserved;
    rules = List.copyOf(reserved.values());
    repeatsUnderscored = likeBoot && layout.flat;
    valuePrefixes =
        (layout == JsonLayout.ECS ? ECS_VALUES : List.<String>of())
            .stream().map(prefix -> prefix.getBytes(UTF_8)).toArray(byte[][]::new);
    prefixes = columns.stream().map(LayoutFormat::prefix).toArray(byte[][]::new);
    needs = columns.stream().mapToLong(LayoutValues::needs).toArray();
  }

  private static byte[] prefix(Column column) {
    Bytes out = new Bytes(64);
    out.add(',');
    Escapes.quoted(column.name(), out);
    out.add(':');
    return Arrays.copyOf(out.array(), out.size());
  }

  @Override
  public void format(EventView event, Bytes out) {
    int start = out.size();
    values.begin(event);
    long has = values.has(event);
    for (int i = 0; i < prefixes.length; i++) {
      taken[i] =
          (needs[i] == 0 || (needs[i] & has) != 0)
              && values.pair(prefixes[i], columns.get(i), event, out);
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
    for (byte[] prefix : valuePrefixes) {
      if (length >= prefix.length && Bytes.startsWith(b, at, prefix)) {
        return false;
      }
    }
    into.ascii(layout.flat ? "_" : "");
    into.add(b, at, length);
    return length > 0 && b[at + length - 1] != '_' && !(repeatsUnderscored && b[at] == '_');
  }

  @Override
  boolean avoidClash(int clash, Bytes usual, byte[] b, int value, Bytes out) {
    ReservedName rule =
        clash < columns.size() ? ReservedName.RENAMED : rules.get(clash - columns.size());
    if (rule == ReservedName.REPEATED) {
      pair(usual.array(), usual.size(), b, value, out);
    }
    if (rule != ReservedName.FOR_OBJECTS || !values.fitsAnObject(b, value)) {
      usual.add('_');
    }
    return true;
  }

  private static boolean isLegalInGelf(int c) {
    return c > 0 && c < 0x80 && (Character.isLetterOrDigit(c) || c == '_' || c == '.' || c == '-');
  }

  @Override
  String freeName(byte[] b, int key, Set<String> names) {
    String wanted = legalName(Cbor.text(b, key, ""));
    if (reserved.get(wanted) == ReservedName.FOR_OBJECTS
        && values.fitsAnObject(b, Cbor.skip(b, key))) {
      return wanted;
    }
    String free = names.contains(wanted) ? wanted + "_" : wanted;
    for (int number = names.size(); !names.add(free); number++) {
      free = wanted + "_" + number;
    }
    return free;
  }

  @Override
  void repeat(byte[] b, FieldList all, Set<String> names, Bytes out) {
    Set<String> repeated = new HashSet<>();
    for (int i = 0; layout.flat && i < all.size(); i++) {
      String given = Cbor.text(b, all.key(i), "");
      String usual = legalName(given);
      boolean underscored = repeatsUnderscored && given.startsWith("_");
      for (String name : underscored ? List.of(usual, usual.substring(1)) : List.of(usual)) {
        if (reserved.get(name) == ReservedName.REPEATED
            ? repeated.add(name)
            : !name.equals(usual) && names.add(name)) {
          pair(name.getBytes(UTF_8), name.length(), b, all.value(i), out);
        }
      }
    }
  }

  private String legalName(String given) {
    String text = given.isEmpty() ? "_" : given; // Elasticsearch refuses an empty name.
    if (layout == JsonLayout.ECS && ECS_VALUES.stream().anyMatch(text::startsWith)) {
      return text.replaceFirst("\\.", "_.");
    }
    if (!layout.flat) {
      return text;
    }
    StringBuilder legal = new StringBuilder("_");
    text.codePoints().forEach(c -> legal.append(isLegalInGelf(c) ? (char) c : '_'));
    return legal.toString();
  }
}
