package io.tlog.internal.sink;

import io.tlog.Destination;
import io.tlog.internal.support.Text;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How a file is written, rotated and kept. A limit that is not set is the largest value.
 *
 * @param binary whether it holds events and not lines
 * @param buffer bytes to gather before a write; 0 writes each event through
 * @param period how often to rotate, or zero
 * @param gzip whether rotated files are compressed afterwards
 * @param archive their names, or null for our own
 */
public record FileOptions(
    boolean compressed,
    boolean binary,
    int buffer,
    long rotateBytes,
    Duration period,
    ZoneId zone,
    int keepCount,
    long keepNanos,
    long keepBytes,
    boolean gzip,
    @Nullable ArchivePattern archive) {

  /** The function fills in the variables of the option {@code archive}. */
  @SuppressWarnings("OrphanedFormatString") // The messages name the option's own words.
  public static FileOptions parse(
      Destination destination,
      boolean compressed,
      boolean binary,
      ZoneId zone,
      UnaryOperator<String> fillIn) {
    List<String> rotate =
        destination.option("rotate", text -> Text.split(Text.keyword(text), ','), List.of());
    List<String> keep =
        destination.option("keep", text -> Text.split(Text.keyword(text), ','), List.of());
    ZoneId local = destination.option("utc", Text::onOff, false) ? ZoneOffset.UTC : zone;
    ArchivePattern archive =
        destination
            .option(
                "archive",
                text -> Optional.of(new ArchivePattern(fillIn.apply(text), local)),
                Optional.<ArchivePattern>empty())
            .orElse(null);
    boolean rotates = !rotate.isEmpty() || (archive != null && !archive.period().isZero());
    if (!rotates && archive != null) {
      throw new IllegalArgumentException("option archive needs a %d, or the option rotate");
    }
    if (!rotates && !keep.isEmpty()) {
      throw new IllegalArgumentException("option keep needs the option rotate");
    }
    boolean gzip =
        destination.option("compress", FileOptions::isGzip, false)
            || (archive != null && archive.gzip);
    if (gzip && compressed) {
      throw new IllegalArgumentException(
          "option compress cannot be combined with .ez, which is compressed already");
    }
    if (gzip && !rotates) {
      throw new IllegalArgumentException("option compress needs the option rotate");
    }
    Predicate<String> isSize = term -> term.endsWith("b");
    Predicate<String> isCount = term -> term.matches("\\d+");
    long rotateBytes = one("rotate", rotate, isSize, Text::size, Long.MAX_VALUE);
    Duration period = one("rotate", rotate, isSize.negate(), FileOptions::period, Duration.ZERO);
    if (archive != null
        && !archive.hasCount()
        && (rotateBytes != Long.MAX_VALUE
            || (!period.isZero() && period.compareTo(archive.period()) < 0))) {
      throw new IllegalArgumentException(
          "option archive needs a %i, because the file rotates more often than its date changes");
    }
    return new FileOptions(
        compressed,
        binary,
        destination.option(
            "buffer", text -> text.equals("0") ? 0 : (int) Text.size(text, "1B", "256MB"), 0),
        rotateBytes,
        period,
        local,
        one("keep", keep, isCount, text -> Text.count(text, 1, 1_000_000), Integer.MAX_VALUE),
        one(
            "keep",
            keep,
            isSize.or(isCount).negate(),
            text -> Text.duration(text).toNanos(),
            Long.MAX_VALUE),
        one("keep", keep, isSize, Text::size, Long.MAX_VALUE),
        gzip,
        archive);
  }

  private static boolean isGzip(String text) {
    return switch (Text.keyword(text)) {
      case "gz" -> true;
      case "off" -> false;
      default -> throw new IllegalArgumentException("expected gz or off, not " + text);
    };
  }

  private static <T> T one(
      String option,
      List<String> terms,
      Predicate<String> kind,
      Function<String, T> parser,
      T fallback) {
    List<String> given = terms.stream().filter(kind).toList();
    try {
      if (given.size() > 1) {
        throw new IllegalArgumentException(String.join(" and ", given) + " set the same limit");
      }
      return given.isEmpty() ? fallback : parser.apply(given.get(0));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "option " + option + ": " + e.getMessage() + "; a size ends in B, as in 100MB", e);
    }
  }

  private static Duration period(String text) {
    Duration period =
        Text.duration(text.equals("daily") ? "1d" : text.equals("hourly") ? "1h" : text);
    if (period.toSeconds() < 1 || (period.toDays() > 0 && period.toSeconds() % 86400 != 0)) {
      throw new IllegalArgumentException("a period is from 1s to 24h, or whole days");
    }
    return period;
  }

  boolean rotates() {
    return rotateBytes != Long.MAX_VALUE || !period.isZero() || archive != null;
  }

  /** Returns when a file that was begun at this time has to rotate. */
  long periodEnd(long epochNanos) {
    return Math.min(
        ownPeriodEnd(epochNanos), archive == null ? Long.MAX_VALUE : archive.periodEnd(epochNanos));
  }

  /** Periods count from local midnight. */
  private long ownPeriodEnd(long epochNanos) {
    if (period.isZero()) {
      return Long.MAX_VALUE;
    }
    Instant time = Instant.ofEpochSecond(0, epochNanos);
    LocalDate day = LocalDate.ofInstant(time, zone);
    long days = Math.max(1, period.toDays());
    Instant end =
        day.plusDays(days - Math.floorMod(day.toEpochDay(), days)).atStartOfDay(zone).toInstant();
    if (period.toDays() == 0) {
      Instant midnight = day.atStartOfDay(zone).toInstant();
      Instant next =
          midnight.plus(
              period.multipliedBy(Duration.between(midnight, time).dividedBy(period) + 1));
      end = next.isBefore(end) ? next : end;
    }
    return ChronoUnit.NANOS.between(Instant.EPOCH, end);
  }
}
