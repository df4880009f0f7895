package io.tlog.otlp;

import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.resources.Resource;
import io.tlog.LoggerBuilder;
import io.tlog.RootLogger;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.testing.Backend;
import io.tlog.testing.Protocol;

class BridgeMappingTest extends MappingContract {
  private OpenTelemetrySdk sdk;

  @Override
  Protocol protocol() {
    return Protocol.HTTP;
  }

  @Override
  RootLogger connect(LoggerBuilder logger, Backend backend) {
    OfficialSdk official =
        new OfficialSdk(backend, Resource.builder().put("service.name", "shop").build());
    official.metrics.registerMetricReader(PeriodicMetricReader.create(official.metricExporter));
    sdk = official.build();
    RootLogger log = logger.output("discard").build();
    OtelBridge.install(sdk, LogsMode.BOTH, log);
    return log;
  }

  @Override
  void disconnect() {
    sdk.close();
  }
}
