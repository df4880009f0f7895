package io.tlog.logback.internal;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import org.jspecify.annotations.Nullable;

/** Lets each of Logback's logs into tlog once, whichever of our appenders it passes. */
public final class Entrances {
  /** The appenders of ours that the application has named, while they are started. */
  public static final Set<Appender<ILoggingEvent>> NAMED = new CopyOnWriteArraySet<>();

  private static final SeenEvents TAKEN = new SeenEvents();

  private Entrances() {}

  /** Takes a log that has passed the filters of an appender which the application has named. */
  public static void take(ILoggingEvent event) {
    Link link = Link.open();
    link.intake.take(
        event,
        false,
        it -> !hasSeveralNamed(link.context.getLogger(it.getLoggerName())) || TAKEN.add(it));
  }

  /** One appender counts twice if two of the loggers on the way refer to it. */
  private static boolean hasSeveralNamed(Logger logger) {
    int[] count = {0};
    return Appenders.find(logger, null, each -> NAMED.contains(each) && ++count[0] > 1) != null;
  }

  /** Whether the root's automatic appender has to leave this logger's logs to a named one. */
  static boolean hasNamed(LoggerContext context, String logger) {
    return !NAMED.isEmpty() && firstNamed(context.getLogger(logger)) != null;
  }

  private static @Nullable Appender<ILoggingEvent> firstNamed(Logger logger) {
    return Appenders.find(logger, null, NAMED::contains);
  }

  /** Whether this log would come to tlog, if it came now. */
  static boolean admit(Logger logger, ILoggingEvent event) {
    return Appenders.find(
            logger,
            event,
            firstNamed(logger) != null ? NAMED::contains : RootAppender.class::isInstance)
        != null;
  }
}
