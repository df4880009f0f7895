package io.tlog.otel.internal.mapping;

import io.tlog.Level;
import io.tlog.internal.support.Text;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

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
    return exactly(between ? name.substring(0, offset) : name);
  }

  /** The same for a name that is spelled as in {@link #SPELLINGS}. */
  public static int exactly(String name) {
    return LEVELS.getOrDefault(name, UNKNOWN);
  }
}
