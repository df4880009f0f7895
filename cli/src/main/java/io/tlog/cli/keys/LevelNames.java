package io.tlog.cli.keys;

import io.tlog.Level;
import io.tlog.internal.support.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/** The names that loggers give their levels. */
public final class LevelNames {
  public static final int UNKNOWN = Integer.MIN_VALUE;

  /** Each level's names with spaces between them, from trace to fatal. */
  public static final List<String> SPELLINGS =
      List.of(
          "trace trc trac vrb finest finer verbose silly",
          "debug dbg debu fine config",
          "info inf information informational notice default success http",
          "warn wrn war warning",
          "error err erro eror severe exception",
          "fatal ftl fat fata critical crit alert emergency emerg panic dpanic");

  /** In a line of text, these are ordinary words more often than levels. */
  private static final Set<String> ONLY_UNDER_A_KEY =
      Set.of("default", "success", "http", "exception", "silly");

  /** In a line of text, the other names count only in capitals. */
  private static final Set<String> IN_ANY_CASE =
      Set.copyOf(
          Text.split(
              "trace debug info information notice warn warning error severe crit critical fatal",
              ' '));

  private static final Map<String, Integer> LEVELS = new HashMap<>();

  static {
    for (int i = 0; i < SPELLINGS.size(); i++) {
      for (String name : Text.split(SPELLINGS.get(i), ' ')) {
        LEVELS.put(name, Level.TRACE.number() + i);
      }
    }
  }

  private LevelNames() {}

  /** Returns the level's number, or {@link #UNKNOWN}. */
  public static int parse(String text) {
    String name = Text.keyword(text);
    // Go's slog writes a level between two others as in ERROR+2.
    int offset = Math.max(name.indexOf('+'), name.indexOf('-'));
    boolean between = offset > 0 && name.substring(offset + 1).matches("\\d+");
    return LEVELS.getOrDefault(between ? name.substring(0, offset) : name, UNKNOWN);
  }

  /** The same for a word in a line of text, where no key says that it is a level. */
  public static int inText(String word, boolean anyCase) {
    if (word.length() < 3 || word.length() > 13) {
      return UNKNOWN;
    }
    String name = word.toLowerCase(Locale.ROOT);
    int level = LEVELS.getOrDefault(name, UNKNOWN);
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
