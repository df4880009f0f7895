package io.tlog.otlp.internal;

import io.tlog.Destination;
import io.tlog.Sink;
import io.tlog.SinkProvider;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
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
    Prerequisites.check();
    if (!destination.target().equalsIgnoreCase("otlp")) {
      throw new IllegalArgumentException(
          "write otlp?endpoint=http://host:4317, or set OTEL_EXPORTER_OTLP_ENDPOINT");
    }
    ExportSettings settings = new ExportSettings(Environment.PROCESS);
    settings.apply(destination);
    destination.rejectUnknownOptions();
    if (destination.option("metrics", Text::keyword, "").equals("values")) {
      SdkVersions.checkSums();
    }
    Prerequisites.check(settings);
    return Exporter.start(settings, Transports::open);
  }
}
