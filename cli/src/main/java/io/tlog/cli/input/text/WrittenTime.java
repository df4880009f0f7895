package io.tlog.cli.input.text;

import static java.util.Map.entry;

import io.tlog.internal.support.Text;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A time as a line has it, which may lack the zone, the year or the whole date. {@link
 * TimeResolver} supplies those. The ISO form and the clock are scanned by hand, because nearly
 * every line has them. The rarer dates are patterns of bounded length.
 */
final class WrittenTime {
  static final int ABSENT = Integer.MIN_VALUE;

  /** How the date was written, where that says more than its value. */
  enum Style {
    PLAIN,
    /** An underscore before the clock, as on our console. */
    CONSOLE,
    /** As in {@code Mar 01, 2026}, which begins the two lines of java.util.logging. */
    JUL,
    /** A year of two digits comes first, as in Spark's logs. */
    SHORT_YEAR,
    /** As in {@code 03/01/2026}. The month and the day are in their written order. */
    EITHER_ORDER
  }

  private static final List<String> MONTHS =
      Text.split("jan feb mar apr may jun jul aug sep oct nov dec", ' ');
  private static final Pattern DAY_FIRST =
      Pattern.compile("(\\d\\d?)[-/ ](\\p{Alpha}{3})t?\\.?[-/ ](\\d{4})[ :]");
  private static final Pattern MONTH_FIRST =
      Pattern.compile("(?:\\p{Alpha}{3},? )?(\\p{Alpha}{3})t?\\.? {1,2}(\\d\\d?)(,? \\d{4},?)? ");
  private static final Pattern NUMBERS =
      Pattern.compile("(\\d\\d?)([-/.])(\\d\\d?)(?:\\2(\\d{4}|\\d\\d))?,? ");
  private static final Pattern COMPACT =
      Pattern.compile(
          "(\\d{4}|\\d\\d)(\\d\\d)(\\d\\d)[ T-](?=\\d\\d:|(\\d\\d)(\\d\\d)(\\d\\d)\\b)");

  /** Hours from UTC. Names such as CST and IST stand for several zones, and so say nothing. */
  private static final Map<String, Integer> ZONES =
      Map.ofEntries(
          entry("UTC", 0),
          entry("GMT", 0),
          entry("CET", 1),
          entry("CEST", 2),
          entry("EET", 2),
          entry("EEST", 3),
          entry("JST", 9),
          entry("KST", 9),
          entry("EDT", -4),
          entry("EST", -5),
          entry("CDT", -5),
          entry("MDT", -6),
          entry("MST", -7),
          entry("PDT", -7),
          entry("PST", -8),
          entry("BST", ABSENT),
          entry("CST", ABSENT),
          entry("IST", ABSENT));

  Style style = Style.PLAIN;
  int year = ABSENT;
  int month = ABSENT;
  int day = ABSENT;
  int secondOfDay;
  int nanos;
  int offsetSeconds = ABSENT;

  /** Where the scan is, and in the end where the time stops. */
  int end;

  private final String line;

  private WrittenTime(String line, int start) {
    this.line = line;
    end = start;
  }

  /** Returns the time that starts exactly there, or null. */
  static @Nullable WrittenTime at(String line, int start) {
    WrittenTime time = new WrittenTime(line, start);
    return time.scan() ? time : null;
  }

  private boolean scan() {
    boolean digit = digits(end, 1) >= 0;
    boolean undated = digit && (charAt(end + 1) == ':' || charAt(end + 2) == ':');
    if (undated || isoDate() || (digit ? dateInNumbers() : monthFirst())) {
      if (!clock()) {
        return false;
      }
    } else if (!digit || !compact()) {
      return false;
    }
    zone();
    if (month != ABSENT && year == ABSENT && charAt(end) == ' ' && isYear(end + 1)) {
      year = digits(end + 1, 4);
      end += 5;
    }
    return !Character.isLetterOrDigit(charAt(end));
  }

  private boolean isYear(int at) {
    return digits(at, 4) / 100 == 20 && digits(at + 4, 1) < 0;
  }

  private boolean isoDate() {
    char sign = charAt(end + 4);
    if ((sign != '-' && sign != '/' && sign != '.')
        || charAt(end + 7) != sign
        || " T_-".indexOf(charAt(end + 10)) < 0
        || (digits(end, 4) | digits(end + 5, 2) | digits(end + 8, 2)) < 0) {
      return false;
    }
    style = charAt(end + 10) == '_' ? Style.CONSOLE : Style.PLAIN;
    return date(digits(end, 4), digits(end + 5, 2), digits(end + 8, 2), end + 11);
  }

  private boolean dateInNumbers() {
    Matcher date = match(NUMBERS);
    if (date == null) {
      date = match(DAY_FIRST);
      return date != null
          && date(number(date, 3), monthOf(date.group(2)), number(date, 1), date.end());
    }
    int first = number(date, 1);
    int second = number(date, 3);
    boolean dotted = date.group(2).equals(".");
    if (date.group(4) == null) {
      return date(ABSENT, dotted ? second : first, dotted ? first : second, date.end());
    }
    int last = number(date, 4);
    if (dotted) {
      return date(last < 100 ? 2000 + last : last, second, first, date.end());
    }
    if (last < 100) {
      style = Style.SHORT_YEAR;
      return date(2000 + first, second, last, date.end());
    }
    style = Style.EITHER_ORDER;
    return date(last, first, second, date.end());
  }

  private boolean monthFirst() {
    Matcher date = " t.,".indexOf(charAt(end + 3)) < 0 ? null : match(MONTH_FIRST);
    if (date == null) {
      return false;
    }
    boolean hasYear = date.group(3) != null;
    style = hasYear ? Style.JUL : Style.PLAIN;
    return date(
        hasYear ? digits(line.indexOf(' ', date.start(3)) + 1, 4) : ABSENT,
        monthOf(date.group(1)),
        number(date, 2),
        date.end());
  }

  private boolean compact() {
    Matcher date = match(COMPACT);
    if (date == null) {
      return false;
    }
    int written = number(date, 1);
    style = written < 100 ? Style.SHORT_YEAR : Style.PLAIN;
    date(written < 100 ? 2000 + written : written, number(date, 2), number(date, 3), date.end());
    if (date.group(4) == null) {
      return clock();
    }
    end += 6;
    fraction();
    return setClock(number(date, 4), number(date, 5), number(date, 6));
  }

  private boolean date(int year, int month, int day, int next) {
    this.year = year;
    this.month = month;
    this.day = day;
    end = next;
    return true;
  }

  private boolean clock() {
    int width = charAt(end + 1) == ':' ? 1 : 2;
    int hour = digits(end, width);
    int minute = digits(end + width + 1, 2);
    int second = digits(end + width + 4, 2);
    if (charAt(end + width) != ':' || charAt(end + width + 3) != ':' || hour < 0) {
      return false;
    }
    end += width + 6;
    fraction();
    // From Java 20 on, the space before AM is a narrow one.
    char half = Character.toUpperCase(charAt(end + 1));
    if ((charAt(end) == ' ' || charAt(end) == '\u202F' || charAt(end) == '?')
        && (half == 'A' || half == 'P')
        && Character.toUpperCase(charAt(end + 2)) == 'M'
        && !Character.isLetterOrDigit(charAt(end + 3))) {
      hour = hour % 12 + (half == 'P' ? 12 : 0);
      end += 3;
    }
    return setClock(hour, minute, second);
  }

  private boolean setClock(int hour, int minute, int second) {
    secondOfDay = hour * 3600 + minute * 60 + Math.min(second, 59);
    return (minute | second) >= 0 && hour < 24 && minute < 60 && second <= 60;
  }

  private void fraction() {
    if (".,:".indexOf(charAt(end)) >= 0 && digits(end + 1, 1) >= 0) {
      end++;
      for (int unit = 100_000_000; digits(end, 1) >= 0; unit /= 10) {
        nanos += unit * digits(end++, 1);
      }
    }
  }

  private void zone() {
    if (charAt(end) == 'Z') {
      offsetSeconds = 0;
      end++;
      return;
    }
    int at = charAt(end) == ' ' ? end + 1 : end;
    int nameEnd = charAt(at + 3) == 'T' ? at + 4 : at + 3;
    Integer named =
        Character.isUpperCase(charAt(nameEnd - 1)) && !Character.isLetterOrDigit(charAt(nameEnd))
            ? ZONES.get(line.substring(at, nameEnd))
            : null;
    if (named != null) {
      offsetSeconds = named == ABSENT ? ABSENT : named * 3600;
      end = at = nameEnd;
    }
    int hours = charAt(at) == '+' || charAt(at) == '-' ? digits(at + 1, 2) : -1;
    int minutesAt = charAt(at + 3) == ':' ? at + 4 : at + 3;
    int minutes = digits(minutesAt, 2);
    if (hours >= 0 && hours <= 14 && minutes < 60 && (minutes >= 0 || at == end)) {
      offsetSeconds = (charAt(at) == '-' ? -60 : 60) * (hours * 60 + Math.max(0, minutes));
      end = minutes < 0 ? at + 3 : minutesAt + 2;
    }
  }

  private @Nullable Matcher match(Pattern pattern) {
    if (end >= line.length()) {
      return null;
    }
    Matcher matcher = pattern.matcher(line).region(end, line.length());
    return matcher.lookingAt() ? matcher : null;
  }

  private int number(Matcher match, int group) {
    return digits(match.start(group), match.end(group) - match.start(group));
  }

  /** An unknown name gives 0, which is no month. */
  private static int monthOf(String name) {
    return MONTHS.indexOf(Text.keyword(name)) + 1;
  }

  /** Returns -1 unless there are so many digits. */
  private int digits(int from, int count) {
    int value = 0;
    for (int at = from; at < from + count; at++) {
      int digit = charAt(at) - '0';
      if (digit < 0 || digit > 9) {
        return -1;
      }
      value = value * 10 + digit;
    }
    return value;
  }

  private char charAt(int at) {
    return at < line.length() ? line.charAt(at) : '\n';
  }
}
