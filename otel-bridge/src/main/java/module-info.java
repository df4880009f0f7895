import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizerProvider;
import io.opentelemetry.sdk.autoconfigure.spi.logs.ConfigurableLogRecordExporterProvider;
import io.opentelemetry.sdk.autoconfigure.spi.metrics.ConfigurableMetricExporterProvider;
import io.opentelemetry.sdk.autoconfigure.spi.traces.ConfigurableSpanExporterProvider;
import io.tlog.internal.span.Host;
import io.tlog.otel.internal.autoconfigure.AutoConfiguration;
import io.tlog.otel.internal.autoconfigure.Components;
import io.tlog.otel.internal.autoconfigure.LogRecordExporterProvider;
import io.tlog.otel.internal.autoconfigure.SpanExporterProvider;
import io.tlog.otel.internal.automatic.AgentBridge;

/** The bridge to OpenTelemetry's API, and the processors for its SDK. */
@SuppressWarnings({
  "module", // The modules that get the internal packages are compiled later.
  "requires-transitive-automatic" // OpenTelemetry's API has a fixed name, but no descriptor.
})
module io.tlog.otel {
  requires transitive io.opentelemetry.api;
  requires transitive io.tlog;
  requires io.opentelemetry.context;
  requires io.opentelemetry.sdk.autoconfigure.spi;

  // OpenTelemetry logs through it, and an automatic module cannot say so.
  requires java.logging;

  // Not transitive, or a program that has only the API would not compile. A program that reads one
  // automatic module, such as the API, reads the SDK's too.
  requires static io.opentelemetry.sdk;
  requires static io.opentelemetry.sdk.common;
  requires static io.opentelemetry.sdk.logs;
  requires static io.opentelemetry.sdk.metrics;
  requires static io.opentelemetry.sdk.trace;
  requires static io.opentelemetry.api.incubator;
  requires static org.jspecify;

  exports io.tlog.otel;
  exports io.tlog.otel.internal.api to
      io.tlog.otlp,
      io.tlog.prometheus;
  exports io.tlog.otel.internal.mapping to
      io.tlog.otlp,
      io.tlog.prometheus;
  exports io.tlog.otel.internal.sdk to
      io.tlog.otlp,
      io.tlog.prometheus;

  provides AutoConfigurationCustomizerProvider with
      AutoConfiguration;
  provides ConfigurableMetricExporterProvider with
      AutoConfiguration;
  provides ConfigurableSpanExporterProvider with
      SpanExporterProvider;
  provides ConfigurableLogRecordExporterProvider with
      LogRecordExporterProvider;
  provides io.opentelemetry.sdk.autoconfigure.spi.internal.ComponentProvider with
      Components.SpanProcessors,
      Components.SpanExporters,
      Components.LogProcessors,
      Components.LogExporters,
      Components.MetricExporters;
  provides Host.OfAgent with
      AgentBridge;
}
