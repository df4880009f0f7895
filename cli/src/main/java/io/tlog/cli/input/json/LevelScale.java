package io.tlog.cli.input.json;

import io.tlog.Level;
import io.tlog.cli.keys.BareLevels;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.mapping.LevelNames;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Reads a level that is a number. Loggers do not agree on them: 1 is a warning for us and info for
 * zerolog, and 30 is info for pino and a warning for Python. So a number counts only where the rest
 * of the line shows whose it is.
 */
final class LevelScale {
  private static final Pattern OUR_TIME = Pattern.compile("[\\d-]{10}T[\\d:]{8}\\.\\d{9}Z");
  private static final List<String> OF_PYTHON = List.of("levelname", "asctime", "message");

  private LevelScale() {}

  /** Returns the level, or {@link LevelNames#UNKNOWN}. */
  static int of(String key, long number, EventView line, Members members) {
    boolean known;
    if (key.equals("PRIORITY") || (members.has("short_message") && members.has("version"))) {
      return BareLevels.ofSyslog(number);
    } else if (number <= Level.FATAL.number()) {
      known = line.keys() != 0 || isOursRenamed(key, line);
    } else if (number <= 60) {
      known = key.equals("level") && isPinos(members);
    } else {
      // Only Logback and Log4j 1 count in ten thousands.
      known = key.equals("level_value") || number % 5000 == 0;
    }
    return known ? BareLevels.ofNumber(number) : LevelNames.UNKNOWN;
  }

  /** Bunyan has the same scale. Either may be told to leave out the process and the host. */
  private static boolean isPinos(Members members) {
    return (members.has("pid") && members.has("hostname"))
        || (members.has("msg") && OF_PYTHON.stream().noneMatch(members::has));
  }

  /** With all its keys renamed, our line still begins with nanoseconds, a message and a level. */
  private static boolean isOursRenamed(String key, EventView line) {
    byte[] b = line.bytes();
    return line.fieldCount() >= 3
        && Cbor.text(b, line.field(2), "").equals(key)
        && OUR_TIME.matcher(Cbor.text(b, Cbor.skip(b, line.field(0)), "")).matches();
  }
}
