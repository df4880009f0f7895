package io.tlog.otlp.internal;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.SinkProvider;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Libraries;
import io.tlog.otel.internal.sdk.SdkVersions;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.Transports;

/** The destination {@code otlp}. */
public final class OtlpProvider implements SinkProvider {
  @Override
  public String scheme() {
    return "otlp";
  }

  @Override
  public Sink open(Destination destination) {
    checkLibraries();
    if (!destination.target().equalsIgnoreCase("otlp")) {
      throw new IllegalArgumentException(
          "write otlp?endpoint=http://host:4317, or set OTEL_EXPORTER_OTLP_ENDPOINT");
    }
    ExportSettings settings = new ExportSettings(Environment.PROCESS);
    settings.apply(destination);
    destination.rejectUnknownOptions();
    checkLibraries(settings);
    return Exporter.start(settings, Transports::open);
  }

  /**
   * Throws IllegalStateException if core is too old, or if the JDK or the host's OpenTelemetry
   * lacks what every export needs.
   */
  public static void checkLibraries() {
    try {
      // Initialising Logger exports the seam to this jar if only core is on the module path.
      Class.forName(io.tlog.Logger.class.getName());
      Libraries.check();
    } catch (ClassNotFoundException | NoClassDefFoundError e) {
      throw new IllegalStateException(Libraries.CORE_IS_TOO_OLD.formatted("tlog-otlp-exporter"), e);
    }
    SdkVersions.check();
  }

  /** Throws IllegalStateException if a library that only these settings need cannot work. */
  public static void checkLibraries(ExportSettings settings) {
    if (settings.sampler != null || settings.keep.hasRatio()) {
      SdkVersions.checkSamplers();
    }
    Transports.check(settings);
  }
}
