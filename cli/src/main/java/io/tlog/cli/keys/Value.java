package io.tlog.cli.keys;

import io.tlog.Level;
import io.tlog.internal.text.ConsoleValues;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Levels;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.LevelNames;
import io.tlog.otel.internal.mapping.Shape;
import java.math.BigDecimal;
import org.jspecify.annotations.Nullable;

/** A value in an event's bytes, with its tag. It is valid as long as the event is. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
public record Value(byte[] bytes, int at) {
  public int tag() {
    return Cbor.tag(bytes, at);
  }

  public int untagged() {
    return Cbor.untag(bytes, at);
  }

  /** Returns it as JSON shows it, with no quotes around a string. */
  public String text() {
    return tag() == Tag.LEVEL ? Levels.name(level()) : Shape.text(bytes, at);
  }

  /** The same, but with a unit on a duration. */
  public String forPeople() {
    return tag() == Tag.DURATION ? ConsoleValues.toText(bytes, at, 32) : text();
  }

  /** Returns the level that it is or names, or {@link LevelNames#UNKNOWN}. */
  public int level() {
    return tag() == Tag.LEVEL
        ? (int)
            Math.max(
                Level.TRACE.number(),
                Math.min(Level.FATAL.number(), Cbor.integer(bytes, untagged(), 0)))
        : LevelNames.parse(Cbor.text(bytes, untagged(), ""));
  }

  /** Returns the number that it is or spells, or null. */
  public @Nullable BigDecimal number() {
    int inner = untagged();
    if (Cbor.major(bytes, inner) <= Cbor.NEGATIVE) {
      return new BigDecimal(Cbor.bigInteger(bytes, inner));
    }
    return number(
        Cbor.isFloat(bytes, inner) ? JsonValues.toText(bytes, inner) : Cbor.text(bytes, inner, ""));
  }

  public static @Nullable BigDecimal number(String text) {
    return JsonValues.isNumber(text) ? new BigDecimal(text) : null;
  }

  public void copyTo(Bytes out) {
    out.add(bytes, at, Cbor.skip(bytes, at) - at);
  }
}
