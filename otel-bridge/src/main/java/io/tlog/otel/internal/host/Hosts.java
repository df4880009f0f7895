package io.tlog.otel.internal.host;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Host;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.api.HostLogs;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SdkOutlet;
import io.tlog.otel.internal.sdk.HostSampler;
import io.tlog.otel.internal.sdk.SdkFlush;
import java.time.Duration;
import java.util.List;

/** Makes the host behind a bridge, whoever installs it. */
public final class Hosts {
  private Hosts() {}

  /**
   * Makes a host for this pipeline.
   *
   * @param asks whether a log is left off its span once the backend is known to accept it as a
   *     record
   */
  public static Host of(
      OpenTelemetry openTelemetry, LogsMode logs, boolean asks, TracingHost pipeline) {
    SdkSetup setup = new SdkSetup(openTelemetry, logs, pipeline);
    return new OtelHost(
        openTelemetry,
        new HostLogs(openTelemetry, logs, asks, setup),
        timeout -> flush(openTelemetry, timeout),
        setup);
  }

  /**
   * Fits our parts in an SDK to the rest of it, bridged or not, and returns our processors and
   * exporters.
   */
  public static List<SdkOutlet> fit(OpenTelemetry openTelemetry) {
    SdkSurvey sdk = new SdkSurvey(openTelemetry);
    if (SpanFollowing.exportsUnsampled(sdk)) {
      sdk.named("HostSampler").forEach(part -> ((HostSampler) part.object()).neverRecord());
    }
    List<SdkOutlet> outlets = sdk.named("Echoes").map(part -> part.as(SdkOutlet.class)).toList();
    StockExporters stock = new StockExporters(sdk);
    outlets.forEach(outlet -> outlet.leaveOut(stock.places(outlet.kind())));
    return outlets;
  }

  private static boolean flush(OpenTelemetry host, Duration timeout) {
    // By name, because the SDK may not be on the class path.
    return !host.getClass().getName().startsWith("io.opentelemetry.sdk.")
        || SdkFlush.flush(host, timeout);
  }
}
