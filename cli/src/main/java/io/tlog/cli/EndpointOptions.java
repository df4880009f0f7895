package io.tlog.cli;

import io.tlog.internal.support.Environment;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.ExportSettings;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Where a command sends OTLP. What is not given comes from the environment. */
final class EndpointOptions {
  @Option(
      names = "--endpoint",
      paramLabel = "URL",
      description = "The backend, as in http://localhost:4317. The OTEL_* variables apply too.")
  @Nullable String url;

  @Option(names = "--protocol", paramLabel = "NAME", description = "grpc or http/protobuf.")
  @Nullable String protocol;

  /**
   * A command's own sink takes no part in the spool or the sampling of a service that runs beside
   * it.
   */
  ExportSettings settings(Environment environment) {
    ExportSettings settings = new ExportSettings(environment);
    if (settings.disabled) {
      throw new IllegalArgumentException("OTEL_SDK_DISABLED is true, so nothing would be sent");
    }
    settings.spool = null;
    settings.sampler = null;
    for (OtlpSink.Signal signal : OtlpSink.Signal.values()) {
      if (url != null) {
        settings.endpoint(signal).setUrl(url, true);
      }
      if (protocol != null) {
        settings.endpoint(signal).setProtocol(protocol);
      }
    }
    return settings;
  }
}
