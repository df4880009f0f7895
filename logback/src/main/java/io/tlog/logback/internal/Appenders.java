package io.tlog.logback.internal;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.spi.AppenderAttachable;
import ch.qos.logback.core.spi.FilterReply;
import java.util.Iterator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Follows a logger's appenders as Logback does: up to the root while loggers are additive, and into
 * appenders that hold others.
 */
final class Appenders {
  private Appenders() {}

  /**
   * Returns the first that is wanted, or null.
   *
   * @param event if given, an appender whose filters deny it is passed over
   */
  static @Nullable Appender<ILoggingEvent> find(
      Logger logger, @Nullable ILoggingEvent event, Predicate<Appender<ILoggingEvent>> wanted) {
    for (Logger each = logger; each != null; each = each.isAdditive() ? parentOf(each) : null) {
      Appender<ILoggingEvent> found = among(each, event, wanted);
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  private static @Nullable Logger parentOf(Logger logger) {
    String name = logger.getName();
    int end = Math.max(name.lastIndexOf('.'), name.lastIndexOf('$'));
    Logger parent =
        logger
            .getLoggerContext()
            .getLogger(end < 0 ? Logger.ROOT_LOGGER_NAME : name.substring(0, end));
    return parent.equals(logger) ? null : parent;
  }

  @SuppressWarnings("unchecked") // An appender of events holds appenders of events.
  private static @Nullable Appender<ILoggingEvent> among(
      AppenderAttachable<ILoggingEvent> holder,
      @Nullable ILoggingEvent event,
      Predicate<Appender<ILoggingEvent>> wanted) {
    for (Iterator<Appender<ILoggingEvent>> all = holder.iteratorForAppenders(); all.hasNext(); ) {
      Appender<ILoggingEvent> appender = all.next();
      Appender<ILoggingEvent> found =
          wanted.test(appender)
              ? appender
              : appender instanceof AppenderAttachable<?> inner
                  ? among((AppenderAttachable<ILoggingEvent>) inner, event, wanted)
                  : null;
      if (found != null
          && (event == null || appender.getFilterChainDecision(event) != FilterReply.DENY)) {
        return found;
      }
    }
    return null;
  }
}
