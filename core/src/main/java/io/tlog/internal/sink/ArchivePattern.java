package io.tlog.internal.sink;

import io.tlog.internal.pattern.PatternParser;
import io.tlog.internal.support.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.ParsePosition;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.SignStyle;
import java.time.temporal.ChronoField;
import java.time.temporal.ChronoUnit;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.WeekFields;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The names that the option {@code archive} gives to rotated files, as Logback's {@code
 * fileNamePattern} does: {@code %d} is the period that a file's lines are from, and {@code %i}
 * counts the files of one period.
 *
 * <p>One formatter both makes a name and reads it, so only a file that the pattern could have named
 * is ever deleted. It carries the count in the nanoseconds, which no name has.
 */
public final class ArchivePattern {
  /** An encoded byte. {@code %d0} is one only before the second byte of its character. */
  private static final String ESCAPE =
      "%(?!0\\di|d(?!\\p{XDigit}%[89abAB]\\p{XDigit}))\\p{XDigit}{2}";

  private static final Pattern TOKEN =
      Pattern.compile("%(?<width>0?\\d?)i|(?<escapes>(?:" + ESCAPE + ")++)|%d?");
  private static final Pattern QUOTE_OR_YEAR = Pattern.compile("'[^']*'|y+|u+|Y+");
  private static final ChronoField COUNT = ChronoField.NANO_OF_SECOND;

  /** From the finest unit up, the letters of a date format that show it. */
  private static final List<Map.Entry<String, ChronoUnit>> UNITS =
      List.of(
          Map.entry("s", ChronoUnit.SECONDS),
          Map.entry("m", ChronoUnit.MINUTES),
          Map.entry("HhKk", ChronoUnit.HOURS),
          Map.entry("a", ChronoUnit.HALF_DAYS),
          Map.entry("dDEec", ChronoUnit.DAYS),
          Map.entry("wW", ChronoUnit.WEEKS),
          Map.entry("ML", ChronoUnit.MONTHS),
          Map.entry("yuY", ChronoUnit.YEARS));

  final boolean gzip;

  /** The folder that all names are under. */
  private final Path base;

  private final DateTimeFormatter usual;

  /** For a second file of one period, where the pattern has no count. */
  private final DateTimeFormatter counted;

  private ZoneId zone;
  private ChronoUnit unit = ChronoUnit.FOREVER;
  private boolean hasCount;

  /** Throws IllegalArgumentException for a mistake. */
  @SuppressWarnings("OrphanedFormatString") // The messages name the pattern's own words.
  public ArchivePattern(String given, ZoneId usualZone) {
    zone = usualZone;
    String text = given.replace(File.separatorChar, '/');
    if (text.endsWith(".zip") || text.endsWith(".xz")) {
      throw new IllegalArgumentException("rotated files can be compressed only as .gz");
    }
    gzip = text.endsWith(".gz");
    text = text.substring(0, text.length() - (gzip ? ".gz".length() : 0));
    StringBuilder start = new StringBuilder();
    DateTimeFormatterBuilder rest = new DateTimeFormatterBuilder();
    Path folder = null;
    int copied = 0;
    for (Matcher token = TOKEN.matcher(text); token.find(copied); ) {
      start.append(text, copied, token.start());
      copied = token.end();
      if (token.group().equals("%")) {
        throw new IllegalArgumentException(
            "the % at position " + token.end() + " is not %d or %i; write %25 for the sign itself");
      }
      if (token.group("escapes") != null) {
        start.append(decode(token.group()));
        continue;
      }
      boolean isCount = token.group("width") != null;
      List<String> options = new ArrayList<>();
      if (!isCount && text.startsWith("{", copied)) {
        copied = readOptions(text, copied, options);
      }
      String format = options.isEmpty() ? "" : options.remove(0);
      // A slash at either end of a date may double one beside it, so it counts as literal text.
      start.append(format.startsWith("/") ? "/" : "");
      int nameStart = folder == null ? start.lastIndexOf("/") + 1 : 0;
      folder =
          folder == null
              ? Path.of(start.substring(0, nameStart)).toAbsolutePath().normalize()
              : folder;
      rest.appendLiteral(singleSlashes(start.substring(nameStart)));
      start.replace(0, start.length(), format.endsWith("/") ? "/" : "");
      if (isCount) {
        hasCount = true;
        rest.appendValue(
            COUNT,
            Math.max(1, Integer.parseInt("0" + token.group("width"))),
            9,
            SignStyle.NOT_NEGATIVE);
      } else {
        addDate(
            format.isEmpty() ? "yyyy-MM-dd" : singleSlashes(format).replaceAll("^/|/$", ""),
            options,
            rest);
      }
    }
    if (folder == null || (!hasCount && unit == ChronoUnit.FOREVER)) {
      throw new IllegalArgumentException(
          "it needs %d or %i, as in old/app.%d{yyyy-MM-dd}.%i.log.gz");
    }
    base = folder;
    usual = rest.appendLiteral(singleSlashes(start + text.substring(copied))).toFormatter();
    counted = hasCount ? usual : rest.appendLiteral('.').appendValue(COUNT).toFormatter();
    checkReadsItsNames();
  }

  private static String singleSlashes(String text) {
    return text.replaceAll("//+", "/");
  }

  private static String decode(String escapes) {
    String decoded = Text.percentDecode(escapes);
    if (decoded.chars().anyMatch(Character::isISOControl)) {
      throw new IllegalArgumentException(
          Text.quote(escapes) + " gives a control character; a count has a width of 9 at most");
    }
    return decoded;
  }

  private static int readOptions(String text, int opening, List<String> options) {
    int end;
    try {
      end = PatternParser.readOptions(text, opening, options);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          e.getMessage()
              + "; a comma ends the destination, so write ; for it, as in %d{yyyy-MM-dd;UTC}",
          e);
    }
    options.replaceAll(Text::percentDecode);
    return end;
  }

  /** A file whose name cannot be read would never be deleted. */
  private void checkReadsItsNames() {
    try {
      // The month, day and count have one digit in the first name, and two in the second.
      checkReads(LocalDateTime.of(2030, 1, 2, 3, 4, 5), 1);
      checkReads(LocalDateTime.of(2030, 11, 22, 23, 44, 55), 12);
    } catch (DateTimeException | IndexOutOfBoundsException e) {
      // The JDK throws the second for a year of more than ten digits.
      throw new IllegalArgumentException("a date in it cannot be written: " + e.getMessage(), e);
    }
  }

  private void checkReads(LocalDateTime time, int count) {
    Path name = name(ChronoUnit.NANOS.between(Instant.EPOCH, time.atZone(zone)), count);
    Archive.Rotated read = read(name);
    if (read == null || read.number() != count) {
      throw new IllegalArgumentException(
          "a name such as "
              + Text.quote(name.toString())
              + " cannot be read back, so old files would not be found; put a sign between its numbers, and no . or .. among its folders");
    }
  }

  /** The JDK reads a year of any length, which would swallow the digits of a count after it. */
  private static void appendWithFixedYears(String format, DateTimeFormatterBuilder name) {
    int copied = 0;
    for (Matcher found = QUOTE_OR_YEAR.matcher(format); found.find(); ) {
      if (found.group().matches("\\w{4}")) {
        name.appendPattern(format.substring(copied, found.start()))
            .appendValue(
                switch (found.group()) {
                  case "yyyy" -> ChronoField.YEAR_OF_ERA;
                  case "uuuu" -> ChronoField.YEAR;
                  default ->
                      WeekFields.of(Locale.getDefault(Locale.Category.FORMAT)).weekBasedYear();
                },
                4);
        copied = found.end();
      }
    }
    name.appendPattern(format.substring(copied));
  }

  private void addDate(String format, List<String> options, DateTimeFormatterBuilder name) {
    String letters = format.replaceAll("'[^']*'", "");
    if (letters.matches(".*[SnNA].*")) {
      throw new IllegalArgumentException("a date in it cannot have fractions of a second");
    }
    appendWithFixedYears(format, name);
    boolean auxiliary = options.stream().anyMatch("aux"::equalsIgnoreCase);
    for (String option : options) {
      try {
        zone = option.equalsIgnoreCase("aux") ? zone : ZoneId.of(option);
      } catch (DateTimeException e) {
        throw new IllegalArgumentException(Text.quote(option) + " is not aux or a time zone", e);
      }
    }
    for (Map.Entry<String, ChronoUnit> shown : UNITS) {
      if (!auxiliary
          && shown.getValue().compareTo(unit) < 0
          && letters.matches(".*[" + shown.getKey() + "].*")) {
        unit = shown.getValue();
      }
    }
  }

  boolean hasCount() {
    return hasCount;
  }

  /** Returns about how long a name lasts, or zero if it has no date. */
  public Duration period() {
    return unit == ChronoUnit.FOREVER ? Duration.ZERO : unit.getDuration();
  }

  /** Returns when the date in the name next changes. */
  long periodEnd(long epochNanos) {
    if (unit == ChronoUnit.FOREVER) {
      return Long.MAX_VALUE;
    }
    ZonedDateTime time = Instant.ofEpochSecond(0, epochNanos).atZone(zone);
    LocalDateTime day = time.toLocalDate().atStartOfDay();
    ZonedDateTime end =
        switch (unit) {
          case YEARS -> day.withDayOfYear(1).plusYears(1).atZone(zone);
          case MONTHS -> day.withDayOfMonth(1).plusMonths(1).atZone(zone);
          case WEEKS ->
              day.with(WeekFields.of(usual.getLocale()).dayOfWeek(), 1).plusWeeks(1).atZone(zone);
          case DAYS, HALF_DAYS ->
              time.toLocalDateTime().truncatedTo(unit).plus(1, unit).atZone(zone);
          default -> time.truncatedTo(unit).plus(1, unit);
        };
    return ChronoUnit.NANOS.between(Instant.EPOCH, end.toInstant());
  }

  /** Returns the path, without {@code .gz}, of a file whose lines are from this time. */
  Path name(long epochNanos, int count) {
    return base.resolve(
        (count == 0 ? usual : counted)
            .format(Instant.ofEpochSecond(0, epochNanos).atZone(zone).withNano(count)));
  }

  /** Returns the files that are deep enough in the folder to have one of the names. */
  List<Path> candidates() throws IOException {
    List<Path> found = Files.isDirectory(base) ? List.of(base) : List.of();
    for (int depth = name(0, 0).getNameCount() - base.getNameCount(); depth > 0; depth--) {
      found =
          found.stream()
              .flatMap(
                  folder ->
                      Stream.ofNullable(folder.toFile().list())
                          .flatMap(Stream::of)
                          .map(folder::resolve))
              .toList();
    }
    return found;
  }

  /**
   * Returns the file as a rotated one, or null if the pattern does not give its name, which is
   * without {@code .gz}.
   */
  Archive.@Nullable Rotated read(Path plain) {
    String name = base.relativize(plain).toString().replace(File.separatorChar, '/');
    for (DateTimeFormatter formatter : List.of(usual, counted)) {
      ParsePosition position = new ParsePosition(0);
      TemporalAccessor fields = formatter.parseUnresolved(name, position);
      if (fields != null && position.getIndex() == name.length()) {
        try {
          return Archive.Rotated.at(
              plain, end(fields, plain), fields.isSupported(COUNT) ? fields.get(COUNT) : 0);
        } catch (DateTimeException e) {
          return null; // It only looks like a date.
        }
      }
    }
    return null;
  }

  /**
   * Returns the end of the period in the name. Where that is not a whole calendar date, the file's
   * own time stands in.
   */
  private Instant end(TemporalAccessor fields, Path plain) {
    LocalDateTime start = LocalDate.EPOCH.atStartOfDay();
    for (ChronoField field :
        List.of(
            fields.isSupported(ChronoField.YEAR) ? ChronoField.YEAR : ChronoField.YEAR_OF_ERA,
            ChronoField.MONTH_OF_YEAR,
            ChronoField.DAY_OF_MONTH,
            ChronoField.HOUR_OF_DAY,
            ChronoField.MINUTE_OF_HOUR,
            ChronoField.SECOND_OF_MINUTE)) {
      if (!fields.isSupported(field)) {
        break;
      }
      start = start.with(field, fields.getLong(field));
      if (field.getBaseUnit() == unit) {
        return start.plus(1, unit).atZone(zone).toInstant();
      }
    }
    return Instant.ofEpochMilli(
        Math.max(plain.toFile().lastModified(), new File(plain + ".gz").lastModified()));
  }

  /** Deletes the folders of a deleted file that the pattern made, as far as they are empty. */
  void removeEmptyFolders(Path deleted) {
    Path folder = deleted.getParent();
    while (folder != null
        && folder.startsWith(base)
        && !folder.equals(base)
        && folder.toFile().delete()) {
      folder = folder.getParent();
    }
  }
}
