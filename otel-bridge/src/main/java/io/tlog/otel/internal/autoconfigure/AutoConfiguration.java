package io.tlog.otel.internal.autoconfigure;

import static java.util.stream.Collectors.joining;

import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizer;
import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizerProvider;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.opentelemetry.sdk.autoconfigure.spi.metrics.ConfigurableMetricExporterProvider;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.trace.SdkTracerProviderBuilder;
import io.tlog.Tlog;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Text;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.HoldProcessor;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Makes {@code tlog} a name for {@code OTEL_METRICS_EXPORTER}, and fits the SDK to the other two
 * names.
 */
public final class AutoConfiguration
    implements AutoConfigurationCustomizerProvider, ConfigurableMetricExporterProvider {
  static final String NAME = "tlog";

  @Override
  public void customize(AutoConfigurationCustomizer sdk) {
    Shortcut shortcut = new Shortcut(sdk);
    sdk.addPropertiesCustomizer(config -> prepare(config, shortcut))
        .addTracerProviderCustomizer(
            (traces, config) -> shortcut.hasSpanProcessor() ? traces : withHold(traces));
  }

  private static SdkTracerProviderBuilder withHold(SdkTracerProviderBuilder traces) {
    try {
      return traces.addSpanProcessor(new HoldProcessor());
    } catch (LinkageError e) {
      return traces; // The jars are mixed, and tlog's first use says so.
    }
  }

  private static boolean isChosen(ConfigProperties config, String signal) {
    return config.getList("otel." + signal + ".exporter").stream().anyMatch(NAME::equalsIgnoreCase);
  }

  private static Map<String, String> prepare(ConfigProperties config, Shortcut shortcut) {
    Map<String, String> changes = new HashMap<>();
    for (String signal : List.of("traces", "logs")) {
      if (isChosen(config, signal)) {
        CoreVersion.check();
        shortcut.register();
        // The SDK looks a name up as it is spelt.
        String property = "otel." + signal + ".exporter";
        changes.put(
            property,
            config.getList(property).stream()
                .map(name -> NAME.equalsIgnoreCase(name) ? NAME : name)
                .collect(joining(",")));
      }
    }
    if (isChosen(config, "logs")
        && JavaAgent.sharesOutputWithApplication()
        && config.getBoolean(
            "otel.instrumentation.java-util-logging.enabled",
            config.getBoolean("otel.instrumentation.common.default-enabled", true))) {
      JavaAgent.claimJul();
    }
    return changes;
  }

  /** Last, so that it sees the lists as other customizers leave them. */
  @Override
  public int order() {
    return Integer.MAX_VALUE;
  }

  @Override
  public MetricExporter createExporter(ConfigProperties config) {
    CoreVersion.check();
    String preference =
        config.getString("otel.exporter.otlp.metrics.temporality.preference", "cumulative");
    return TlogMetricExporter.create(Tlog.logger(), temporality(preference));
  }

  @Override
  public String getName() {
    return NAME;
  }

  private static AggregationTemporalitySelector temporality(String preference) {
    return switch (Text.oneOf(preference, "cumulative", "delta", "lowmemory")) {
      case "delta" -> AggregationTemporalitySelector.deltaPreferred();
      case "lowmemory" -> AggregationTemporalitySelector.lowMemory();
      default -> AggregationTemporalitySelector.alwaysCumulative();
    };
  }
}
