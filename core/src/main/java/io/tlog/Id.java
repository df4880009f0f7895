package io.tlog;

import io.tlog.internal.support.Text;
import java.util.HexFormat;
import java.util.UUID;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A 16-byte id. A span's is its W3C span id, followed by the last 8 bytes of its trace id.
 *
 * @param high the first 8 bytes
 * @param low the last 8 bytes
 */
public record Id(long high, long low) {
  /** Returns a random id. It is not fit to be a secret. */
  public static Id random() {
    return new Id(ThreadLocalRandom.current().nextLong(), ThreadLocalRandom.current().nextLong());
  }

  /** Returns the id with a UUID's bytes. */
  public static Id of(UUID uuid) {
    return new Id(uuid.getMostSignificantBits(), uuid.getLeastSignificantBits());
  }

  /**
   * Parses 32 hex digits, with or without a UUID's dashes.
   *
   * @throws TooShortException if the digits are right, but too few
   * @throws IllegalArgumentException if anything else is wrong
   */
  public static Id parse(String text) {
    long high = 0;
    long low = 0;
    int count = 0;
    for (int i = 0; i < text.length() && count <= 32; i++) {
      char c = text.charAt(i);
      if (HexFormat.isHexDigit(c)) {
        long digit = (long) HexFormat.fromHexDigit(c) << (60 - 4 * (count & 15));
        high |= count < 16 ? digit : 0;
        low |= count < 16 ? 0 : digit;
        count++;
      } else if (c != '-' || (i != 8 && i != 13 && i != 18 && i != 23)) {
        throw new IllegalArgumentException(
            "an id is hex digits, but has " + Text.quote(String.valueOf(c)) + " at index " + i);
      }
    }
    if (count > 32) {
      throw new IllegalArgumentException("an id has 32 hex digits, and this has more");
    }
    Id id = new Id(high, low);
    if (count < 32) {
      throw new TooShortException(id, count);
    }
    return id;
  }

  /** Returns the first 8 hex digits, as the console shows them. */
  public String toShortString() {
    return toString().substring(0, 8);
  }

  /** Returns the UUID with the same bytes, as JSON shows it. */
  public UUID toUuid() {
    return new UUID(high, low);
  }

  // The generated two would each cost a short program some tens of milliseconds to link.
  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof Id id && id.high == high && id.low == low;
  }

  @Override
  public final int hashCode() {
    return 31 * Long.hashCode(high) + Long.hashCode(low);
  }

  /** Returns all 32 hex digits. */
  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(high) + HexFormat.of().toHexDigits(low);
  }

  /** The text is only the start of an id, such as its short form. */
  public static final class TooShortException extends IllegalArgumentException {
    /** The digits that were given, then zeros. */
    private final UUID prefix;

    private TooShortException(Id prefix, int digits) {
      super("an id has 32 hex digits, and this has only " + digits);
      this.prefix = prefix.toUuid();
    }

    /** Returns the id that has the given digits, then zeros. */
    public Id prefix() {
      return of(prefix);
    }
  }
}
