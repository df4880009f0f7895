package io.tlog.internal.read;

import io.tlog.Caller;
import io.tlog.Id;
import io.tlog.Secret;
import io.tlog.internal.text.Callers;
import io.tlog.internal.text.JsonValues;
import io.tlog.internal.text.Times;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Tag;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Decodes values into Java objects. */
public final class JavaValues {
  private JavaValues() {}

  public static @Nullable Object read(byte[] b, int at) {
    return switch (Cbor.major(b, at)) {
      case Cbor.UNSIGNED, Cbor.NEGATIVE ->
          Cbor.isLong(b, at) ? (Object) Cbor.integer(b, at, 0) : Cbor.bigInteger(b, at);
      case Cbor.BYTES -> Cbor.content(b, at);
      case Cbor.TEXT -> Cbor.text(b, at, "");
      case Cbor.ARRAY -> list(b, at);
      case Cbor.MAP -> map(b, at);
      case Cbor.TAG -> tagged(b, Cbor.tag(b, at), Cbor.body(b, at));
      default -> simple(b, at);
    };
  }

  public static Caller caller(byte[] b, int at) {
    return new Caller(Callers.function(b, at), Callers.file(b, at), (int) Callers.line(b, at));
  }

  private static @Nullable Object tagged(byte[] b, int tag, int at) {
    OffsetDateTime time = tag == Tag.TIME ? Times.read(b, at) : null;
    if (time != null) {
      return Cbor.is(b, at, Cbor.MAP) ? time : time.toInstant();
    } else if (tag == Tag.DURATION && Cbor.isLong(b, at)) {
      return Duration.ofNanos(Cbor.integer(b, at, 0));
    } else if (tag == Tag.CALLER && Cbor.is(b, at, Cbor.MAP)) {
      return caller(b, at);
    } else if (tag == Tag.ID && Cbor.is(b, at, Cbor.BYTES) && Cbor.length(b, at) == 16) {
      return new Id(Bytes.bigEndian(b, Cbor.body(b, at)), Bytes.bigEndian(b, Cbor.body(b, at) + 8));
    } else if (tag == Tag.BIG && JsonValues.isNumber(Cbor.text(b, at, ""))) {
      BigDecimal number = new BigDecimal(Cbor.text(b, at, ""));
      return number.scale() == 0 ? number.toBigInteger() : number;
    }
    return read(b, at);
  }

  private static List<@Nullable Object> list(byte[] b, int container) {
    List<@Nullable Object> list = new ArrayList<>();
    for (int at = Cbor.body(b, container), end = Cbor.contentEnd(b, container);
        at < end;
        at = Cbor.skip(b, at)) {
      list.add(read(b, at));
    }
    return list;
  }

  private static Map<@Nullable Object, @Nullable Object> map(byte[] b, int container) {
    List<@Nullable Object> items = list(b, container);
    Map<@Nullable Object, @Nullable Object> map = new LinkedHashMap<>();
    for (int i = 0; i < items.size(); i += 2) {
      map.put(items.get(i), items.get(i + 1));
    }
    return map;
  }

  private static @Nullable Object simple(byte[] b, int at) {
    if (Cbor.isFloat(b, at)) {
      return Cbor.number(b, at, 0);
    }
    return switch (Cbor.first(b, at)) {
      case Cbor.TRUE -> true;
      case Cbor.FALSE -> false;
      case Cbor.HIDDEN -> Secret.of(null);
      case Cbor.SELF -> "<self>";
      default -> null;
    };
  }
}
