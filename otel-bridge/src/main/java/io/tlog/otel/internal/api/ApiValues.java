package io.tlog.otel.internal.api;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.AttributeType;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.api.common.Value;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.FieldList;
import io.tlog.otel.internal.mapping.Shape;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Makes the API's attributes from mapped pairs. Not thread-safe. */
public final class ApiValues {
  /** Older APIs have no attribute that holds bytes, a map or a mixed list; those go as JSON. */
  private static final boolean HAS_VALUE_ATTRIBUTES =
      Arrays.stream(AttributeType.values()).anyMatch(type -> type.name().equals("VALUE"));

  /** Where an attribute goes. */
  public interface Target {
    <T> void set(AttributeKey<T> key, T value);
  }

  /** A name with its keys, made once: decoding and hashing it would cost more than the value. */
  private static final class Name {
    final byte[] encoded;
    final String text;
    final AttributeKey<String> asString;
    final AttributeKey<Long> asLong;

    Name(byte[] b, int key, int end) {
      encoded = Arrays.copyOfRange(b, key, end);
      text = Shape.text(b, key);
      asString = AttributeKey.stringKey(text);
      asLong = AttributeKey.longKey(text);
    }
  }

  private final @Nullable Name[] names = new Name[256];

  public Attributes toAttributes(FieldList pairs) {
    if (pairs.size() == 0) {
      return Attributes.empty();
    }
    AttributesBuilder builder = Attributes.builder();
    copy(pairs, builder::put);
    return builder.build();
  }

  public void copy(FieldList pairs, Target target) {
    for (int i = 0; i < pairs.size(); i++) {
      copy(pairs.source(i), pairs.key(i), null, target);
    }
  }

  /** For an event whose attributes {@linkplain MappedAttributes#areTheFields are its fields}. */
  void copyFields(EventView event, Target target) {
    for (int i = 0; i < event.fieldCount(); i++) {
      copy(event.bytes(), event.field(i), event.givenText(i), target);
    }
  }

  private void copy(byte[] b, int key, @Nullable String given, Target target) {
    int item = Cbor.skip(b, key);
    Name name = name(b, key, item);
    if (given != null) {
      target.set(name.asString, given);
    } else if (Cbor.isLong(b, item)) {
      target.set(name.asLong, Cbor.integer(b, item, 0));
    } else {
      decode(name, b, item, target);
    }
  }

  private static void decode(Name name, byte[] b, int item, Target target) {
    int at = Cbor.untag(b, item);
    switch (Shape.of(b, item, 0)) {
      case TEXT, PRINTED -> target.set(name.asString, Shape.text(b, item));
      case LONG -> target.set(name.asLong, Cbor.integer(b, at, 0));
      case DOUBLE -> target.set(AttributeKey.doubleKey(name.text), Shape.number(b, item));
      case BOOLEAN -> target.set(AttributeKey.booleanKey(name.text), Cbor.isTrue(b, at));
      case ARRAY -> array(name.text, b, at, target);
      default -> complex(name.text, b, item, target);
    }
  }

  /** Returns text that comes again and again, such as the name of a span or a logger. */
  String name(byte[] b, int item) {
    return name(b, item, Cbor.skip(b, item)).text;
  }

  private Name name(byte[] b, int key, int end) {
    int slot = (b[key] * 31 + b[(key + end) / 2] * 7 + b[end - 1] * 97) & (names.length - 1);
    Name name = names[slot];
    if (name == null || !Bytes.startsWith(b, key, name.encoded)) {
      name = new Name(b, key, end);
      names[slot] = name;
    }
    return name;
  }

  private static void array(String name, byte[] b, int array, Target target) {
    List<Integer> items = items(b, array);
    Set<Shape> shapes =
        items.stream().map(item -> Shape.of(b, item, 1)).collect(Collectors.toSet());
    if (Set.of(Shape.TEXT, Shape.PRINTED).containsAll(shapes)) {
      target.set(
          AttributeKey.stringArrayKey(name),
          items.stream().map(item -> Shape.text(b, item)).toList());
    } else if (shapes.equals(Set.of(Shape.LONG))) {
      target.set(
          AttributeKey.longArrayKey(name),
          items.stream().map(item -> Cbor.integer(b, Cbor.untag(b, item), 0)).toList());
    } else if (shapes.equals(Set.of(Shape.DOUBLE))) {
      target.set(
          AttributeKey.doubleArrayKey(name),
          items.stream().map(item -> Shape.number(b, item)).toList());
    } else if (shapes.equals(Set.of(Shape.BOOLEAN))) {
      target.set(
          AttributeKey.booleanArrayKey(name),
          items.stream().map(item -> Cbor.isTrue(b, Cbor.untag(b, item))).toList());
    } else {
      complex(name, b, array, target);
    }
  }

  private static void complex(String name, byte[] b, int item, Target target) {
    if (HAS_VALUE_ATTRIBUTES) {
      target.set(AttributeKey.valueKey(name), toValue(b, item, 0));
    } else {
      target.set(AttributeKey.stringKey(name), Shape.text(b, item));
    }
  }

  public static Value<?> toValue(byte[] b, int item, int depth) {
    int at = Cbor.untag(b, item);
    return switch (Shape.of(b, item, depth)) {
      case TEXT, PRINTED -> Value.of(Shape.text(b, item));
      case LONG -> Value.of(Cbor.integer(b, at, 0));
      case DOUBLE -> Value.of(Shape.number(b, item));
      case BOOLEAN -> Value.of(Cbor.isTrue(b, at));
      case BYTES -> Value.of(Cbor.content(b, at));
      case EMPTY -> Value.empty();
      case ARRAY ->
          Value.of(
              items(b, at).stream()
                  .<Value<?>>map(element -> toValue(b, element, depth + 1))
                  .toList());
      case MAP -> {
        Map<String, Value<?>> members = new LinkedHashMap<>();
        List<Integer> items = items(b, at);
        for (int i = 0; i < items.size(); i += 2) {
          members.put(Shape.text(b, items.get(i)), toValue(b, items.get(i + 1), depth + 1));
        }
        yield Value.of(members);
      }
    };
  }

  private static List<Integer> items(byte[] b, int container) {
    List<Integer> items = new ArrayList<>();
    for (int at = Cbor.body(b, container), end = Cbor.contentEnd(b, container);
        at < end;
        at = Cbor.skip(b, at)) {
      items.add(at);
    }
    return items;
  }
}
