package io.tlog.otel.internal.autoconfigure;

import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.opentelemetry.sdk.autoconfigure.spi.logs.ConfigurableLogRecordExporterProvider;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.tlog.otel.TlogLogRecordExporter;

/** Makes {@code tlog} a name for {@code OTEL_LOGS_EXPORTER}. */
public final class LogRecordExporterProvider implements ConfigurableLogRecordExporterProvider {
  @Override
  public LogRecordExporter createExporter(ConfigProperties config) {
    return TlogLogRecordExporter.create();
  }

  @Override
  public String getName() {
    return AutoConfiguration.NAME;
  }
}
