package io.tlog.cli.keys;

import static io.tlog.otel.internal.mapping.LevelNames.UNKNOWN;

import io.tlog.Level;
import io.tlog.internal.support.Text;
import io.tlog.otel.internal.mapping.LevelNames;
import java.util.Locale;
import java.util.Set;

/**
 * Finds the level in a bare word or number. Each method returns {@link LevelNames#UNKNOWN} for
 * none.
 */
public final class BareLevels {
  /** In a line of text, these are ordinary words more often than levels. */
  private static final Set<String> ONLY_UNDER_A_KEY =
      Set.of("default", "success", "http", "exception", "silly");

  /** In a line of text, the other names count only in capitals. */
  private static final Set<String> IN_ANY_CASE =
      Set.copyOf(
          Text.split(
              "trace debug info information notice warn warning error severe crit critical fatal",
              ' '));

  private BareLevels() {}

  /** Reads a word in a line of text, where no key says that it is a level. */
  public static int inText(String word, boolean anyCase) {
    if (word.length() < 3 || word.length() > 13) {
      return UNKNOWN;
    }
    String name = word.toLowerCase(Locale.ROOT);
    int level = LevelNames.exactly(name);
    return level != UNKNOWN
            && !ONLY_UNDER_A_KEY.contains(name)
            && (word.equals(word.toUpperCase(Locale.ROOT))
                || (anyCase && IN_ANY_CASE.contains(name)))
        ? level
        : UNKNOWN;
  }

  /** The scale of GELF and the journal, on which 0 is the worst. */
  public static int ofSyslog(long number) {
    return number < 0 || number > 7
        ? UNKNOWN
        : number <= 2 ? 3 : number <= 4 ? 5 - (int) number : number == 7 ? -1 : 0;
  }

  /** The scales of tlog, of pino and Bunyan, and of Logback, which do not overlap. */
  public static int ofNumber(long number) {
    if (number >= Level.TRACE.number() && number <= Level.FATAL.number()) {
      return (int) number;
    }
    if (number >= 10 && number <= 60) {
      return (int) number / 10 - 3;
    }
    return number >= 5000 && number <= 50_000 ? (int) number / 10_000 - 2 : UNKNOWN;
  }
}
