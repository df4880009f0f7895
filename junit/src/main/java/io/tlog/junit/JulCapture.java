package io.tlog.junit;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.support.Libraries;
import io.tlog.internal.wire.Levels;
import io.tlog.jdk.TlogHandler;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** Hands tlog the records of {@code java.util.logging} that no other handler would bring to it. */
final class JulCapture extends Handler {
  private static final List<Level> FROM_TRACE =
      List.of(Level.ALL, Level.FINE, Level.INFO, Level.WARNING, Level.SEVERE, Level.OFF, Level.OFF);

  private final Logger root = Logger.getLogger("");
  private final TlogHandler tlog = new TlogHandler();

  /** The loggers whose levels are changed. The JDK forgets a logger once nobody holds it. */
  private final Map<String, Original> originals = new HashMap<>();

  private record Original(Logger logger, @Nullable Level level) {
    void restore() {
      logger.setLevel(level);
    }
  }

  void attach() {
    if (!List.of(root.getHandlers()).contains(this)) {
      root.addHandler(this);
    }
  }

  void detach() {
    root.removeHandler(this);
  }

  /**
   * Gives these loggers their levels, and all others the ones that they had at first.
   *
   * @param changeTlog gives tlog the same levels, which an installed {@link TlogHandler} follows
   */
  void setLevels(Map<String, Integer> byName, Runnable changeTlog) {
    for (String name : byName.keySet()) {
      Logger logger = Logger.getLogger(name);
      originals.putIfAbsent(name, new Original(logger, logger.getLevel()));
    }
    List<Original> released = new ArrayList<>();
    for (String name : List.copyOf(originals.keySet())) {
      if (!byName.containsKey(name)) {
        released.add(originals.remove(name));
      }
    }
    released.forEach(Original::restore);
    changeTlog.run();
    // An installed handler clears the level of a logger for which tlog no longer has a rule.
    released.stream().filter(each -> each.logger.getLevel() == null).forEach(Original::restore);
    byName.forEach(
        (name, level) -> Logger.getLogger(name).setLevel(FROM_TRACE.get(level - Levels.LOWEST)));
  }

  /** It decides for each record, because a framework may install its handler during the test. */
  @Override
  public void publish(LogRecord record) {
    if (record != null && !reachesTlog(record)) {
      tlog.publish(record);
    }
  }

  private boolean reachesTlog(LogRecord record) {
    Logger named =
        LogManager.getLogManager().getLogger(requireNonNullElse(record.getLoggerName(), ""));
    for (Logger logger = requireNonNullElse(named, root);
        logger != null;
        logger = logger.getParent()) {
      for (Handler handler : logger.getHandlers()) {
        if ((handler instanceof TlogHandler && handler.isLoggable(record))
            || (Libraries.takesSlf4j()
                && handler.getClass().getName().equals("org.slf4j.bridge.SLF4JBridgeHandler"))) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public void flush() {}

  @Override
  public void close() {}
}
