package io.tlog.otel.internal.automatic;

import static java.util.Objects.requireNonNullElse;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Environment;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.host.Hosts;
import io.tlog.otel.internal.mapping.LogsModes;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/** The host of one offer. It stays the same object unless {@code TLOG_OTEL_LOGS} changes. */
final class OfferedHost implements Supplier<Host> {
  private final OpenTelemetry openTelemetry;
  private final Map<LogsMode, Host> made = new ConcurrentHashMap<>();

  OfferedHost(OpenTelemetry openTelemetry) {
    this.openTelemetry = openTelemetry;
  }

  @Override
  public Host get() {
    LogsMode mode = LogsModes.fromEnvironment(Environment.PROCESS);
    Host known = made.get(mode);
    if (known != null) {
      return known;
    }
    // Not computeIfAbsent, which would hold a lock while OpenTelemetry's classes load and log.
    Host host =
        Hosts.of(openTelemetry, mode, mode == LogsMode.AUTO, new TracingHost(Tlog.logger()));
    return requireNonNullElse(made.putIfAbsent(mode, host), host);
  }
}
