package io.tlog.cli.select;

import io.tlog.cli.keys.BareLevels;
import io.tlog.cli.keys.Timestamps;
import io.tlog.cli.keys.Value;
import io.tlog.internal.support.Text;
import io.tlog.internal.text.ConsoleValues;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.Tag;
import io.tlog.otel.internal.mapping.LevelNames;
import java.math.BigDecimal;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The right side of a condition. Its text may be a number, a duration, a level or a time, and the
 * value that it meets decides which of those is compared.
 */
final class Operand {
  static final int INCOMPARABLE = Integer.MIN_VALUE;

  private static final Pattern DURATION =
      Pattern.compile("(?i)\\d{1,12}(\\.\\d{1,9})? ?(ns|us|µs|ms|s|m|h|d)");

  private final String text;
  private final @Nullable BigDecimal number;
  private final @Nullable BigDecimal nanos;
  private final int level;
  private final long time;

  /** Set if the number is one that a {@code long} holds, which is the quick case. */
  private final boolean whole;

  private final long wholeNumber;

  /** Whether a plain number has been taken for nanoseconds, which the user may not have meant. */
  boolean assumedNanos;

  Operand(String text) {
    this.text = text;
    number = Value.number(text.replaceFirst("^(-?)\\.", "$10."));
    nanos = nanos(text);
    level = LevelNames.parse(text);
    time = text.matches("\\d{4}-.*|\\d\\d?:.*") ? Timestamps.ofArgument(text) : Timestamps.NONE;
    whole = number != null && text.matches("-?\\d{1,18}");
    wholeNumber = whole ? Long.parseLong(text) : 0;
  }

  private static @Nullable BigDecimal nanos(String text) {
    return DURATION.matcher(text).matches()
        ? BigDecimal.valueOf(Text.duration(text).toNanos())
        : null;
  }

  /** Returns what it can be ordered as, or an empty string if it is only text. */
  String kind() {
    return number != null
        ? "number"
        : nanos != null
            ? "duration"
            : level != LevelNames.UNKNOWN ? "level" : time != Timestamps.NONE ? "time" : "";
  }

  /** A list equals it if any element does. */
  boolean isEqualTo(Value value) {
    byte[] b = value.bytes();
    if (whole && Cbor.isLong(b, value.at())) {
      return Cbor.integer(b, value.at(), 0) == wholeNumber;
    }
    boolean string = Cbor.is(b, value.untagged(), Cbor.TEXT);
    return value.text().equals(text)
        || ((!string || text.startsWith("\""))
            && ConsoleValues.toText(b, value.at(), 8).equals(text))
        || (!string && order(value, false) == 0)
        || IntStream.of(Cbor.elements(b, value.untagged()))
            .anyMatch(element -> isEqualTo(new Value(b, element)));
  }

  /** Returns the sign of the value minus this, or {@link #INCOMPARABLE}. */
  int order(Value value) {
    return order(value, true);
  }

  private int order(Value value, boolean notesUnit) {
    byte[] b = value.bytes();
    if (whole && Cbor.isLong(b, value.at())) {
      return Long.compare(Cbor.integer(b, value.at(), 0), wholeNumber);
    }
    if (level != LevelNames.UNKNOWN) {
      return value.level() == LevelNames.UNKNOWN
          ? INCOMPARABLE
          : Integer.compare(value.level(), level);
    }
    // Another logger's numbers for its levels and times mean what they did in its file.
    if (whole && value.tag() == Tag.LEVEL) {
      int named = BareLevels.ofNumber(wholeNumber);
      return named == LevelNames.UNKNOWN ? INCOMPARABLE : Integer.compare(value.level(), named);
    }
    long time = number != null && value.tag() == Tag.TIME ? Timestamps.ofEpoch(number) : this.time;
    if (time != Timestamps.NONE) {
      long other = Timestamps.parse(value.text());
      return other == Timestamps.NONE ? INCOMPARABLE : Long.compare(other, time);
    }
    BigDecimal own = number != null ? number : nanos;
    BigDecimal plain = value.number();
    BigDecimal other = plain != null ? plain : nanos(Cbor.text(b, value.untagged(), ""));
    if (own == null || other == null) {
      return INCOMPARABLE;
    }
    boolean isDuration = plain == null || value.tag() == Tag.DURATION;
    assumedNanos |= notesUnit && own.signum() != 0 && isDuration != (nanos != null);
    return other.compareTo(own);
  }
}
