package io.tlog.internal.encode;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Loggable;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Tag;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.RecordComponent;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes any Java value as one item, bounded in size and depth. */
public final class ValueWriter {
  /** A number or bytes, to be shown in hex. */
  public record Hex(Object value) {}

  /** One well-formed item. */
  public static final class Encoded {
    private final byte[] item;

    public Encoded(byte[] item) {
      this.item = item;
    }
  }

  /** Holds only JDK types, so that a record's class does not pin our class loader. */
  static final ClassValue<Method[]> ACCESSORS =
      new ClassValue<>() {
        @Override
        protected Method[] computeValue(Class<?> type) {
          Method[] accessors =
              Arrays.stream(type.getRecordComponents())
                  .map(RecordComponent::getAccessor)
                  .toArray(Method[]::new);
          Arrays.stream(accessors).forEach(Method::trySetAccessible);
          return accessors;
        }
      };

  static {
    Stacks.initializeEarly(
        Converters.class,
        UsersCode.class,
        CallSites.class,
        JsonValues.class,
        Throwables.class,
        StackFrames.class,
        MessagePattern.class,
        Redaction.class);
  }

  Predicate<String> secretKeys = SecretKeys.DEFAULT;

  private final CborWriter out;

  /** The objects being written, outermost first. */
  private final @Nullable Object[] path = new Object[Limits.WRITTEN_DEPTH];

  private int depth;

  ValueWriter(CborWriter out) {
    this.out = out;
  }

  /** Writes the hidden value if the key is secret, and returns whether it is. */
  boolean hides(String key) {
    if (secretKeys.test(key)) {
      out.add(Cbor.HIDDEN);
      return true;
    }
    return false;
  }

  void write(@Nullable Object value) {
    if (value instanceof String text) {
      out.text(text);
    } else if (value instanceof Integer number) {
      out.integer(number);
    } else if (value instanceof Long number) {
      out.integer(number);
    } else if (value == null) {
      out.add(Cbor.NULL);
    } else {
      guarded(value);
    }
  }

  void writeAt(@Nullable Object value, int levels) {
    depth = levels;
    try {
      write(value);
    } finally {
      depth = 0;
    }
  }

  String keyText(@Nullable Object key) {
    if (key instanceof String text) {
      return text;
    }
    if (key instanceof Record
        || key instanceof Map
        || key instanceof Collection
        || key instanceof Loggable) {
      // Its toString would show the values of secret keys.
      int start = out.size();
      write(key);
      String text = JsonValues.toText(out.array(), start);
      out.setSize(start);
      return text;
    }
    try {
      return String.valueOf(UsersCode.call(() -> String.valueOf(key)));
    } catch (Throwable e) {
      return failure(e);
    }
  }

  private void guarded(Object value) {
    int start = out.size();
    try {
      Function<Object, @Nullable Object> converter = Converters.find(value);
      if (converter != null || value instanceof Loggable || !Scalars.write(value, out)) {
        nested(value, converter);
      }
    } catch (Throwable e) {
      out.setSize(start);
      out.text(
          failure(
              e instanceof InvocationTargetException && e.getCause() != null ? e.getCause() : e));
    }
  }

  private static String failure(Throwable e) {
    return "<failed: " + Notices.describe(e) + ">";
  }

  private void nested(Object value, @Nullable Function<Object, @Nullable Object> converter)
      throws ReflectiveOperationException {
    for (int i = 0; i < depth; i++) {
      if (path[i] == value) {
        out.add(Cbor.SELF);
        return;
      }
    }
    // An exception takes a second level for its stack.
    if (depth >= path.length - (value instanceof Throwable ? 1 : 0)) {
      cut();
      return;
    }
    path[depth++] = value;
    try {
      if (converter != null) {
        write(UsersCode.call(() -> converter.apply(value)));
      } else {
        composite(value);
      }
    } finally {
      path[--depth] = null;
    }
  }

  private void composite(Object value) throws ReflectiveOperationException {
    if (value instanceof Loggable loggable) {
      write(UsersCode.call(loggable::toLogValue));
    } else if (value instanceof Throwable error) {
      error(error);
    } else if (value instanceof Collection<?> collection) {
      elements(collection.iterator());
    } else if (value instanceof Map<?, ?> map) {
      map(map.entrySet());
    } else if (value instanceof Map.Entry<?, ?> entry) {
      map(List.of(entry));
    } else if (value.getClass().isArray()) {
      elements(
          IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).iterator());
    } else if (value instanceof Optional<?> optional) {
      write(optional.orElse(null));
    } else if (value instanceof Hex hex) {
      out.tag(Tag.HEX);
      write(hex.value);
    } else if (value instanceof Encoded encoded) {
      if (!out.addIfRoom(encoded.item, encoded.item.length)) {
        cut();
      }
    } else if (value instanceof Record) {
      components(value);
    } else if (value instanceof Supplier<?> supplier) {
      write(UsersCode.call(supplier));
    } else {
      write(Redaction.print(value, secretKeys));
    }
  }

  private void cut() {
    out.markCut();
    out.text(CborWriter.CUT_MARK);
  }

  private void elements(Iterator<?> elements) {
    out.beginArray();
    while (elements.hasNext()) {
      if (out.refusesMore()) {
        cut();
        break;
      }
      write(elements.next());
    }
    out.end();
  }

  private void map(Collection<? extends Map.Entry<?, ?>> entries) {
    out.beginMap();
    for (Map.Entry<?, ?> entry : entries) {
      if (out.refusesMore()) {
        break;
      }
      if (member(keyText(entry.getKey()))) {
        write(entry.getValue());
      }
    }
    out.end();
  }

  private boolean member(String key) {
    out.text(key);
    return !hides(key);
  }

  private void components(Object value) throws ReflectiveOperationException {
    Method[] accessors = ACCESSORS.get(value.getClass());
    if (accessors.length > 0 && !accessors[0].canAccess(value)) {
      boolean secret =
          Arrays.stream(accessors).anyMatch(accessor -> secretKeys.test(accessor.getName()));
      write(
          secret
              ? "<not open: " + value.getClass().getName() + ">"
              : UsersCode.call(value::toString));
      return;
    }
    out.beginMap();
    for (Method accessor : accessors) {
      if (!out.refusesMore() && member(accessor.getName())) {
        write(accessor.invoke(value));
      }
    }
    out.end();
  }

  private void error(Throwable error) {
    out.tag(Tag.ERROR).beginMap();
    out.text("type").text(error.getClass().getName());
    Supplier<@Nullable String> message = error::getMessage;
    int before = out.size();
    out.text("message");
    int text = out.size();
    write(message);
    if (Cbor.first(out.array(), text) == Cbor.NULL) {
      out.setSize(before);
    }
    out.optionalText("text", requireNonNullElse(Throwables.ownSummary(error), ""));
    // A cause's own way of printing is not used when the throwable above it prints.
    if (depth < 2 || !(path[depth - 2] instanceof Throwable)) {
      out.optionalText(
          "printed", requireNonNullElse(Throwables.ownTrace(error, path.length - depth), ""));
    }
    stack(error);
    Throwable cause = Throwables.cause(error);
    if (cause != null && !out.refusesMore()) {
      out.text("cause");
      write(cause);
    }
    if (error.getSuppressed().length > 0 && !out.refusesMore()) {
      out.text("suppressed");
      write(error.getSuppressed());
    }
    out.end();
  }

  /** Leaves out the frames that it shares with the enclosing exception, as the JDK does. */
  private void stack(Throwable error) {
    StackTraceElement[] frames = Throwables.frames(error);
    StackTraceElement[] enclosing = {};
    for (int i = 0; i < depth - 1; i++) {
      enclosing = path[i] instanceof Throwable outer ? Throwables.frames(outer) : enclosing;
    }
    int shared = 0;
    while (shared < Math.min(frames.length, enclosing.length)
        && Objects.equals(
            frames[frames.length - 1 - shared], enclosing[enclosing.length - 1 - shared])) {
      shared++;
    }
    out.text("stack");
    out.beginArray();
    for (int i = 0; i < frames.length - shared; i++) {
      if (out.refusesMore()) {
        cut();
        break;
      }
      StackFrames.write(frames[i], out);
    }
    out.end();
    if (shared > 0) {
      out.text("more").integer(shared);
    }
  }
}
