package io.tlog.internal.encode;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Loggable;
import io.tlog.internal.hide.FormatCall;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.UsersCode;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Tag;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Writes any Java value as one item, bounded in size and depth. */
public final class ValueWriter {
  /** A number or bytes, to be shown in hex. */
  public record Hex(Object value) {}

  /** Text that is formatted when it is written. */
  public static final class Formatted implements Supplier<String> {
    private final String format;
    private final @Nullable Object[] arguments;

    public Formatted(String format, @Nullable Object[] arguments) {
      this.format = format;
      this.arguments = arguments;
    }

    @Override
    public String get() {
      return text(Hiding.DEFAULT);
    }

    @Override
    public String toString() {
      return get();
    }

    String text(Hiding hiding) {
      return FormatCall.ofPrintf(String.valueOf(format), arguments, hiding).printf();
    }
  }

  /**
   * A value that came through another logging API, whose users expect that API's rules.
   *
   * @param standIn returns what to write in an object's place, or the object to have it taken apart
   */
  public record Foreign(Object value, Function<Object, @Nullable Object> standIn) {}

  /** One well-formed item. */
  public static final class Encoded {
    private final byte[] item;

    public Encoded(byte[] item) {
      this.item = item;
    }
  }

  static {
    Stacks.initializeEarly(
        Converters.class,
        RecordAccessors.class,
        UsersCode.class,
        CallSites.class,
        JsonValues.class,
        Throwables.class,
        StackFrames.class,
        MessagePattern.class,
        Hiding.class);
  }

  Hiding hiding = Hiding.DEFAULT;

  /** How many texts a mask has changed. */
  int maskedTexts;

  /** Set while a foreign value is written. */
  private @Nullable Function<Object, @Nullable Object> standIn;

  private final CborWriter out;

  /** The objects being written, outermost first. */
  private final @Nullable Object[] path = new Object[Limits.WRITTEN_DEPTH];

  private int depth;

  ValueWriter(CborWriter out) {
    this.out = out;
  }

  /**
   * Writes the hidden value if the key is secret, and returns whether it did. A boolean is no
   * secret.
   */
  boolean hides(String key, boolean forBoolean) {
    if (!forBoolean && hiding.isSecret(key)) {
      out.add(Cbor.HIDDEN);
      return true;
    }
    return false;
  }

  void write(@Nullable Object value) {
    if (value instanceof String text) {
      out.text(masked(text));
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

  @SuppressWarnings("ReferenceEquality") // A mask returns the same object if it finds nothing.
  private String masked(String text) {
    String masked = hiding.mask(text);
    if (masked != text) {
      maskedTexts++;
    }
    return masked;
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
    if (key instanceof Loggable || (key != null && Converters.find(key) != null)) {
      // Its class has chosen what is logged, and its toString may show more.
      int start = out.size();
      write(key);
      String text = JsonValues.toText(out.array(), start);
      out.setSize(start);
      return text;
    }
    try {
      return key == null ? "null" : hiding.print(key);
    } catch (Throwable e) {
      return failure(e);
    }
  }

  private void guarded(Object value) {
    int start = out.size();
    try {
      if (value instanceof Foreign foreign) {
        writeUnder(foreign.standIn, foreign.value);
        return;
      }
      Function<Object, @Nullable Object> converter = Converters.find(value);
      if (converter != null || value instanceof Loggable || !Scalars.write(value, out)) {
        nested(value, converter);
      }
    } catch (Throwable e) {
      out.setSize(start);
      write(
          failure(
              e instanceof InvocationTargetException && e.getCause() != null ? e.getCause() : e));
    }
  }

  private void writeUnder(
      @Nullable Function<Object, @Nullable Object> rule, @Nullable Object value) {
    Function<Object, @Nullable Object> outer = standIn;
    standIn = rule;
    try {
      write(value);
    } finally {
      standIn = outer;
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
        writeUnder(null, UsersCode.call(() -> converter.apply(value)));
      } else {
        composite(value);
      }
    } finally {
      path[--depth] = null;
    }
  }

  private void composite(Object value) throws ReflectiveOperationException {
    if (value instanceof Loggable loggable) {
      writeUnder(null, UsersCode.call(loggable::toLogValue));
    } else if (value instanceof Throwable error) {
      error(error);
    } else if (value instanceof char[] characters) {
      write(new String(characters));
    } else if (value instanceof Hex hex) {
      out.tag(Tag.HEX);
      write(hex.value);
    } else if (value instanceof Formatted formatted) {
      write(UsersCode.call(() -> formatted.text(hiding)));
    } else if (value instanceof Encoded encoded) {
      byte[] item = EncodedValues.hideInItem(encoded.item, hiding);
      if (!out.addIfRoom(item, item.length)) {
        cut();
      }
    } else {
      Function<Object, @Nullable Object> rule = standIn;
      Object chosen = rule == null ? value : UsersCode.call(() -> rule.apply(value));
      if (chosen == value) {
        parts(value);
      } else {
        writeUnder(null, chosen);
      }
    }
  }

  private void parts(Object value) throws ReflectiveOperationException {
    if (value instanceof Collection<?> collection) {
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
    } else if (value instanceof Record) {
      components(value);
    } else if (value instanceof Supplier<?> supplier) {
      write(UsersCode.call(supplier));
    } else {
      write(hiding.print(value));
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
      if (member(keyText(entry.getKey()), entry.getValue() instanceof Boolean)) {
        write(entry.getValue());
      }
    }
    out.end();
  }

  /** Writes the key of a map's member, and returns whether its value should follow. */
  boolean member(String key, boolean forBoolean) {
    out.text(masked(key));
    return !hides(key, forBoolean);
  }

  private void components(Object value) throws ReflectiveOperationException {
    Method[] accessors = RecordAccessors.of(value);
    if (accessors == null) {
      write(hiding.print(value));
      return;
    }
    out.beginMap();
    for (Method accessor : accessors) {
      Class<?> type = accessor.getReturnType();
      if (!out.refusesMore()
          && member(accessor.getName(), type == boolean.class || type == Boolean.class)) {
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
    out.optionalText("text", masked(requireNonNullElse(Throwables.ownSummary(error), "")));
    // A cause's own way of printing is not used when the throwable above it prints.
    if (depth < 2 || !(path[depth - 2] instanceof Throwable)) {
      out.optionalText(
          "printed",
          masked(requireNonNullElse(Throwables.ownTrace(error, path.length - depth), "")));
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
