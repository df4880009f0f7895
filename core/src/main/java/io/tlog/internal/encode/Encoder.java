package io.tlog.internal.encode;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Pool;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import java.util.Locale;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes the fields of one event. Nothing here throws: a mistake shows in what is written. */
public class Encoder extends Pool.Entry {
  private static final String BAD_KEY = "!BADKEY";

  public final CborWriter out = new CborWriter();
  private final ValueWriter values = new ValueWriter(out);

  /** Holds no secret key, so a hit needs no further check. */
  private final TextCache keys = new TextCache();

  private final TextCache messages = new TextCache();

  /** Empties the encoder for an event that will end with {@code labelBytes} of labels. */
  public final void reset(Predicate<String> secretKeys, int labelBytes) {
    out.reset(labelBytes);
    if (values.secretKeys != secretKeys) {
      keys.clear();
      values.secretKeys = secretKeys;
    }
  }

  /** Writes a field's key, and returns whether its value should follow. */
  public final boolean key(@Nullable String key) {
    if (out.refusesMore()) {
      return false;
    }
    return (key != null && keys.write(key, out)) || newKey(key == null ? BAD_KEY + "(null)" : key);
  }

  private boolean newKey(String name) {
    int start = out.size();
    out.field(name);
    if (values.hides(name)) {
      return false;
    }
    keys.remember(name, out, start);
    return true;
  }

  /** Writes a log's message or a span's name. */
  public final void message(String text) {
    out.key(Key.MESSAGE);
    if (!messages.write(text, out)) {
      int start = out.size();
      out.text(text);
      messages.remember(text, out, start);
    }
  }

  /** Writes a message whose placeholders are filled from the first {@code count} arguments. */
  public final void message(String pattern, @Nullable Object[] arguments, int count) {
    MessagePattern.write(pattern, arguments, count, values.secretKeys, out.key(Key.MESSAGE));
  }

  /** Like {@link #key}, for a member of a map. */
  public final boolean member(String key) {
    if (out.refusesMore()) {
      return false;
    }
    out.text(key);
    return !values.hides(key);
  }

  public final void put(String key, @Nullable String value) {
    if (key(key)) {
      if (value == null) {
        out.add(Cbor.NULL);
      } else {
        out.text(value);
      }
    }
  }

  public final void put(String key, long value) {
    if (key(key)) {
      out.integer(value);
    }
  }

  public final void put(String key, double value) {
    if (key(key)) {
      out.floating(value);
    }
  }

  public final void put(String key, boolean value) {
    if (key(key)) {
      out.bool(value);
    }
  }

  public final void put(String key, @Nullable Object value) {
    if (key(key)) {
      values.write(value);
    }
  }

  /** Writes a value that stands this many levels down in the event. */
  public final void value(@Nullable Object value, int depth) {
    values.writeAt(value, depth);
  }

  public final void label(String key, @Nullable Object value) {
    if (!out.refusesMore()) {
      out.field(key).tag(Tag.LABEL);
      if (!values.hides(key)) {
        values.write(value);
      }
    }
  }

  public final void pairs(@Nullable Object @Nullable [] pairs) {
    if (pairs == null) {
      put(BAD_KEY, (Object) null);
      return;
    }
    int i = 0;
    while (i < pairs.length) {
      if (i + 1 < pairs.length && pairs[i] instanceof String key) {
        put(key, pairs[i + 1]);
        i += 2;
      } else {
        i += irregular(pairs, i);
      }
    }
  }

  /** Writes what is not a text key and a value, and returns how many arguments that took. */
  private int irregular(@Nullable Object[] pairs, int i) {
    Object key = pairs[i];
    if (key instanceof Throwable) {
      put("err", key);
      return 1;
    }
    if (i + 1 < pairs.length) {
      put(
          key instanceof CharSequence || key instanceof Enum
              ? values.keyText(key)
              : BAD_KEY + "(" + values.keyText(key) + ")",
          pairs[i + 1]);
      return 2;
    }
    if (!(key instanceof String name)) {
      put(BAD_KEY, key);
    } else if (key(name)) {
      out.add(Cbor.UNDEFINED);
    }
    return 1;
  }

  /**
   * Writes a log's arguments, and returns its message. They are pairs, unless they match its
   * placeholders.
   */
  public final @Nullable String arguments(
      @Nullable String message, @Nullable Object @Nullable [] arguments) {
    if (message == null
        || arguments == null
        || arguments.length == 0
        || message.indexOf('{') < 0
        || !Placeholders.match(message, arguments)) {
      pairs(arguments);
      return message;
    }
    int count = Placeholders.forMessage(arguments);
    if (count < arguments.length) {
      put("err", arguments[count]);
    }
    return Placeholders.fill(message, arguments, count, values.secretKeys);
  }

  /** Returns the message. If formatting fails, that is the format, and fields tell the rest. */
  @SuppressWarnings("AnnotateFormatMethod")
  public final String format(String format, @Nullable Object... arguments) {
    if (arguments != null
        && arguments.length > 0
        && arguments[arguments.length - 1] instanceof Throwable error) {
      put("err", error);
    }
    try {
      return String.valueOf(
          UsersCode.call(
              () ->
                  String.format(
                      Locale.ROOT, format, Redaction.forFormat(arguments, values.secretKeys))));
    } catch (Throwable e) {
      put("!BADFORMAT", Notices.describe(e));
      put("args", arguments);
      return String.valueOf(format);
    }
  }

  /** Appends encoded pairs, if they fit. */
  public final void add(byte[] pairs) {
    if (pairs.length > 0) {
      out.addIfRoom(pairs, pairs.length);
    }
  }

  /** Puts encoded pairs before a start's other fields, so that those win over them. */
  public final void addFirst(byte[] pairs) {
    int end = out.size();
    if (pairs.length > 0 && out.addIfRoom(pairs, pairs.length)) {
      out.moveToFront(end);
    }
  }

  /** Writes a built-in array from its encoded elements, unless there are none. */
  public final void addArray(Key key, Bytes elements) {
    if (elements.size() > 0) {
      out.key(key).beginArray();
      out.addIfRoom(elements.array(), elements.size());
      out.end();
    }
  }
}
