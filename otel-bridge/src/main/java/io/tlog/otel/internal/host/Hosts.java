package io.tlog.otel.internal.host;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Host;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.sdk.SdkFlush;
import java.time.Duration;

/** Makes the host behind a bridge, whoever installs it. */
public final class Hosts {
  private Hosts() {}

  public static Host of(OpenTelemetry openTelemetry, LogsMode logs, TracingHost pipeline) {
    return new OtelHost(
        openTelemetry,
        logs,
        timeout -> flush(openTelemetry, timeout),
        new ReturnPaths(new SdkSurvey(openTelemetry), logs, pipeline));
  }

  private static boolean flush(OpenTelemetry host, Duration timeout) {
    // By name, because the SDK may not be on the class path.
    return !host.getClass().getName().startsWith("io.opentelemetry.sdk.")
        || SdkFlush.flush(host, timeout);
  }
}
