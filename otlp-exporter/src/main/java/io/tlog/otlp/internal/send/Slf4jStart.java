package io.tlog.otlp.internal.send;

import io.tlog.internal.support.Waits;

/**
 * Starts SLF4J on an ordinary thread, before Netty can start it on one of the exporter's.
 *
 * <p>SLF4J keeps what the application logs while it starts, and replays that on the thread that
 * started it. On an {@link ExporterThread} those logs would pass for the exporter's own, which are
 * not exported.
 */
final class Slf4jStart {
  private static volatile boolean tried;

  private Slf4jStart() {}

  static void beforeNetty() {
    if (!tried && Thread.currentThread() instanceof ExporterThread) {
      Thread starter = Waits.daemon("tlog-slf4j-start", Slf4jStart::start);
      starter.start();
      Waits.join(starter, Waits.PATIENCE_NANOS);
      tried = true;
    }
  }

  private static void start() {
    try {
      Class.forName("org.slf4j.LoggerFactory").getMethod("getILoggerFactory").invoke(null);
    } catch (ReflectiveOperationException | LinkageError e) {
      // SLF4J is absent, or has printed why it failed. Netty then logs through the JDK.
    }
  }
}
