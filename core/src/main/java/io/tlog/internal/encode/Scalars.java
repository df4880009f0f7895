package io.tlog.internal.encode;

import io.tlog.Caller;
import io.tlog.Id;
import io.tlog.Secret;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.CborWriter;
import io.tlog.internal.wire.Limits;
import io.tlog.internal.wire.Tag;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.time.temporal.ChronoUnit;
import java.util.Date;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;

/** Writes the JDK's types, and ours, that hold no other value. */
final class Scalars {
  /** Nanoseconds in a {@code long} reach about 292 years each way. */
  private static final long MOST_SECONDS = Long.MAX_VALUE / 1_000_000_000 - 1;

  private Scalars() {}

  /** Returns false, having written nothing, for any other type. */
  static boolean write(Object value, CborWriter out) {
    if (value instanceof Boolean flag) {
      out.bool(flag);
    } else if (value instanceof Number number) {
      return number(number, out);
    } else if (value instanceof Enum<?> constant) {
      out.text(constant.name());
    } else if (value instanceof byte[] bytes) {
      out.bytes(bytes);

    } else if (value instanceof ByteBuffer buffer) {
      byte[] bytes = new byte[Math.min(buffer.remaining(), Limits.VALUE_BYTES + 1)];
      buffer.duplicate().get(bytes);
      out.bytes(bytes);
    } else if (value instanceof Secret) {
      out.add(Cbor.HIDDEN);
    } else if (value instanceof Id id) {
      out.tag(Tag.ID).id(id.high(), id.low());
    } else if (value instanceof Caller caller) {
      CallSites.write(caller, out.tag(Tag.CALLER));
    } else if (value instanceof InetAddress address) {
      out.tag(Tag.ADDRESS).text(address.getHostAddress());
    } else if (value instanceof InetSocketAddress address) {
      String host =
          address.getAddress() == null
              ? address.getHostString()
              : address.getAddress().getHostAddress();
      out.tag(Tag.ADDRESS)
          .text((host.contains(":") ? "[" + host + "]" : host) + ":" + address.getPort());
    } else if (value instanceof OptionalInt optional) {
      optional.ifPresentOrElse(out::integer, () -> out.add(Cbor.NULL));
    } else if (value instanceof OptionalLong optional) {
      optional.ifPresentOrElse(out::integer, () -> out.add(Cbor.NULL));
    } else if (value instanceof OptionalDouble optional) {
      optional.ifPresentOrElse(out::floating, () -> out.add(Cbor.NULL));
    } else if (value instanceof AtomicBoolean flag) {
      out.bool(flag.get());
    } else {
      return time(value, out);
    }
    return true;
  }

  private static boolean number(Number number, CborWriter out) {
    if (number instanceof Double || number instanceof DoubleAdder) {
      out.floating(number.doubleValue());
    } else if (number instanceof Float) {
      // Widening 0.1f would show digits that the caller never had.
      out.floating(Double.parseDouble(number.toString()));
    } else if (number instanceof Short
        || number instanceof Byte
        || number instanceof AtomicInteger
        || number instanceof AtomicLong
        || number instanceof LongAdder) {
      out.integer(number.longValue());
    } else if (number instanceof BigInteger big && big.bitLength() < 64) {
      out.tag(Tag.BIG).integer(big.longValue());
    } else if (number instanceof BigInteger || number instanceof BigDecimal) {
      out.tag(Tag.BIG).text(number.toString());
    } else {
      return false;
    }
    return true;
  }

  @SuppressWarnings("JavaUtilDate") // The subclasses in java.sql refuse toInstant.
  private static boolean time(Object value, CborWriter out) {
    if (value instanceof Duration duration && fits(duration.toSeconds())) {
      out.tag(Tag.DURATION).integer(duration.toNanos());
    } else if (value instanceof Instant instant && fits(instant.getEpochSecond())) {
      out.tag(Tag.TIME).integer(nanos(instant));
    } else if (value instanceof Date date) {
      return time(Instant.ofEpochMilli(date.getTime()), out);
    } else if (value instanceof OffsetDateTime time) {
      return time(time.toZonedDateTime(), out);
    } else if (value instanceof ZonedDateTime time && fits(time.toEpochSecond())) {
      out.tag(Tag.TIME).head(Cbor.MAP, 2);
      out.text("t").integer(nanos(time.toInstant()));
      out.text("z").head(Cbor.ARRAY, 2);
      out.text(time.getZone().getId()).integer(time.getOffset().getTotalSeconds());
    } else {
      return false;
    }
    return true;
  }

  private static boolean fits(long seconds) {
    return seconds >= -MOST_SECONDS && seconds <= MOST_SECONDS;
  }

  private static long nanos(Instant instant) {
    return ChronoUnit.NANOS.between(Instant.EPOCH, instant);
  }
}
