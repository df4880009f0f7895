package io.tlog.otel.internal.sdk;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.common.CompletableResultCode;
import java.time.Duration;
import java.util.List;

/** Flushes a host that is the SDK. */
public final class SdkFlush {

  private SdkFlush() {}

  public static boolean flush(OpenTelemetry otel, Duration timeout) {
    if (!(otel instanceof OpenTelemetrySdk sdk)) {
      return true;
    }
    List<CompletableResultCode> results =
        List.of(
            sdk.getSdkTracerProvider().forceFlush(),
            sdk.getSdkLoggerProvider().forceFlush(),
            sdk.getSdkMeterProvider().forceFlush());
    return CompletableResultCode.ofAll(results).join(timeout.toNanos(), NANOSECONDS).isSuccess();
  }
}
