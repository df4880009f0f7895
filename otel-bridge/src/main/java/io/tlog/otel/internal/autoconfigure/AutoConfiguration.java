package io.tlog.otel.internal.autoconfigure;

import static java.util.stream.Collectors.joining;

import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizer;
import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizerProvider;
import io.opentelemetry.sdk.autoconfigure.spi.ConfigProperties;
import io.opentelemetry.sdk.autoconfigure.spi.internal.AutoConfigureListener;
import io.opentelemetry.sdk.autoconfigure.spi.metrics.ConfigurableMetricExporterProvider;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProviderBuilder;
import io.opentelemetry.sdk.trace.samplers.Sampler;
import io.tlog.Tlog;
import io.tlog.internal.support.JavaAgent;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.HoldProcessor;
import io.tlog.otel.internal.sdk.HostSampler;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Makes {@code tlog} a name for {@code OTEL_METRICS_EXPORTER}, and fits the SDK to the other two
 * names.
 */
public final class AutoConfiguration
    implements AutoConfigurationCustomizerProvider,
        ConfigurableMetricExporterProvider,
        AutoConfigureListener {
  static final String NAME = "tlog";

  @Override
  public void customize(AutoConfigurationCustomizer sdk) {
    Shortcut shortcut = new Shortcut(sdk);
    sdk.addPropertiesCustomizer(config -> prepare(config, shortcut))
        .addResourceCustomizer(AutoConfiguration::adoptSettings)
        .addSamplerCustomizer((sampler, config) -> withSkips(sampler))
        .addTracerProviderCustomizer(
            (traces, config) -> shortcut.hasSpanProcessor() ? traces : withHold(traces));
  }

  /** The resource is built first, and its customizers are the first to see the final settings. */
  private static Resource adoptSettings(Resource resource, ConfigProperties config) {
    if (Stream.of("traces", "logs", "metrics").anyMatch(signal -> isChosen(config, signal))
        || isInExtension()) {
      CoreVersion.check();
      ConfiguredSdk.adoptSettings(config);
    }
    if (isChosen(config, "logs")
        && config.getBoolean(
            "otel.instrumentation.java-util-logging.enabled",
            config.getBoolean("otel.instrumentation.common.default-enabled", true))) {
      ConfiguredSdk.claimJulIfShared(Tlog.logger());
    }
    return resource;
  }

  private static boolean isInExtension() {
    try {
      return JavaAgent.isInExtension();
    } catch (LinkageError e) {
      return false;
    }
  }

  @Override
  public void afterAutoConfigure(OpenTelemetrySdk sdk) {
    try {
      ConfiguredSdk.join(sdk);
    } catch (LinkageError e) {
      // The jars are mixed, and tlog's first use says so.
    }
  }

  private static Sampler withSkips(Sampler sampler) {
    try {
      return HostSampler.around(sampler);
    } catch (LinkageError e) {
      return sampler;
    }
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
    return new TlogMetrics(
        Tlog.logger(),
        config.getString("otel.exporter.otlp.metrics.temporality.preference"),
        config.getString("otel.exporter.otlp.metrics.default.histogram.aggregation"));
  }

  @Override
  public String getName() {
    return NAME;
  }
}
