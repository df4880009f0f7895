package io.tlog.otel.internal.mapping;

import io.tlog.internal.text.Errors;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Tag;
import java.math.BigDecimal;

/** The OpenTelemetry type of a value. */
public enum Shape {
  /** Text that can be copied from the event. */
  TEXT,
  /** A value with no type of its own there, which goes as {@link #text}. */
  PRINTED,
  BOOLEAN,
  LONG,
  DOUBLE,
  BYTES,
  ARRAY,
  MAP,
  EMPTY;

  /** Deeper values are printed, because protobuf parsers refuse a request that nests past 100. */
  public static final int DEEPEST = Limits.WRITTEN_DEPTH;

  public static Shape of(byte[] b, int item, int depth) {
    return switch (Cbor.major(b, item)) {
      case Cbor.TEXT -> TEXT;
      case Cbor.UNSIGNED, Cbor.NEGATIVE -> Cbor.isLong(b, item) ? LONG : PRINTED;
      case Cbor.BYTES -> BYTES;
      case Cbor.ARRAY -> depth < DEEPEST ? ARRAY : PRINTED;
      case Cbor.MAP -> depth < DEEPEST ? MAP : PRINTED;
      case Cbor.TAG -> tagged(b, item, depth);
      default -> simple(b, item);
    };
  }

  private static Shape tagged(byte[] b, int item, int depth) {
    int inner = Cbor.body(b, item);
    if (Cbor.isNothing(b, inner)) {
      return EMPTY;
    }
    return switch (Cbor.tag(b, item)) {
      case Tag.ERROR, Tag.TIME, Tag.CALLER, Tag.ID -> PRINTED;
      case Tag.BIG -> isExactDouble(Cbor.text(b, inner, "")) ? DOUBLE : of(b, inner, depth);
      default -> of(b, inner, depth);
    };
  }

  private static Shape simple(byte[] b, int item) {
    if (Cbor.isFloat(b, item)) {
      return DOUBLE;
    }
    int first = Cbor.first(b, item);
    return first == Cbor.TRUE || first == Cbor.FALSE
        ? BOOLEAN
        : Cbor.isNothing(b, item) ? EMPTY : PRINTED;
  }

  /** A big number that would lose digits as a double stays text. */
  private static boolean isExactDouble(String text) {
    return JsonValues.isNumber(text)
        && Double.isFinite(Double.parseDouble(text))
        && BigDecimal.valueOf(Double.parseDouble(text)).compareTo(new BigDecimal(text)) == 0;
  }

  /** Returns a value whose shape is {@link #DOUBLE}. */
  public static double number(byte[] b, int item) {
    int at = Cbor.untag(b, item);
    return Cbor.is(b, at, Cbor.TEXT)
        ? Double.parseDouble(Cbor.text(b, at, ""))
        : Cbor.number(b, at, 0);
  }

  /** Returns any value as text. */
  public static String text(byte[] b, int item) {
    return Cbor.tag(b, item) == Tag.ERROR
        ? Errors.summary(b, Cbor.untag(b, item))
        : JsonValues.toText(b, item);
  }
}
