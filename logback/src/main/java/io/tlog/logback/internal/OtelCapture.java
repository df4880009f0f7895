package io.tlog.logback.internal;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.filter.Filter;
import ch.qos.logback.core.spi.FilterReply;
import io.tlog.internal.support.AgentAppenders;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.wire.Passage;
import org.jspecify.annotations.Nullable;

/**
 * OpenTelemetry's own ways of taking Logback's logs: the Java agent, and its appender. Where there
 * is one, it alone gives those logs to the SDK, as the application has set it up. It is kept from
 * what tlog hands to Logback, which the bridge gives to the SDK with its fields and its own span.
 */
final class OtelCapture {
  private static final String LIBRARY = "io.opentelemetry.instrumentation.logback.";
  private static final String APPENDER = LIBRARY + "appender.v1_0.OpenTelemetryAppender";

  private static final boolean HAS_APPENDER = isPresent(APPENDER);
  private static final boolean HAS_AGENT = JavaAgent.isRunning();
  private static final @Nullable AgentAppenders AGENT = HAS_AGENT ? AgentAppenders.find() : null;

  static final boolean EXISTS = HAS_AGENT || HAS_APPENDER;

  /**
   * Whether OpenTelemetry puts ids in the MDC. It adds neither those nor its flags and baggage if
   * it finds some there.
   */
  static final boolean WRITES_IDS =
      HAS_AGENT || isPresent(LIBRARY + "mdc.v1_0.OpenTelemetryAppender");

  private static final Filter<ILoggingEvent> NOT_OURS =
      new Filter<>() {
        @Override
        public FilterReply decide(ILoggingEvent event) {
          return event instanceof RebuiltEvent ours && ours.hiddenFromOtel
              ? FilterReply.DENY
              : FilterReply.NEUTRAL;
        }
      };

  private OtelCapture() {}

  private static boolean isPresent(String type) {
    try {
      Class.forName(type, false, OtelCapture.class.getClassLoader());
      return true;
    } catch (ClassNotFoundException | LinkageError e) {
      return false;
    }
  }

  private static boolean isAppender(Appender<ILoggingEvent> appender) {
    return appender.getClass().getName().equals(APPENDER);
  }

  private static boolean appenderTakes(Logger logger, ILoggingEvent event) {
    return HAS_APPENDER && Appenders.find(logger, event, OtelCapture::isAppender) != null;
  }

  /** Returns the flags for a log that is on its way through Logback, on this thread or not. */
  static int passageOf(LoggerContext context, ILoggingEvent event, boolean here) {
    if (!EXISTS) {
      return 0;
    }
    boolean taken =
        (AGENT != null && (!here || AGENT.haveExported()))
            || appenderTakes(context.getLogger(event.getLoggerName()), event);
    return Passage.NO_HOST_RECORD | (taken ? Passage.TAKEN_BY_HOST : 0);
  }

  /** Whether the application keeps this log from its SDK. */
  static boolean declines(Logger logger, ILoggingEvent event) {
    return HAS_APPENDER && !HAS_AGENT && !appenderTakes(logger, event);
  }

  /** Gives the event to the logger's appenders, but not to OpenTelemetry. */
  static void appendUnseen(Logger logger, RebuiltEvent event) {
    event.hiddenFromOtel = true;
    if (HAS_APPENDER) {
      Appenders.find(logger, null, OtelCapture::addFilter);
    }
    if (AGENT == null) {
      logger.callAppenders(event);
    } else {
      AGENT.within(() -> logger.callAppenders(event));
    }
  }

  /** Returns false, so that the search goes through all appenders. */
  private static boolean addFilter(Appender<ILoggingEvent> appender) {
    if (isAppender(appender) && !appender.getCopyOfAttachedFiltersList().contains(NOT_OURS)) {
      appender.addFilter(NOT_OURS);
    }
    return false;
  }
}
