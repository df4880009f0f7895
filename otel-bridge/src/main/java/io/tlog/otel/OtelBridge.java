package io.tlog.otel;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Environment;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.host.Hosts;
import io.tlog.otel.internal.mapping.LogsModes;

/**
 * Sends tlog's spans, logs and metrics into the host's OpenTelemetry, through its API alone.
 *
 * <p>The host's tracer starts each span, so its sampler, processors and exporters apply, and its
 * context is the one source of the current span. tlog's own destinations get each event once,
 * either directly or through the host.
 *
 * <p>Under the OpenTelemetry Java agent, or in an SDK whose configuration names it, tlog installs a
 * bridge by itself, as {@code TLOG_BRIDGE} says. One that is installed here takes its place,
 * whatever that setting is.
 */
public final class OtelBridge implements AutoCloseable {
  private final TracingHost pipeline;
  private final Host host;

  private OtelBridge(TracingHost pipeline, Host host) {
    this.pipeline = pipeline;
    this.host = host;
  }

  /**
   * Bridges the process's loggers, in the place of any earlier bridge. {@code TLOG_OTEL_LOGS} says
   * how logs go, and defaults to {@link LogsMode#AUTO}.
   */
  public static OtelBridge install(OpenTelemetry openTelemetry) {
    CoreVersion.check();
    return install(openTelemetry, LogsModes.fromEnvironment(Environment.PROCESS));
  }

  /** Like {@link #install(OpenTelemetry)}, and says how logs go. */
  public static OtelBridge install(OpenTelemetry openTelemetry, LogsMode logs) {
    return install(openTelemetry, logs, Tlog.logger());
  }

  /** Bridges the loggers that share their sinks with this one, such as an independent logger's. */
  public static OtelBridge install(OpenTelemetry openTelemetry, LogsMode logs, Logger logger) {
    CoreVersion.check();
    LogsMode mode = requireNonNull(logs, "logs") == LogsMode.AUTO ? LogsMode.BOTH : logs;
    TracingHost pipeline = new TracingHost(logger);
    Host host =
        Hosts.of(
            requireNonNull(openTelemetry, "openTelemetry"), mode, logs == LogsMode.AUTO, pipeline);
    pipeline.changeHost(earlier -> host);
    return new OtelBridge(pipeline, host);
  }

  /**
   * Removes this bridge, unless a later one has taken its place. Open spans still end in the host.
   * The bridge that tlog had installed by itself does not come back.
   */
  @Override
  public void close() {
    pipeline.changeHost(present -> present == host ? Host.ofThreads() : present);
  }
}
