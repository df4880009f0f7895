package io.tlog.cli.input.json;

import io.tlog.cli.keys.Role;
import io.tlog.cli.keys.Value;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The fields of a JSON log by name, from which those that have a {@link Role} are taken. A map that
 * leads to a role's key is flattened into dotted names, so that nested and dotted layouts read
 * alike.
 *
 * <p>Some layouts put all that the program said into one map, the payload. That is flattened too,
 * and a role that has no key at the top is looked for there.
 */
final class Members {
  private static final Set<String> PARENTS = new HashSet<>();

  static {
    for (Role role : Role.values()) {
      for (String key : role.keys) {
        for (int dot = key.indexOf('.'); dot > 0; dot = key.indexOf('.', dot + 1)) {
          PARENTS.add(key.substring(0, dot));
        }
      }
    }
  }

  private final byte[] bytes;
  private final String payload;
  private final Map<String, Value> byName = new LinkedHashMap<>();

  Members(EventView event) {
    bytes = event.bytes();
    payload = payloadOf(event);
    for (int i = 0; i < event.labelCount(); i++) {
      add("", event.label(i));
    }
    for (int i = 0; i < event.fieldCount(); i++) {
      add("", event.field(i));
    }
  }

  /** Cloud Logging's, Serilog's, or that of Rust's tracing, which has the message in it. */
  private static String payloadOf(EventView event) {
    byte[] b = event.bytes();
    int top = event.offset();
    if (Cbor.is(b, Cbor.member(b, top, "jsonPayload"), Cbor.MAP)) {
      return "jsonPayload.";
    }
    if (Cbor.member(b, top, "MessageTemplate") != Cbor.ABSENT) {
      return "Properties.";
    }
    if (event.has(Key.MESSAGE) || hasMessage(b, top)) {
      return "";
    }
    return hasMessage(b, Cbor.member(b, top, "fields"))
        ? "fields."
        : hasMessage(b, Cbor.member(b, top, "@fields")) ? "@fields." : "";
  }

  private static boolean hasMessage(byte[] b, int map) {
    return Cbor.member(b, map, "message") != Cbor.ABSENT
        || Cbor.member(b, map, "msg") != Cbor.ABSENT;
  }

  /** Returns the payload's name with a dot, or an empty string. */
  String payload() {
    return payload;
  }

  private boolean leadsToRole(String name) {
    return name.startsWith(payload)
        ? PARENTS.contains(name.substring(payload.length()))
        : PARENTS.contains(name) || payload.equals(name + ".");
  }

  private void add(String prefix, int key) {
    String name = prefix + Cbor.text(bytes, key, "");
    Value value = new Value(bytes, Cbor.skip(bytes, key));
    int map = value.untagged();
    // An error in our own form, which has its frames as a list, stays whole.
    if (!leadsToRole(name)
        || !Cbor.is(bytes, map, Cbor.MAP)
        || (name.equals("err") && Cbor.is(bytes, Cbor.member(bytes, map, "stack"), Cbor.ARRAY))) {
      byName.put(name, value);
      return;
    }
    for (int at = Cbor.body(bytes, map), end = Cbor.contentEnd(bytes, map);
        at < end;
        at = Cbor.skip(bytes, Cbor.skip(bytes, at))) {
      add(name + ".", at);
    }
  }

  boolean has(String name) {
    return byName.containsKey(name);
  }

  /** Returns the value of that name at the top or in the payload, or null. */
  @Nullable Value get(String name) {
    Value value = byName.get(name);
    return value != null || payload.isEmpty() ? value : byName.get(payload + name);
  }

  void drop(String... names) {
    Stream.of(names).forEach(byName::remove);
  }

  /** Removes and returns the first of the role's values that the reader makes something of. */
  <T> @Nullable T take(Role role, BiFunction<String, Value, @Nullable T> reader) {
    T read = takeUnder("", role, reader);
    return read != null || payload.isEmpty() ? read : takeUnder(payload, role, reader);
  }

  /** The same in one place only: the top if the prefix is empty, or the payload if it is that. */
  <T> @Nullable T takeUnder(
      String prefix, Role role, BiFunction<String, Value, @Nullable T> reader) {
    if (!prefix.isEmpty() && !prefix.equals(payload)) {
      return null;
    }
    for (String key : role.keys) {
      String name = prefix.isEmpty() ? key : prefix + key;
      Value value = byName.get(name);
      T read = value == null ? null : reader.apply(key, value);
      if (read != null) {
        byName.remove(name);
        return read;
      }
    }
    return null;
  }

  @Nullable String takeText(Role role) {
    return take(role, (key, value) -> textOf(value));
  }

  static @Nullable String textOf(Value value) {
    return Cbor.is(value.bytes(), value.untagged(), Cbor.TEXT)
        ? Cbor.text(value.bytes(), value.untagged(), "")
        : null;
  }

  /** Removes and returns the first of these that is text. */
  @Nullable String takeText(String... names) {
    for (String name : names) {
      Value value = byName.get(name);
      if (value != null && textOf(value) != null) {
        byName.remove(name);
        return textOf(value);
      }
    }
    return null;
  }

  void dropIfEqual(String name, String text) {
    byName.computeIfPresent(name, (unused, value) -> text.equals(value.text()) ? null : value);
  }

  /** Writes what was not taken. GELF puts an underscore before each name. */
  void writeRest(EventWriter out, boolean gelf) {
    byName.forEach(
        (name, value) ->
            value.copyTo(
                gelf && name.startsWith("_") && !ResourceNames.isAlias(name)
                    ? out.field(name.substring(1))
                    : out.text(name)));
  }
}
