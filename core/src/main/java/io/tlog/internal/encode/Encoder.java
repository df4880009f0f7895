package io.tlog.internal.encode;

import io.tlog.internal.hide.FormatCall;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Pool;
import io.tlog.internal.support.UsersCode;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Writes the fields of one event. Nothing here throws: a mistake shows in what is written. */
public class Encoder extends Pool.Entry {
  private static final String BAD_KEY = "!BADKEY";

  /** A longer text may have been cut, and a host must get what the other destinations do. */
  private static final int LONGEST_KEPT_TEXT = 8 << 10;

  public final EventWriter out = new EventWriter();
  private final ValueWriter values = new ValueWriter(out);

  /** Holds no secret key, so a hit needs no further check. */
  private final TextCache keys = new TextCache();

  private final TextCache messages = new TextCache();

  /** Whether the record keeps the caller's strings, so that a host need not decode them. */
  protected boolean keepsTexts;

  /** Empties the encoder for an event that will end with {@code labelBytes} of labels. */
  public final void reset(Hiding hiding, int labelBytes) {
    out.reset(labelBytes);
    if (values.hiding != hiding) {
      keys.clear();
      values.hiding = hiding;
    }
  }

  public final Hiding hiding() {
    return values.hiding;
  }

  /** Writes a field's key, and returns whether its value should follow. */
  private boolean key(@Nullable String key) {
    return key(key, false);
  }

  private boolean key(@Nullable String key, boolean forBoolean) {
    if (out.refusesMore()) {
      return false;
    }
    int start = out.size();
    if (key != null && keys.write(key, out)) {
      out.noteField(start);
      return true;
    }
    return newKey(key == null ? BAD_KEY + "(null)" : key, start, forBoolean);
  }

  private boolean newKey(String name, int start, boolean forBoolean) {
    out.field(values.hiding.mask(name));
    if (values.hiding.isSecret(name)) {
      return !values.hides(name, forBoolean);
    }
    keys.remember(name, out, start);
    return true;
  }

  /** Writes a log's message or a span's name. */
  public final void message(String text) {
    recurring(Key.MESSAGE, values.hiding.mask(text));
  }

  /** Writes a built-in pair whose text is likely to come again. No mask applies to it. */
  public final void recurring(Key key, String text) {
    out.key(key);
    if (!messages.write(text, out)) {
      int start = out.size();
      out.text(text);
      messages.remember(text, out, start);
    }
  }

  /** Writes a message whose placeholders are filled from the first {@code count} arguments. */
  public final void message(String pattern, @Nullable Object[] arguments, int count) {
    out.notePattern(pattern);
    MessagePattern.write(pattern, arguments, count, values.hiding, out.key(Key.MESSAGE));
  }

  public final void put(String key, @Nullable String value) {
    if (key(key)) {
      if (value == null) {
        out.add(Cbor.NULL);

      } else {
        text(value);
      }
    }
  }

  private void text(String given) {
    String value = values.hiding.mask(given);
    out.text(value);
    if (keepsTexts && value.length() <= LONGEST_KEPT_TEXT) {
      out.noteText(value);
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
    if (key(key, true)) {
      out.bool(value);
    }
  }

  public final void put(String key, @Nullable Object value) {
    if (!key(key, value instanceof Boolean)) {
      return;
    }
    if (value instanceof String text) {
      text(text);
    } else {
      int masked = values.maskedTexts;
      values.write(value);
      // The live exception would tell a sink what a mask has hidden.
      if (value instanceof Throwable error && values.maskedTexts == masked) {
        out.noteThrowable(error);
      }
    }
  }

  /** Writes a value that stands this many levels down in the event. */
  public final void value(@Nullable Object value, int depth) {
    values.writeAt(value, depth);
  }

  public final void label(String key, @Nullable Object value) {
    if (!out.refusesMore()) {
      out.label(key);
      if (!values.hides(key, value instanceof Boolean)) {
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
    out.notePattern(message);
    return Placeholders.fill(message, arguments, count, values.hiding);
  }

  /** Returns the message. If formatting fails, that is the format, and fields tell the rest. */
  @SuppressWarnings("AnnotateFormatMethod")
  public final String format(String format, @Nullable Object... arguments) {
    if (arguments != null
        && arguments.length > 0
        && arguments[arguments.length - 1] instanceof Throwable error) {
      put("err", error);
    }
    out.notePattern(String.valueOf(format));
    FormatCall call = FormatCall.ofPrintf(String.valueOf(format), arguments, values.hiding);
    try {
      return String.valueOf(UsersCode.call(call::printf));
    } catch (Throwable e) {
      put("!BADFORMAT", Notices.describe(e));
      put("args", call.arguments());
      return String.valueOf(format);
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

  /** Writes a member of an open map that holds the attributes, unless there are none. */
  public final void attributes(String member, Pairs attributes) {
    int start = out.size();
    out.text(member).beginMap();
    int first = out.size();
    attributes.forEach(
        (key, value) -> {
          if (!out.refusesMore() && values.member(key, value instanceof Boolean)) {
            value(value, 3);
          }
        });
    if (out.size() == first) {
      out.setSize(start);
    } else {
      out.end();
    }
  }

  /** Writes an array of maps, each opened and filled by the action. */
  public final <T> void maps(List<T> elements, Consumer<T> action) {
    out.beginArray();
    for (T element : elements) {
      if (!out.refusesMore()) {
        action.accept(element);
        out.end();
      }
    }
    out.end();
  }

  /** Writes an unsigned member of an open map, unless it is zero. */
  public final void count(String member, long count) {
    if (count != 0) {
      out.text(member).head(Cbor.UNSIGNED, count);
    }
  }
}
