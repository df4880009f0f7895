package io.tlog.logback.internal;

import ch.qos.logback.classic.Level;
import io.tlog.internal.seam.Slf4jCalls;
import io.tlog.internal.wire.Levels;
import java.util.List;

/** Logback's levels as tlog's numbers, and back. Logback has no fatal level. */
final class LogbackLevels {
  private static final List<Level> FROM_TRACE =
      List.of(Level.TRACE, Level.DEBUG, Level.INFO, Level.WARN, Level.ERROR, Level.ERROR);

  private LogbackLevels() {}

  static int toNumber(Level level) {
    // Logback's numbers are a thousand times SLF4J's.
    return Slf4jCalls.level(level.levelInt / 1000);
  }

  static int toThreshold(Level level) {
    return level.levelInt == Level.OFF_INT ? Levels.NONE : toNumber(level);
  }

  static Level of(int number) {
    return FROM_TRACE.get(number - Levels.LOWEST);
  }
}
