package io.tlog.internal.config;

import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.Notices;
import org.jspecify.annotations.Nullable;

/**
 * Registers the MBean. JMX takes longer to load than all of this library, so by default it is left
 * until the process has lived two seconds, and done on another thread.
 */
final class ManagementStarter {
  private static volatile @Nullable Background waiting;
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
      waiting =
          new Background("tlog-jmx", () -> registerIfPossible(pipeline)).startAfter(2_000_000_000L);
    }
  }

  private static long registerIfPossible(Pipeline pipeline) {
    try {
      if (ModuleLayer.boot().findModule("java.management").isPresent()) {
        unregister = Management.register(pipeline);
      }
    } catch (LinkageError e) {
      Notices.warn("cannot register with", "JMX", e);
    }
    return Background.END;
  }

  static void stop() {
    Background thread = waiting;
    if (thread != null) {
      thread.stop();
    }
    Runnable registered = unregister;
    unregister = null;
    if (registered != null) {
      registered.run();
    }
  }
}
