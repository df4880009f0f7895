package io.tlog.otel.internal.autoconfigure;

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
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.HoldProcessor;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Makes {@code tlog} a name for {@code OTEL_TRACES_EXPORTER} and its two siblings.
 *
 * <p>An exporter would get spans only at their end, through a queue that drops. So the name is
 * taken out of the lists for traces and logs, and our processors are added in its place.
 */
public final class AutoConfiguration
    implements AutoConfigurationCustomizerProvider, ConfigurableMetricExporterProvider {
  private static final String NAME = "tlog";

  @Override
  public void customize(AutoConfigurationCustomizer sdk) {
    Set<String> chosen = ConcurrentHashMap.newKeySet();
    sdk.addPropertiesCustomizer(config -> withoutTlog(config, chosen))
        .addTracerProviderCustomizer(
            (traces, config) ->
                chosen.contains("traces")
                    ? traces.addSpanProcessor(TlogSpanProcessor.create())
                    : withHold(traces))
        .addLoggerProviderCustomizer(
            (logs, config) ->
                chosen.contains("logs")
                    ? logs.addLogRecordProcessor(TlogLogRecordProcessor.create())
                    : logs);
  }

  private static SdkTracerProviderBuilder withHold(SdkTracerProviderBuilder traces) {
    try {
      return traces.addSpanProcessor(new HoldProcessor());
    } catch (LinkageError e) {
      return traces; // The jars are mixed, and tlog's first use says so.
    }
  }

  private static Map<String, String> withoutTlog(ConfigProperties config, Set<String> chosen) {
    Map<String, String> changes = new HashMap<>();
    for (String signal : List.of("traces", "logs")) {
      String property = "otel." + signal + ".exporter";
      List<String> others = new ArrayList<>(config.getList(property));
      if (others.removeIf(NAME::equalsIgnoreCase)) {
        CoreVersion.check();
        chosen.add(signal);
        changes.put(property, others.isEmpty() ? "none" : String.join(",", others));
      }
    }
    if (chosen.contains("logs")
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
