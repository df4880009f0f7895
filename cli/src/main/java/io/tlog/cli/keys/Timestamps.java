package io.tlog.cli.keys;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Text;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads times as logs and people write them, into nanoseconds since the epoch. */
public final class Timestamps {
  public static final long NONE = Long.MIN_VALUE;

  private static final long SECOND = 1_000_000_000L;
  private static final int SECONDS_END = "2026-01-31T12:00:00".length();

  private Timestamps() {}

  /**
   * Reads RFC 3339 and its near relatives, or returns {@link #NONE}. A time with no zone is local.
   */
  public static long parse(String text) {
    try {
      long common = inUsualForm(text);
      if (common != NONE) {
        return common;
      }
      String iso =
          text.strip()
              .replaceFirst("^(\\d{4})/(\\d\\d)/", "$1-$2-")
              .replaceFirst("[ _t]", "T")
              .replace(',', '.')
              .replaceFirst(" ?([+-]\\d\\d):?(\\d\\d)$", "$1:$2")
              .replaceFirst("( UTC|z)$", "Z");
      TemporalAccessor time =
          DateTimeFormatter.ISO_DATE_TIME.parseBest(iso, ZonedDateTime::from, LocalDateTime::from);
      return ChronoUnit.NANOS.between(
          Instant.EPOCH,
          Instant.from(
              time instanceof LocalDateTime local ? local.atZone(ZoneId.systemDefault()) : time));
    } catch (DateTimeException | ArithmeticException e) {
      return NONE;
    }
  }

  /** The JDK's parser would take longer than all the rest of a line. */
  private static long inUsualForm(String text) {
    boolean utc = text.endsWith("Z");
    int end = text.length() - (utc ? 1 : "+01:00".length());
    if (end < SECONDS_END
        || end > SECONDS_END + 10
        || (!utc && ("+-".indexOf(text.charAt(end)) < 0 || text.charAt(end + 3) != ':'))
        || text.charAt(4) != '-'
        || text.charAt(7) != '-'
        || text.charAt(10) != 'T'
        || text.charAt(13) != ':'
        || text.charAt(16) != ':'
        || (end > SECONDS_END && text.charAt(SECONDS_END) != '.')
        || text.charAt(end - 1) == ' ') {
      return NONE;
    }
    int nanos = digits(text, SECONDS_END + 1, end);
    for (int at = Math.max(end, SECONDS_END + 1); at < SECONDS_END + 10; at++) {
      nanos *= 10;
    }
    long seconds =
        LocalDateTime.of(
                digits(text, 0, 4),
                digits(text, 5, 7),
                digits(text, 8, 10),
                digits(text, 11, 13),
                digits(text, 14, 16),
                digits(text, 17, 19))
            .toEpochSecond(utc ? ZoneOffset.UTC : ZoneOffset.of(text.substring(end)));
    return Math.addExact(Math.multiplyExact(seconds, SECOND), nanos);
  }

  private static int digits(String text, int from, int to) {
    int value = 0;
    for (int at = from; at < to; at++) {
      int digit = text.charAt(at) - '0';
      if (digit < 0 || digit > 9) {
        throw new DateTimeException("not a digit");
      }
      value = value * 10 + digit;
    }
    return value;
  }

  /**
   * Reads a count of seconds, milliseconds, microseconds or nanoseconds. Only one of those units
   * puts it between 1973 and 2255, and any other number gives {@link #NONE}.
   */
  public static long ofEpoch(BigDecimal count) {
    for (int shift = 9; shift >= 0; shift -= 3) {
      double nanos = count.doubleValue() * Math.pow(10, shift);
      if (nanos >= 1e17 && nanos < 9e18) {
        return count.movePointRight(shift).longValue();
      }
    }
    return NONE;
  }

  /** Reads a time from the command line, which may also be a date, a time of today, or an age. */
  public static long ofArgument(String argument) {
    String text = argument.strip();
    if (text.matches("(?i)[\\d.]+ ?[a-zµ]{1,2}")) {
      return EventClock.SYSTEM.now() - Text.duration(text).toNanos();
    }
    Matcher ofDay = Pattern.compile("(\\d\\d?)(:.*?)(Z|[+-]\\d\\d:\\d\\d)?").matcher(text);
    if (ofDay.matches()) {
      String zone = requireNonNullElse(ofDay.group(3), "");
      try {
        LocalDate today =
            LocalDate.now(zone.isEmpty() ? ZoneId.systemDefault() : ZoneOffset.of(zone));
        return parse(today + (ofDay.group(1).length() == 1 ? "T0" : "T") + text);
      } catch (DateTimeException e) {
        return NONE;
      }
    }
    return parse(text.contains(":") ? text : text + "T00:00");
  }
}
