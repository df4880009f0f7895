package io.tlog.cli.view;

import static java.util.stream.Collectors.joining;

import io.tlog.cli.terminal.Stdout;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.mapping.Shape;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints maps, lists, text and numbers as one line of JSON. */
public final class Json {
  /** A value that is JSON already. */
  private record Encoded(String json) {}

  private Json() {}

  /** Returns a map that keeps the order of these keys and values, and allows null. */
  public static Map<String, @Nullable Object> object(@Nullable Object... pairs) {
    Map<String, @Nullable Object> members = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      members.put(String.valueOf(pairs[i]), pairs[i + 1]);
    }
    return members;
  }

  /** Returns a value of an event, with the type that {@code cat --format json} gives it. */
  static Object valueAt(byte[] b, int item) {
    return new Encoded(JsonValues.toJson(b, item));
  }

  static Map<String, @Nullable Object> fieldsOf(List<EventView> events) {
    Map<String, @Nullable Object> fields = object();
    for (EventView event : events) {
      byte[] b = event.bytes();
      for (int i = 0; i < event.fieldCount(); i++) {
        fields.put(Shape.text(b, event.field(i)), valueAt(b, Cbor.skip(b, event.field(i))));
      }
    }
    return fields;
  }

  public static void print(Object value) throws IOException {
    Stdout.line(toText(value));
  }

  private static String toText(@Nullable Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(member -> toText(member.getKey()) + ":" + toText(member.getValue()))
          .collect(joining(",", "{", "}"));
    }
    if (value instanceof List<?> list) {
      return list.stream().map(Json::toText).collect(joining(",", "[", "]"));
    }
    if (value instanceof Encoded encoded) {
      return encoded.json;
    }
    if (value instanceof BigDecimal number) {
      return number.toPlainString();
    }
    if (value instanceof Double number && !Double.isFinite(number)) {
      return "null";
    }
    if (value == null || value instanceof Number || value instanceof Boolean) {
      return String.valueOf(value);
    }
    CborWriter text = new CborWriter();
    text.text(value.toString());
    return JsonValues.toJson(text.array(), 0);
  }
}
