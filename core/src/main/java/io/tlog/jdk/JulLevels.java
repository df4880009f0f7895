package io.tlog.jdk;

import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.wire.Levels;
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
    LevelRules held = agentExportsRecords() ? LevelRules.NONE : levels.held();
    for (String name : held.byName().keySet()) {
      wanted.putIfAbsent(name, levels.rules().levelOf(name).orElse(levels.lowestByTopic()));
    }
    wanted.replaceAll((name, level) -> Math.min(level, held.levelOf(name).orElse(level)));
    List<Logger> next = wanted.keySet().stream().map(Logger::getLogger).toList();
    wanted.forEach(
        (name, level) -> Logger.getLogger(name).setLevel(FROM_TRACE.get(level - Levels.LOWEST)));
    changed.stream()
        .filter(logger -> !next.contains(logger))
        .forEach(logger -> logger.setLevel(null));
    changed = next;
  }

  /** The agent exports each record that the JDK's level lets through, before it could be held. */
  private boolean agentExportsRecords() {
    return levels.held() != LevelRules.NONE
        && JavaAgent.isRunning()
        && !Environment.PROCESS
            .get("OTEL_INSTRUMENTATION_JAVA_UTIL_LOGGING_ENABLED")
            .equalsIgnoreCase("false")
        && !"false"
            .equalsIgnoreCase(System.getProperty("otel.instrumentation.java-util-logging.enabled"));
  }
}
