package io.tlog.spring.internal.logback;

import io.tlog.spring.internal.settings.AdoptedSettings;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.context.logging.LoggingApplicationListener;
import org.springframework.boot.logging.LogFile;
import org.springframework.boot.logging.LogLevel;
import org.springframework.boot.logging.LoggerConfiguration;
import org.springframework.boot.logging.LoggingInitializationContext;
import org.springframework.boot.logging.LoggingSystem;
import org.springframework.context.annotation.Primary;

/**
 * The logging system that the actuator gets. A level that is set through it also removes the rule
 * of {@code tlog.level} for that name. Listening to Logback would not do, because Logback says
 * nothing of a level that it already has.
 */
@AutoConfiguration
@Primary
@ConditionalOnBean(name = {LoggingApplicationListener.LOGGING_SYSTEM_BEAN_NAME, BesideLogback.BEAN})
public final class OperatorsLevels extends LoggingSystem {
  private final LoggingSystem boots;

  OperatorsLevels(
      @Qualifier(LoggingApplicationListener.LOGGING_SYSTEM_BEAN_NAME) LoggingSystem boots) {
    this.boots = boots;
  }

  @Override
  public void setLogLevel(@Nullable String name, @Nullable LogLevel level) {
    boots.setLogLevel(name, level);
    AdoptedSettings.overrule(name == null || name.equalsIgnoreCase(ROOT_LOGGER_NAME) ? "" : name);
  }

  @Override
  public void beforeInitialize() {
    boots.beforeInitialize();
  }

  @Override
  public void initialize(
      LoggingInitializationContext context, @Nullable String config, @Nullable LogFile file) {
    boots.initialize(context, config, file);
  }

  @Override
  public void cleanUp() {
    boots.cleanUp();
  }

  @Override
  public @Nullable Runnable getShutdownHandler() {
    return boots.getShutdownHandler();
  }

  @Override
  public Set<LogLevel> getSupportedLogLevels() {
    return boots.getSupportedLogLevels();
  }

  @Override
  public List<LoggerConfiguration> getLoggerConfigurations() {
    return boots.getLoggerConfigurations();
  }

  @Override
  public @Nullable LoggerConfiguration getLoggerConfiguration(String name) {
    return boots.getLoggerConfiguration(name);
  }
}
