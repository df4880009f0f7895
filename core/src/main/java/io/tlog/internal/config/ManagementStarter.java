package io.tlog.internal.config;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/**
 * Registers the MBean. JMX takes longer to load than all of this library, so by default it is left
 * until the process has lived two seconds, and done on another thread.
 */
final class ManagementStarter {
  private static volatile CountDownLatch stop = new CountDownLatch(0);
  private static volatile @Nullable Thread waiting;
  private static volatile @Nullable Runnable unregister;

  private ManagementStarter() {}

  static void start(Pipeline pipeline, String mode) {
    if (mode.equals("on")) {
      try {
        unregister = Management.register(pipeline);
      } catch (NoClassDefFoundError e) {
        Notices.tell("cannot register with JMX: " + Notices.describe(e));
      }
    } else if (mode.equals("auto")) {
      CountDownLatch stopped = new CountDownLatch(1);
      stop = stopped;
      Thread thread =
          Waits.daemon(
              "tlog-jmx",
              () -> {
                if (!Waits.await(2_000_000_000L, nanos -> stopped.await(nanos, NANOSECONDS))) {
                  registerIfPossible(pipeline);
                }
              });
      waiting = thread;
      thread.start();
    }
  }

  private static void registerIfPossible(Pipeline pipeline) {
    try {
      if (ModuleLayer.boot().findModule("java.management").isPresent()) {
        unregister = Management.register(pipeline);
      }
    } catch (Error e) {
      Notices.warn("cannot register with", "JMX", e);
    }
  }

  static void stop() {
    stop.countDown();
    Thread thread = waiting;
    if (thread != null) {
      Waits.join(thread, Waits.FLUSH_TIMEOUT.toNanos());
    }
    Runnable registered = unregister;
    unregister = null;
    if (registered != null) {
      registered.run();
    }
  }
}
