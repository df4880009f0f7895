package io.tlog.cli.input.text;

import static io.tlog.cli.input.text.WrittenTime.ABSENT;

import io.tlog.cli.keys.Timestamps;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Supplies what the times of one input leave out, and says once what it assumed.
 *
 * <p>A container's time settles the date and the zone. Otherwise the zone is the local one, and the
 * first line is taken to be as late as it can be, given when the input last changed. From there the
 * date moves on whenever the clock passes midnight.
 */
final class TimeResolver {
  private static final long SECOND = 1_000_000_000L;
  private static final int DAY = 86_400;

  /** Every zone is a multiple of this many seconds from UTC. */
  private static final long ZONE_STEP = 900;

  private final ZoneId zone = ZoneId.systemDefault();
  private final LocalDateTime changed;
  private final Consumer<String> assumed;
  private @Nullable LocalDate lastDate;
  private int lastSecondOfDay;
  private long lastSecond;
  private boolean dayFirst;
  private boolean told;

  TimeResolver(Instant changed, Consumer<String> assumed) {
    // A minute allows for a file system with a coarse or late clock.
    this.changed = LocalDateTime.ofInstant(changed.plusSeconds(60), zone);
    this.assumed = assumed;
  }

  /** Returns nanoseconds since the epoch, or none if there is no such date. */
  long resolve(WrittenTime time, long wrapperTime) {
    try {
      LocalDate date = dateOf(time);
      if (date.getYear() < 1971 || date.getYear() > 2260) {
        return Timestamps.NONE;
      }
      long local = date.toEpochDay() * DAY + time.secondOfDay;
      long second = wrapperTime == Timestamps.NONE ? 0 : near(wrapperTime / SECOND, local, time);
      if (second == 0) {
        second = local - offset(time, local);
        tellOnce(time, date);
      }
      lastDate = date;
      lastSecondOfDay = time.secondOfDay;
      lastSecond = second;
      return second * SECOND + time.nanos;
    } catch (DateTimeException e) {
      return Timestamps.NONE;
    }
  }

  /** Returns the second that the time is in some zone, if that is just by the wrapper's, or 0. */
  private static long near(long wrapper, long local, WrittenTime time) {
    long apart = Math.floorMod(local - wrapper + ZONE_STEP / 2, ZONE_STEP) - ZONE_STEP / 2;
    boolean fits =
        time.year == ABSENT || (time.offsetSeconds == ABSENT && Math.abs(local - wrapper) < DAY);
    return fits && Math.abs(apart) < 60 && wrapper > 60 ? wrapper + apart : 0;
  }

  private LocalDate dateOf(WrittenTime time) {
    if (time.month == ABSENT) {
      if (lastDate == null) {
        boolean later = LocalTime.ofSecondOfDay(time.secondOfDay).isAfter(changed.toLocalTime());
        return changed.toLocalDate().minusDays(later ? 1 : 0);
      }
      // Threads write a little out of order, so a line from before midnight may follow one after.
      int step = time.secondOfDay - lastSecondOfDay;
      return lastDate.plusDays(step < -2 * 3600 ? 1 : step > DAY - 60 ? -1 : 0);
    }
    if (time.year == ABSENT) {
      MonthDay day = MonthDay.of(time.month, time.day);
      return day.atYear(
          changed.getYear() - (day.isAfter(MonthDay.from(changed.plusDays(1))) ? 1 : 0));
    }
    if (time.style == WrittenTime.Style.EITHER_ORDER) {
      dayFirst = time.month > 12 || (dayFirst && time.day <= 12);
      if (dayFirst) {
        return LocalDate.of(time.year, time.day, time.month);
      }
    }
    return LocalDate.of(time.year, time.month, time.day);
  }

  private int offset(WrittenTime time, long local) {
    if (time.offsetSeconds != ABSENT) {
      return time.offsetSeconds;
    }
    LocalDateTime written = LocalDateTime.ofEpochSecond(local, 0, ZoneOffset.UTC);
    int offset = zone.getRules().getOffset(written).getTotalSeconds();
    if (local - offset < lastSecond - 60) {
      // When summer time ends, an hour comes twice. A step back means that this is the second.
      List<ZoneOffset> both = zone.getRules().getValidOffsets(written);
      return both.size() == 2 ? both.get(1).getTotalSeconds() : offset;
    }
    return offset;
  }

  private void tellOnce(WrittenTime time, LocalDate date) {
    boolean unclear =
        time.style == WrittenTime.Style.SHORT_YEAR
            || (time.style == WrittenTime.Style.EITHER_ORDER
                && Math.max(time.month, time.day) <= 12);
    if (told || (time.offsetSeconds != ABSENT && time.year != ABSENT && !unclear)) {
      return;
    }
    told = true;
    List<String> parts = new ArrayList<>();
    if (time.year == ABSENT) {
      parts.add(
          "no %s, so the first is taken to be on %s, from when the input last changed"
              .formatted(time.month == ABSENT ? "date" : "year", date));
    } else if (unclear) {
      parts.add("a date that could be read in several orders, and the first is read as " + date);
    }
    if (time.offsetSeconds == ABSENT) {
      parts.add("no zone, so they are read in " + zone + " (set TZ for another)");
    }
    assumed.accept("its times have " + String.join("; they have ", parts));
  }
}
