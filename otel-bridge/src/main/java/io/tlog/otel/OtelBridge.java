package io.tlog.otel;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.config.Environment;
import io.tlog.internal.pipeline.Loggers;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.ThreadHost;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.mapping.LogsModes;

/**
 * Sends tlog's spans, logs and metrics into the host's OpenTelemetry, through its API alone.
 *
 * <p>The host's tracer starts each span, so its sampler, processors and exporters apply, and its
 * context is the one source of the current span. tlog's own destinations keep getting every event.
 */
public final class OtelBridge implements AutoCloseable {
  private final Pipeline pipeline;
  private final Host host;

  private OtelBridge(Pipeline pipeline, Host host) {
    this.pipeline = pipeline;
    this.host = host;
  }

  /**
   * Bridges the process's loggers, in the place of any earlier bridge. {@code TLOG_OTEL_LOGS} says
   * how logs go, and defaults to both.
   */
  public static OtelBridge install(OpenTelemetry openTelemetry) {
    return install(openTelemetry, LogsModes.fromEnvironment(Environment.PROCESS));
  }

  /** Like {@link #install(OpenTelemetry)}, and says how logs go. */
  public static OtelBridge install(OpenTelemetry openTelemetry, LogsMode logs) {
    return install(openTelemetry, logs, Tlog.logger());
  }

  /** Bridges the loggers that share their sinks with this one, such as an independent logger's. */
  public static OtelBridge install(OpenTelemetry openTelemetry, LogsMode logs, Logger logger) {
    Host host =
        new OtelHost(requireNonNull(openTelemetry, "openTelemetry"), requireNonNull(logs, "logs"));
    Pipeline pipeline = Loggers.pipeline(logger);
    pipeline.change(draft -> draft.host = host);
    return new OtelBridge(pipeline, host);
  }

  /**
   * Removes this bridge, unless a later one has taken its place. Open spans still end in the host.
   */
  @Override
  public void close() {
    pipeline.change(draft -> draft.host = draft.host == host ? ThreadHost.INSTANCE : draft.host);
  }
}
