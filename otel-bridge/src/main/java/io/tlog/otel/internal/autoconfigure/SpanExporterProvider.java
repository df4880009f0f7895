package io.tlog.otel.internal.autoconfigure;

import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.opentelemetry.sdk.autoconfigure.spi.traces.ConfigurableSpanExporterProvider;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.otel.TlogSpanExporter;

/** Makes {@code tlog} a name for {@code OTEL_TRACES_EXPORTER}. */
public final class SpanExporterProvider implements ConfigurableSpanExporterProvider {
  @Override
  public SpanExporter createExporter(ConfigProperties config) {
    return TlogSpanExporter.create();
  }

  @Override
  public String getName() {
    return AutoConfiguration.NAME;
  }
}
