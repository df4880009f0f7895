package io.tlog.benchmarks;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.encoder.JsonEncoder;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.OutputStreamAppender;
import java.io.OutputStream;
import java.util.function.BiFunction;
import org.apache.logging.log4j.core.Appender;
import org.apache.logging.log4j.core.config.Configuration;
import org.apache.logging.log4j.layout.template.json.JsonTemplateLayout;
import org.slf4j.LoggerFactory;

/**
 * Log4j 2 and Logback, set to write as JSON what tlog writes, and no more: time, level, logger,
 * message and fields.
 */
final class Peers {
  static final String NAME = "com.shop.Server";
  private static final String TEMPLATE =
      """
    {"t": {"$resolver": "timestamp"}, "level": {"$resolver": "level", "field": "name"},
     "logger": {"$resolver": "logger", "field": "name"}, "message": {"$resolver": "message"},
       "error": {"$resolver": "exception", "field": "stackTrace", "stackTrace": {"stringified": true}}}""";

  private Peers() {}

  static org.apache.logging.log4j.core.Logger log4j(
      boolean async, BiFunction<Configuration, JsonTemplateLayout, Appender> appenders) {
    if (async) {
      // Room for a whole round, because events went missing when a smaller ring filled.
      System.setProperty("log4j2.asyncLoggerRingBufferSize", "524288");
      System.setProperty(
          "log4j2.contextSelector",
          "org.apache.logging.log4j.core.async.AsyncLoggerContextSelector");
    }
    var logger =
        (org.apache.logging.log4j.core.Logger) org.apache.logging.log4j.LogManager.getLogger(NAME);
    Configuration config = logger.getContext().getConfiguration();
    Appender appender =
        appenders.apply(
            config,
            JsonTemplateLayout.newBuilder()
                .setConfiguration(config)
                .setEventTemplate(TEMPLATE)
                .build());
    appender.start();
    var root = config.getRootLogger();
    root.getAppenders().keySet().forEach(root::removeAppender);
    root.addAppender(appender, null, null);
    root.setLevel(org.apache.logging.log4j.Level.INFO);
    logger.getContext().updateLoggers();
    return logger;
  }

  /** Netty finds Logback on the class path, and would log each frame at its default level. */
  static void silenceLogback() {
    ((LoggerContext) LoggerFactory.getILoggerFactory())
        .getLogger(org.slf4j.Logger.ROOT_LOGGER_NAME)
        .setLevel(ch.qos.logback.classic.Level.WARN);
  }

  static org.slf4j.Logger logback(OutputStream out, boolean immediateFlush) {
    return logback(out, immediateFlush, false);
  }

  /** A call with arguments needs its message formatted, and one with an error needs its frames. */
  static org.slf4j.Logger logback(OutputStream out, boolean immediateFlush, boolean formats) {
    LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
    context.reset();
    JsonEncoder encoder = new JsonEncoder();
    encoder.setWithSequenceNumber(false);
    encoder.setWithNanoseconds(false);
    encoder.setWithThreadName(false);
    encoder.setWithContext(false);
    encoder.setWithMDC(false);
    encoder.setWithArguments(false);
    encoder.setWithThrowable(formats);
    encoder.setWithMessage(!formats);
    encoder.setWithFormattedMessage(formats);
    encoder.start();
    OutputStreamAppender<ILoggingEvent> appender = new OutputStreamAppender<>();
    appender.setContext(context);
    appender.setEncoder(encoder);
    appender.setImmediateFlush(immediateFlush);
    appender.setOutputStream(out);
    appender.start();
    context.getLogger(NAME).addAppender(appender);
    return context.getLogger(NAME);
  }
}
