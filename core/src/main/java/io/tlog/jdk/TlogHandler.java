package io.tlog.jdk;

import static java.util.Objects.requireNonNullElse;

import io.tlog.EventBuilder;
import io.tlog.Level;
import io.tlog.Tlog;
import io.tlog.internal.hide.FormatCall;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.seam.LevelControl;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.support.JavaAgent;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.SimpleFormatter;
import org.jspecify.annotations.Nullable;

/**
 * Hands {@code java.util.logging} records to tlog. Those below info pass only where {@link
 * Tlog#setLevels} allows them, or where the verbosity selects the topic {@code debug} or {@code
 * trace}.
 */
public final class TlogHandler extends Handler {
  private static final int MOST_LOGGERS = 10_000;

  private final Map<String, LoggingFrontEnd> loggers = new ConcurrentHashMap<>();

  /** Makes a handler, as {@code logging.properties} does. {@link #install} is the short way. */
  public TlogHandler() {
    setFormatter(new SimpleFormatter());
  }

  /** Puts this handler in the place of the root's, and has the JDK's levels follow tlog's. */
  public static synchronized void install() {
    java.util.logging.Logger root = java.util.logging.Logger.getLogger("");
    for (Handler handler : root.getHandlers()) {
      root.removeHandler(handler);
    }
    root.addHandler(new TlogHandler());
    new LevelControl(Tlog.logger()).follow(JulLevels::new);
  }

  @Override
  public void publish(LogRecord record) {
    if (record == null || !isLoggable(record) || JavaAgent.writesJul()) {
      return;
    }
    if (loggers.size() >= MOST_LOGGERS) {
      loggers.clear();
    }
    LoggingFrontEnd logger =
        loggers.computeIfAbsent(
            requireNonNullElse(record.getLoggerName(), ""),
            name -> new LoggingFrontEnd(Tlog.logger(name)).withOrigin("jul"));
    int level = level(record.getLevel().intValue()).number();
    if (logger.isEnabled(level)
        && logger.admitsTags()
        && !logger.suppresses(level, record.getMessage())) {
      String message = getFormatter().formatMessage(withoutSecrets(record, logger.hiding()));
      EventBuilder event = logger.begin(level, null);
      (record.getThrown() == null ? event : event.put("err", record.getThrown())).log(message);
    }
  }

  /** Other handlers get the same record, so a copy takes the safe parameters. */
  private static LogRecord withoutSecrets(LogRecord record, Hiding hiding) {
    Object[] parameters = record.getParameters();
    if (parameters == null || parameters.length == 0 || record.getMessage() == null) {
      return record;
    }
    FormatCall call =
        FormatCall.ofMessageFormat(
            Bundles.localised(record.getResourceBundle(), record.getMessage()), parameters, hiding);
    LogRecord copy = new LogRecord(record.getLevel(), call.format());
    try {
      copy.setParameters(call.forMessageFormat());
    } catch (RuntimeException e) {
      // A toString failed. The JDK's formatter also gives the bare format then.
    }
    return copy;
  }

  /** {@code System.Logger} numbers its levels the same way. */
  static Level level(int severity) {
    if (severity >= 900) {
      return severity >= 1000 ? Level.ERROR : Level.WARN;
    }
    return severity >= 800 ? Level.INFO : severity >= 500 ? Level.DEBUG : Level.TRACE;
  }

  /**
   * The JDK removes all handlers in a shutdown hook of its own, which would lose what the other
   * hooks log. It finds the handler to remove by this method, so on that one thread it finds none.
   */
  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        && !Thread.currentThread()
            .getClass()
            .getName()
            .equals("java.util.logging.LogManager$Cleaner");
  }

  @Override
  public int hashCode() {
    return System.identityHashCode(this);
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
