package io.tlog.otel.internal.api;

import io.tlog.Logger;
import io.tlog.internal.support.Libraries;

/** Guards this module's entry points. It cannot be shared, since any other jar may be old. */
public final class CoreVersion {
  private CoreVersion() {}

  /** Throws IllegalStateException if core is too old to report mixed versions itself. */
  public static void check() {
    try {
      // Initialising Logger exports the seam to this jar if only core is on the module path.
      Class.forName(Logger.class.getName());
      Libraries.check();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(Libraries.CORE_IS_TOO_OLD.formatted("tlog-otel-bridge"), e);
    }
  }
}
