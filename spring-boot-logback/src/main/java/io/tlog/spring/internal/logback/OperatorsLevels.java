package io.tlog.spring.internal.logback;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggerContextListener;
import io.tlog.Tlog;
import io.tlog.internal.seam.LevelControl;
import org.slf4j.LoggerFactory;
import org.springframework.boot.logging.LoggingSystem;

/**
 * A level that is set through Boot while the application runs, as the actuator does, removes the
 * rule of {@code tlog.level} for that name.
 */
final class OperatorsLevels implements LoggerContextListener {
  private static final OperatorsLevels INSTANCE = new OperatorsLevels();

  private OperatorsLevels() {}

  static void follow() {
    if (LoggerFactory.getILoggerFactory() instanceof LoggerContext context
        && !context.getCopyOfListenerList().contains(INSTANCE)) {
      context.addListener(INSTANCE);
    }
  }

  @Override
  public void onLevelChange(Logger logger, Level level) {
    // Logback reports the levels of a file that it reads again in the same way.
    boolean throughBoot =
        StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE)
            .walk(
                frames ->
                    frames.anyMatch(
                        frame ->
                            LoggingSystem.class.isAssignableFrom(frame.getDeclaringClass())
                                && frame.getMethodName().equals("setLogLevel")));
    if (throughBoot) {
      new LevelControl(Tlog.logger())
          .removeLevelRule(
              logger.getName().equals(Logger.ROOT_LOGGER_NAME) ? "" : logger.getName());
    }
  }

  @Override
  public boolean isResetResistant() {
    return true;
  }

  @Override
  public void onStart(LoggerContext context) {}

  @Override
  public void onReset(LoggerContext context) {}

  @Override
  public void onStop(LoggerContext context) {}
}
