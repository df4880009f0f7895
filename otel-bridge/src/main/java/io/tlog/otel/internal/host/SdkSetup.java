package io.tlog.otel.internal.host;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.support.Environment;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.api.HostLogs;
import io.tlog.otel.internal.api.SdkWatcher;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What a host's SDK has decided, as its {@link SdkSurvey} shows. */
final class SdkSetup implements HostSetup, HostLogs.Backend {
  /** The samplers that drop some roots, as they describe themselves. */
  private static final Pattern DROPS =
      Pattern.compile(
          "(^|root:|\\{)(AlwaysOff|TraceIdRatioBased\\{0|\\w*Probability\\w*\\{[^}]*\\b0\\.)");

  private final StockExporters stock;
  private final List<Supplier<@Nullable Object>> shutdownResults;
  private final ReturnPaths returns;
  private final SpanFollowing spans;
  private final Map<String, ?> resource;
  private final boolean views;
  private final boolean samplesOut;
  private final TracingHost pipeline;

  SdkSetup(OpenTelemetry host, LogsMode logs, TracingHost pipeline) {
    this.pipeline = pipeline;
    SdkSurvey sdk = new SdkSurvey(host);
    stock = new StockExporters(sdk);
    shutdownResults =
        Stream.of("TracerSharedState", "LoggerSharedState")
            .flatMap(sdk::named)
            .map(state -> SdkSurvey.reader(state.object(), "shutdownResult"))
            .toList();
    spans = new SpanFollowing(sdk, pipeline);
    SdkWatcher extension = spans.extension();
    if (extension != null) {
      Environment.setFromHost(key -> settingOf(extension, key));
    }
    returns = new ReturnPaths(sdk, stock, logs, pipeline);
    resource = resourceOf(sdk);
    views = sdk.hasViews();
    samplesOut =
        sdk.named("SdkTracerProvider")
            .map(provider -> SdkSurvey.call(provider.object(), "getSampler"))
            .filter(Objects::nonNull)
            .anyMatch(
                sampler ->
                    DROPS
                        .matcher(String.valueOf(SdkSurvey.call(sampler, "getDescription")))
                        .find());
  }

  /**
   * The agent's default protocol goes with its own endpoint, and not with one that a destination
   * names.
   */
  private static @Nullable String settingOf(SdkWatcher extension, String key) {
    return !key.startsWith("otel.")
            || (key.endsWith(".protocol")
                && extension.setting("otel.exporter.otlp.endpoint") == null)
        ? null
        : extension.setting(key);
  }

  /** Each provider has a resource. In code, people often set only one of them. */
  private static Map<String, ?> resourceOf(SdkSurvey sdk) {
    List<Map<String, Object>> resources =
        Stream.of(
                "TracerSharedState",
                "LoggerSharedState",
                "MeterProviderSharedState",
                "AutoValue_MeterProviderSharedState")
            .flatMap(sdk::named)
            .map(state -> SdkSurvey.call(state.object(), "getResource"))
            .filter(Objects::nonNull)
            .map(SdkSetup::labelsOf)
            .toList();
    return resources.stream()
        .filter(labels -> labels.containsKey("service"))
        .findFirst()
        .or(() -> resources.stream().findFirst())
        .orElse(Map.of());
  }

  private static Map<String, Object> labelsOf(Object resource) {
    Map<String, Object> labels = new LinkedHashMap<>();
    Object attributes = SdkSurvey.call(resource, "getAttributes");
    if (attributes != null && SdkSurvey.call(attributes, "asMap") instanceof Map<?, ?> all) {
      all.forEach(
          (key, value) -> {
            String name = String.valueOf(SdkSurvey.call(key, "getKey"));
            if (!EncodedResource.isPlaceholder(value)) {
              labels.put(
                  ResourceNames.label(name), EncodedResource.withoutCredentials(name, value));
            }
          });
      labels.put(SCHEMA_LABEL, Objects.toString(SdkSurvey.call(resource, "getSchemaUrl"), ""));
    }
    return labels;
  }

  @Override
  public boolean delivers(char kind, String place) {
    return (isExporting(kind) && stock.deliver(kind, place)) || returns.delivers(kind, place);
  }

  @Override
  public Set<String> backends(char kind) {
    return isExporting(kind) ? stock.places(kind) : Set.of();
  }

  /** Totals that the SDK has exported must not be sent again after its end. */
  private boolean isExporting(char kind) {
    return kind == EventView.METRIC || !hasShutDown();
  }

  @Override
  public boolean hasShutDown() {
    for (Supplier<@Nullable Object> result : shutdownResults) {
      if (result.get() != null) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean feeds(String place) {
    return returns.feeds(place);
  }

  @Override
  public boolean feedsLogs(String place) {
    return returns.feedsLogs(place);
  }

  @Override
  public Map<String, ?> resource() {
    return resource;
  }

  @Override
  public boolean hasViews() {
    return views;
  }

  @Override
  public boolean samplesOut() {
    return samplesOut;
  }

  @Override
  public boolean hasSkipped(long traceLow) {
    SdkWatcher extension = spans.extension();
    return extension != null
        ? extension.hasSkipped(traceLow)
        : pipeline.skips().remembers(traceLow);
  }

  @Override
  public boolean followSpans() {
    return spans.start();
  }

  @Override
  public boolean showsRecords() {
    return stock.logsArrive();
  }

  @Override
  public void noteSpanEvent(String spanId, long time) {
    returns.noteSpanEvent(spanId, time);
  }
}
