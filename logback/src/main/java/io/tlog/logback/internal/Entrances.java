package io.tlog.logback.internal;

import static java.util.Objects.requireNonNullElse;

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

  private Entrances() {}

  /** Takes a log from an appender that the application has named. */
  public static void take(Appender<ILoggingEvent> appender, ILoggingEvent event) {
    Link link = Link.open();
    Appender<ILoggingEvent> first =
        NAMED.size() > 1 ? firstNamed(link.context.getLogger(event.getLoggerName())) : null;
    if (first == null || first == appender) {
      link.intake.take(event, false);
    }
  }

  /** Whether the root's automatic appender has to leave this logger's logs to a named one. */
  static boolean hasNamed(LoggerContext context, String logger) {
    return !NAMED.isEmpty() && firstNamed(context.getLogger(logger)) != null;
  }

  private static @Nullable Appender<ILoggingEvent> firstNamed(Logger logger) {
    return Appenders.find(logger, null, NAMED::contains);
  }

  /** Whether this log would come to tlog, if it came now. */
  static boolean admit(Logger logger, ILoggingEvent event, Appender<ILoggingEvent> automatic) {
    Appender<ILoggingEvent> entrance = requireNonNullElse(firstNamed(logger), automatic);
    return Appenders.find(logger, event, entrance::equals) != null;
  }
}
