package io.tlog.spi;

import io.tlog.internal.read.JavaValues;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Tag;
import io.tlog.internal.wire.Validator;
import org.jspecify.annotations.Nullable;

/**
 * A key or a value in an {@link EventCursor}'s event, read in place. Strings, numbers and booleans
 * are read with no allocation.
 */
public final class ValueView {
  /** How a value can be read. */
  public enum Type {
    /** A null, or something that the event lacks. */
    NULL,
    /** Read by {@link ValueView#asBoolean}. */
    BOOLEAN,
    /** Read by {@link ValueView#asLong}. */
    LONG,
    /** Read by {@link ValueView#asDouble}. */
    DOUBLE,
    /** Read by {@link ValueView#is} or {@link ValueView#appendTo}. */
    STRING,
    /**
     * Anything else, such as a list, a time or an exception. Read by {@link ValueView#toObject}.
     */
    OBJECT
  }

  private byte[] bytes = {};
  private int item = Cbor.ABSENT;

  /** 1 for a key that is stored with an extra underscore, to keep it off the built-in keys. */
  private int escape;

  ValueView() {}

  ValueView at(byte[] event, int offset) {
    if (bytes != event) {
      bytes = event;
    }
    boolean label = offset != Cbor.ABSENT && Cbor.tag(bytes, offset) == Tag.LABEL;
    item = label ? Cbor.body(bytes, offset) : offset;
    return this;
  }

  void atKey(byte[] b, int offset) {
    at(b, offset);
    escape = Cbor.startsWith(b, offset, "__") && Key.isReserved(Cbor.text(b, offset, "")) ? 1 : 0;
  }

  /** Returns how this value can be read. */
  public Type type() {
    byte[] b = bytes;
    if (item == Cbor.ABSENT || Cbor.isNothing(b, Cbor.untag(b, item))) {
      return Type.NULL;
    }
    if (Cbor.is(b, item, Cbor.TEXT)) {
      return Type.STRING;
    }
    if (Cbor.isLong(b, item)) {
      return Type.LONG;
    }
    if (Cbor.isFloat(b, item)) {
      return Type.DOUBLE;
    }
    return asBoolean() || Cbor.first(b, item) == Cbor.FALSE ? Type.BOOLEAN : Type.OBJECT;
  }

  /** Whether this is the boolean true. */
  public boolean asBoolean() {
    return Cbor.isTrue(bytes, item);
  }

  /** Returns an integer, or 0 for any other type. */
  public long asLong() {
    return Cbor.isLong(bytes, item) ? Cbor.integer(bytes, item, 0) : 0;
  }

  /** Returns an integer or a floating-point number, or NaN for any other type. */
  public double asDouble() {
    return Cbor.number(bytes, item, Double.NaN);
  }

  /** Whether this is a string equal to the given one. */
  public boolean is(String text) {
    if (!Cbor.is(bytes, item, Cbor.TEXT)) {
      return false;
    }
    int read = 0;
    int at = textStart();
    for (int end = textEnd(); at < end && read < text.length(); at += width(at, end)) {
      int point = text.codePointAt(read);
      if (point != codePoint(at, end)) {
        return false;
      }
      read += Character.charCount(point);
    }
    return at == textEnd() && read == text.length();
  }

  /** Appends a string as it is, with nothing escaped, and any other value as JSON shows it. */
  public void appendTo(StringBuilder out) {
    switch (type()) {
      case NULL -> out.append("null");
      case BOOLEAN -> out.append(asBoolean());
      case LONG -> out.append(asLong());
      case DOUBLE -> out.append(asDouble());
      case STRING -> {
        for (int at = textStart(), end = textEnd(); at < end; at += width(at, end)) {
          out.appendCodePoint(codePoint(at, end));
        }
      }
      case OBJECT -> out.append(JsonValues.toText(bytes, item));
    }
  }

  /** Returns a copy of the value, of a type that {@link io.tlog.Event#fields} lists. */
  public @Nullable Object toObject() {
    return switch (type()) {
      case NULL -> null;
      case STRING -> toString();
      default -> JavaValues.read(bytes, item);
    };
  }

  /** Returns what {@link #appendTo} would append. */
  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    appendTo(text);
    return text.toString();
  }

  private int textStart() {
    return Cbor.body(bytes, item) + escape;
  }

  private int textEnd() {
    return Cbor.skip(bytes, item);
  }

  private int width(int at, int end) {
    return Math.max(1, Validator.utf8Width(bytes, at, end));
  }

  private int codePoint(int at, int end) {
    return Validator.codePoint(bytes, at, Validator.utf8Width(bytes, at, end));
  }
}
