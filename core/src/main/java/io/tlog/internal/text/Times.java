package io.tlog.internal.text;

import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.Cbor;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Prints times. It remembers the last second, so most events cost a copy. */
public final class Times {
  private static final long SECOND = 1_000_000_000L;

  private final DateTimeFormatter wholeSeconds;
  private long second = Long.MIN_VALUE;
  private final Snippet prefix = new Snippet();

  Times(String pattern, ZoneId zone) {
    wholeSeconds = DateTimeFormatter.ofPattern(pattern, Locale.ROOT).withZone(zone);
  }

  static Times rfc3339() {
    return new Times("uuuu-MM-dd'T'HH:mm:ss", ZoneOffset.UTC);
  }

  /** Appends the time with {@code digits} of its fraction: 0, 3, 6 or 9. */
  void write(long nanos, int digits, Bytes out) {
    long whole = Math.floorDiv(nanos, SECOND);
    if (whole != second) {
      int start = out.size();
      out.ascii(wholeSeconds.format(Instant.ofEpochSecond(whole)));
      prefix.take(out, start);
      second = whole;
    } else {
      prefix.appendTo(out);
    }
    if (digits > 0) {
      out.add('.');
      long fraction = nanos - whole * SECOND;
      out.digits(
          digits == 9 ? fraction : digits == 6 ? fraction / 1000 : fraction / 1_000_000, digits);
    }
  }

  /** Returns the untagged value of a time in RFC 3339, or null if it is not a time. */
  public static @Nullable String text(byte[] b, int at) {
    OffsetDateTime time = read(b, at);
    return time == null ? null : DateTimeFormatter.ISO_OFFSET_DATE_TIME.format(time);
  }

  /** Reads a time in either of its forms, or returns null. */
  public static @Nullable OffsetDateTime read(byte[] b, int at) {
    int nanos = Cbor.is(b, at, Cbor.MAP) ? Cbor.member(b, at, "t") : at;
    if (!Cbor.isLong(b, nanos)) {
      return null;
    }
    int[] zone = Cbor.elements(b, Cbor.member(b, at, "z"));
    long offset = zone.length == 2 ? Cbor.integer(b, zone[1], 0) : 0;
    return Instant.ofEpochSecond(0, Cbor.integer(b, nanos, 0))
        .atOffset(
            ZoneOffset.ofTotalSeconds(
                offset < -18 * 3600 || offset > 18 * 3600 ? 0 : (int) offset));
  }
}
