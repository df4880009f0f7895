package io.tlog.otlp.internal.send;

import io.opentelemetry.api.impl.InstrumentationUtil;
import io.tlog.internal.support.TransportLoggers;
import io.tlog.internal.support.Waits;

/** One of the exporter's threads. A Java agent does not trace it, and its logs are not exported. */
public final class ExporterThread extends Thread implements TransportLoggers.OwnThread {
  /** The helper came with OpenTelemetry 1.63, and the host may pin an older API. */
  private static final boolean CAN_SUPPRESS = canSuppress();

  private ExporterThread(String name, Runnable work) {
    super(null, () -> untraced(work), name, 0, false);
  }

  public static Thread of(String name, Runnable work) {
    return Waits.daemon(new ExporterThread(name, work));
  }

  static void untraced(Runnable work) {
    if (CAN_SUPPRESS) {
      InstrumentationUtil.suppressInstrumentation(work);
    } else {
      work.run();
    }
  }

  /** Older APIs lack the class. A literal, because the agent renames it inside an extension. */
  private static boolean canSuppress() {
    try {
      return InstrumentationUtil.class.getMethods().length > 0;
    } catch (LinkageError e) {
      return false;
    }
  }
}
