package io.tlog.spring.internal.logging;

import io.tlog.Level;
import io.tlog.Tlog;
import io.tlog.internal.seam.LevelControl;
import io.tlog.spring.internal.settings.AdoptedSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggerConfiguration;
import org.springframework.boot.logging.LoggingSystem;

/**
 * Boot's levels, as rules beneath those of {@code tlog.level}. They are kept apart so that an edit
 * of the settings file, or {@link Tlog#setLevels}, does not wipe out {@code logging.level.*}.
 *
 * <p>Where both name a logger, {@code tlog.level} wins at start-up. A change while running, as
 * through the actuator, is the operator's last word, so it removes that rule. The monitor guards
 * the state.
 */
final class BootLevels {
  static final BootLevels PROCESS = new BootLevels();

  /** In the order of tlog's numbers for levels. */
  private static final List<LogLevel> FROM_TRACE =
      List.of(
          LogLevel.TRACE,
          LogLevel.DEBUG,
          LogLevel.INFO,
          LogLevel.WARN,
          LogLevel.ERROR,
          LogLevel.FATAL,
          LogLevel.OFF);

  /** The loggers that Boot quiets in its own configuration of Logback. */
  private static final Map<String, LogLevel> NOISY =
      Map.of(
          "org.apache.catalina.startup.DigesterFactory", LogLevel.ERROR,
          "org.apache.catalina.util.LifecycleBase", LogLevel.ERROR,
          "org.apache.coyote.http11.Http11NioProtocol", LogLevel.WARN,
          "org.apache.sshd.common.util.SecurityUtils", LogLevel.WARN,
          "org.apache.tomcat.util.net.NioSelectorPool", LogLevel.WARN,
          "org.eclipse.jetty.util.component.AbstractLifeCycle", LogLevel.ERROR,
          "org.hibernate.validator.internal.util.Version", LogLevel.WARN,
          "org.springframework.boot.actuate.endpoint.jmx", LogLevel.WARN);

  private final LevelControl pipeline = new LevelControl(Tlog.logger());
  private final Map<String, Integer> levels = new HashMap<>();

  private BootLevels() {}

  synchronized void reset() {
    levels.clear();
    NOISY.forEach((name, level) -> levels.put(name, number(level)));
    publish();
  }

  /** With no level, the logger inherits one again. */
  synchronized void set(@Nullable String logger, @Nullable LogLevel level) {
    String name = ruleName(logger);
    if (level == null) {
      levels.remove(name);
    } else {
      levels.put(name, number(level));
    }
    publish();
    // These apply logging.level.*, at the start and at a refresh.
    if (!Callers.include(
        "org.springframework.boot.context.logging.", "org.springframework.cloud.logging.")) {
      AdoptedSettings.overrule(name);
    }
  }

  private void publish() {
    levels.putIfAbsent("", Math.max(Level.INFO.number(), pipeline.levelWithoutRule()));
    pipeline.setDefaultLevels(levels);
  }

  List<LoggerConfiguration> describeAll() {
    return names().stream().map(this::configuration).toList();
  }

  @Nullable LoggerConfiguration describe(@Nullable String logger) {
    return names().contains(ruleName(logger)) ? configuration(ruleName(logger)) : null;
  }

  /**
   * The loggers in use, those that rules name, and the packages above them, as Logback lists them.
   */
  private SortedSet<String> names() {
    SortedSet<String> names = new TreeSet<>(Set.of(""));
    Stream.concat(pipeline.loggerNames().stream(), pipeline.levelRules().keySet().stream())
        .map(BootLevels::ruleName)
        .forEach(
            name -> {
              for (int end = name.length(); end > 0; end = name.lastIndexOf('.', end - 1)) {
                names.add(name.substring(0, end));
              }
            });
    return names;
  }

  private LoggerConfiguration configuration(String name) {
    Integer own = pipeline.levelRules().get(name);
    return new LoggerConfiguration(
        name.isEmpty() ? LoggingSystem.ROOT_LOGGER_NAME : name,
        own == null ? null : level(own),
        level(pipeline.levelOf(name)));
  }

  private static String ruleName(@Nullable String logger) {
    return logger == null || logger.equalsIgnoreCase(LoggingSystem.ROOT_LOGGER_NAME) ? "" : logger;
  }

  /** SLF4J has no fatal level, so under Logback it means error. Those logs must not vanish here. */
  private static int number(LogLevel level) {
    return FROM_TRACE.indexOf(level == LogLevel.FATAL ? LogLevel.ERROR : level)
        + Level.TRACE.number();
  }

  private static LogLevel level(int number) {
    return FROM_TRACE.get(number - Level.TRACE.number());
  }
}
