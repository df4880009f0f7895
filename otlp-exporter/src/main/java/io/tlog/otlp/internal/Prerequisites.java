package io.tlog.otlp.internal;

import io.tlog.Logger;
import io.tlog.internal.access.PipelineAccess;
import io.tlog.internal.support.Notices;

/** Guards this module's entry points. Each module has its own, since any other jar may be old. */
public final class Prerequisites {
  private Prerequisites() {}

  /**
   * Throws IllegalStateException if core is too old to report mixed versions itself, or if the JDK
   * lacks what every export needs.
   */
  public static void check() {
    try {
      // Initialising Logger exports the seam to this jar if only core is on the module path.
      Class.forName(Logger.class.getName());
      PipelineAccess.checkVersions();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(
          PipelineAccess.CORE_IS_TOO_OLD.formatted("tlog-otlp-exporter"), e);
    }
    try {
      // OpenTelemetry first needs it on the exporter's thread, whose death no caller would see.
      Class.forName(java.util.logging.Level.class.getName());
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(Notices.describe(e));
    }
  }
}
