package io.tlog.otlp.internal;

import io.tlog.Logger;
import io.tlog.internal.access.PipelineAccess;
import io.tlog.otel.internal.sdk.SdkVersions;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.Transports;

/** Guards this module's entry points. Each module has its own, since any other jar may be old. */
public final class Prerequisites {
  private Prerequisites() {}

  /**
   * Throws IllegalStateException if core is too old to report mixed versions itself, or if the JDK
   * or the host's OpenTelemetry lacks what every export needs.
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
    SdkVersions.check();
  }

  /** Throws IllegalStateException if a library that only these settings need cannot work. */
  public static void check(ExportSettings settings) {
    if (settings.sampler != null || settings.keep.hasRatio()) {
      SdkVersions.checkSamplers();
    }
    Transports.check(settings);
  }
}
