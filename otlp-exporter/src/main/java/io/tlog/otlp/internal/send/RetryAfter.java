package io.tlog.otlp.internal.send;

import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** Reads HTTP's {@code Retry-After}: seconds, or a date in any of the three forms. */
final class RetryAfter {
  private static final List<DateTimeFormatter> DATES =
      List.of(
          DateTimeFormatter.RFC_1123_DATE_TIME,
          DateTimeFormatter.ofPattern("EEEE, dd-MMM-uu HH:mm:ss 'GMT'", Locale.US),
          DateTimeFormatter.ofPattern("EEE MMM ppd HH:mm:ss uuuu", Locale.US));

  private RetryAfter() {}

  /** Returns 0 for a value that cannot be read. */
  static long seconds(String value, Instant now) {
    String text = value.strip();
    if (text.matches("\\d{1,18}")) {
      return Long.parseLong(text);
    }
    for (DateTimeFormatter form : DATES) {
      try {
        return Duration.between(now, ZonedDateTime.parse(text, form.withZone(ZoneOffset.UTC)))
                .toSeconds()
            + 1;
      } catch (DateTimeException e) {
        // The next form may fit.
      }
    }
    return 0;
  }
}
