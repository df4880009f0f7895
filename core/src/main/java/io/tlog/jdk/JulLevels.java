package io.tlog.jdk;

import io.tlog.internal.filter.Levels;
import io.tlog.internal.filter.Thresholds;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Gives {@code java.util.logging} the levels that tlog would apply, so that a call which is off
 * makes no record.
 */
final class JulLevels implements Runnable {
  private static final List<Level> FROM_TRACE =
      List.of(Level.ALL, Level.FINE, Level.INFO, Level.WARNING, Level.SEVERE, Level.OFF, Level.OFF);

  private final Thresholds levels;

  /** The JDK forgets a logger, and its level, once nobody holds it. */
  private List<Logger> changed = List.of();

  JulLevels(Thresholds levels) {
    this.levels = levels;
  }

  @Override
  public synchronized void run() {
    Map<String, Integer> wanted = new HashMap<>(levels.rules().byName());
    wanted.putIfAbsent("", levels.lowestByTopic());
    List<Logger> next = wanted.keySet().stream().map(Logger::getLogger).toList();
    wanted.forEach(
        (name, level) -> Logger.getLogger(name).setLevel(FROM_TRACE.get(level - Levels.LOWEST)));
    changed.stream()
        .filter(logger -> !next.contains(logger))
        .forEach(logger -> logger.setLevel(null));
    changed = next;
  }
}
