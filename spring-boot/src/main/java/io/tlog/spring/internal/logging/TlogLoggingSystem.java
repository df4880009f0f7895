package io.tlog.spring.internal.logging;

import io.tlog.jdk.TlogHandler;
import io.tlog.spring.internal.settings.AdoptedSettings;
import io.tlog.spring.internal.settings.BootProperties;
import io.tlog.spring.internal.settings.TlogInCharge;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.logging.ConsoleHandler;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.logging.LogFile;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggerConfiguration;
import org.springframework.boot.logging.LoggingInitializationContext;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.core.env.ConfigurableEnvironment;

/**
 * Gives tlog the settings of a Spring Boot application, and the actuator its loggers.
 *
 * <p>Boot makes an instance for each application that it starts, but there is one pipeline. As with
 * Logback, the first application configures it, and another may only once that one has stopped.
 * Nothing is closed at a stop, so what is logged afterwards still arrives, and the JVM's exit
 * flushes it.
 */
public final class TlogLoggingSystem extends LoggingSystem implements TlogInCharge {
  private static final AtomicBoolean CONFIGURED = new AtomicBoolean();

  TlogLoggingSystem() {}

  @Override
  public void beforeInitialize() {
    // Hibernate's logs would otherwise take a detour through Log4j's API.
    System.getProperties().putIfAbsent("org.jboss.logging.provider", "slf4j");
    java.util.logging.Logger root = java.util.logging.Logger.getLogger("");
    // A container's or the application's own handlers stay. A bridge to SLF4J would log twice.
    List<java.util.logging.Handler> theirs =
        Stream.of(root.getHandlers())
            .filter(
                handler ->
                    !(handler instanceof ConsoleHandler
                        || handler instanceof TlogHandler
                        || handler
                            .getClass()
                            .getName()
                            .equals("org.slf4j.bridge.SLF4JBridgeHandler")))
            .toList();
    TlogHandler.install();
    theirs.forEach(root::addHandler);
  }

  @Override
  public void initialize(
      LoggingInitializationContext context, @Nullable String config, @Nullable LogFile file) {

    // A refresh starts logging anew with a copy of the environment, and then reports what has
    // changed in the real one.
    if (CONFIGURED.compareAndSet(false, true)
        && !Callers.include("org.springframework.cloud.context.refresh.")
        && context.getEnvironment() instanceof ConfigurableEnvironment environment) {
      BootLevels.PROCESS.reset();
      AdoptedSettings.adopt(environment, adopted -> read(adopted, file));
    }
  }

  private static AdoptedSettings.Settings read(
      ConfigurableEnvironment environment, @Nullable LogFile file) {
    BootProperties properties = new BootProperties(environment);
    BootLines lines = new BootLines(environment, file);
    LoggingProperties logging = new LoggingProperties(properties, lines, file);
    Map<String, String> settings = properties.settings();
    settings.putAll(lines.settings());
    return new AdoptedSettings.Settings(
        settings,
        logging::labels,
        named -> {
          List<String> destinations =
              new BootFormats(properties, logging::valueOf).apply(logging.destinations(named));
          logging.reportUnused();
          return destinations;
        });
  }

  @Override
  public void cleanUp() {
    CONFIGURED.set(false);
  }

  @Override
  public void setLogLevel(@Nullable String name, @Nullable LogLevel level) {
    BootLevels.PROCESS.set(name, level);
  }

  @Override
  public List<LoggerConfiguration> getLoggerConfigurations() {
    return BootLevels.PROCESS.describeAll();
  }

  @Override
  public @Nullable LoggerConfiguration getLoggerConfiguration(@Nullable String name) {
    return BootLevels.PROCESS.describe(name);
  }
}
