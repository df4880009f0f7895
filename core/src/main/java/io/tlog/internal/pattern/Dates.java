package io.tlog.internal.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * {@code %date}. The format is cut at its fractions of a second, and the pieces between them are
 * formatted once a second, so most lines only copy them. Like Logback's, it has no more than
 * milliseconds.
 */
final class Dates {
  private static final String USUAL = "yyyy-MM-dd HH:mm:ss,SSS";
  private static final Pattern QUOTE_OR_FRACTION = Pattern.compile("'[^']*'|S+");

  private Dates() {}

  static Part of(Word word, LinePattern pattern) {
    String format =
        switch (word.option(0)) {
          case "", "ISO8601" -> USUAL;
          case "STRICT" -> "yyyy-MM-dd'T'HH:mm:ss,SSS";
          default -> word.option(0);
        };
    ZoneId zone;
    try {
      zone = word.option(1).isEmpty() ? pattern.style.zone() : ZoneId.of(word.option(1));
    } catch (DateTimeException e) {
      throw word.mistake(
          "has "
              + Text.quote(word.option(1))
              + ", which is no time zone; put a format with a comma in quotes");
    }
    Locale locale =
        word.option(2).isEmpty() ? Locale.getDefault() : Locale.forLanguageTag(word.option(2));
    Function<String, DateTimeFormatter> formatter =
        piece -> DateTimeFormatter.ofPattern(piece, locale).withZone(zone);
    try {
      DateTimeFormatter whole = formatter.apply(format);
      // These letters also change within a second, or tie pieces together.
      return format.replaceAll("'[^']*'", "").matches(".*[nNAp\\[].*")
          ? new Cached(whole, 1)
          : inPieces(format, formatter);
    } catch (IllegalArgumentException e) {
      pattern.fallBack(word, "is not a date format (" + e.getMessage() + ")", USUAL);
      return inPieces(USUAL, formatter);
    }
  }

  private static Part inPieces(String format, Function<String, DateTimeFormatter> formatter) {
    List<Part> parts = new ArrayList<>();
    int from = 0;
    for (Matcher found = QUOTE_OR_FRACTION.matcher(format); found.find(); ) {
      if (found.group().startsWith("S")) {
        parts.add(new Cached(formatter.apply(format.substring(from, found.start())), 1000));
        parts.add(fraction(found.group().length()));
        from = found.end();
      }
    }
    if (from < format.length()) {
      parts.add(new Cached(formatter.apply(format.substring(from)), 1000));
    }
    return Part.inTurn(parts);
  }

  private static Part fraction(int digits) {
    long unit = Math.round(Math.pow(10, 9 - digits));
    return (log, out) -> out.digits(Math.floorMod(millis(log), 1000) * 1_000_000L / unit, digits);
  }

  static long nanos(EventView log) {
    return log.has(Key.TIME) ? log.time() : log.integer(Key.OBSERVED, 0);
  }

  static long millis(EventView log) {
    return Math.floorDiv(nanos(log), 1_000_000);
  }

  private static final class Cached implements Part {
    private final DateTimeFormatter formatter;
    private final long lifeMillis;
    private byte[] text = {};
    private long from;
    private long until;

    Cached(DateTimeFormatter formatter, long lifeMillis) {
      this.formatter = formatter;
      this.lifeMillis = lifeMillis;
    }

    @Override
    public void write(EventView log, Bytes out) {
      long now = millis(log);
      if (now < from || now >= until) {
        long start = now - Math.floorMod(now, lifeMillis);
        text = formatter.format(Instant.ofEpochMilli(start)).getBytes(UTF_8);
        from = start;
        until = start + lifeMillis;
      }
      out.add(text);
    }
  }
}
