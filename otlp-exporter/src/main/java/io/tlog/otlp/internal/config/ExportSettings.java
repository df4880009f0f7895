package io.tlog.otlp.internal.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import io.tlog.Destination;
import io.tlog.Id;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.CborWriter;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.LogsModes;
import io.tlog.otlp.OtlpSink;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Everything that can be set. It starts from the environment, and is fixed once a sink has it. */
public final class ExportSettings {
  /** Without it, replicas of a service would write to one series. */
  private static final String INSTANCE_ID = Id.random().toUuid().toString();

  public final Map<String, String> resource = new LinkedHashMap<>();
  public final boolean disabled;

  /** It is cumulative, delta or lowmemory. */
  private final String temporality;

  public final boolean exponentialHistograms;
  public final MetricTotals.Exemplars exemplars;
  public ExportingSink.@Nullable Sampler sampler;
  public RecordLimits limits;
  public Duration metricInterval;
  public LogsMode logs;
  public KeepRules keep;
  public @Nullable Path spool;
  public long spoolBytes;

  /** Null maps the spool's files wherever that works well. */
  public @Nullable Boolean spoolMapped;

  public long queueBytes = Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 4);
  public Duration block = Duration.ZERO;
  public boolean stats;

  /** For a shipper: a span that is open when a run ends may be finished by the next run. */
  public boolean resumesSpans;

  /** Off for a caller that gives its own account of what was not delivered. */
  public boolean reportsLeftovers = true;

  private final Map<OtlpSink.Signal, Endpoint> endpoints = new EnumMap<>(OtlpSink.Signal.class);

  public ExportSettings(Environment environment) {
    for (OtlpSink.Signal signal : OtlpSink.Signal.values()) {
      endpoints.put(signal, new Endpoint(signal, environment));
    }
    disabled = environment.read("OTEL_SDK_DISABLED", ExportSettings::trueOrFalse, false);
    resource.put("service.name", "unknown_service:java");
    resource.put("service.instance.id", INSTANCE_ID);
    resource.put("telemetry.sdk.name", "tlog");
    resource.put("telemetry.sdk.language", "java");
    resource.put("telemetry.sdk.version", version());
    resource.putAll(
        environment.read("OTEL_RESOURCE_ATTRIBUTES", ExportSettings::keyValues, Map.of()));
    resource.putAll(
        environment.read("OTEL_SERVICE_NAME", name -> Map.of("service.name", name), Map.of()));
    sampler = Samplers.fromEnvironment(environment);
    limits = RecordLimits.fromEnvironment(environment);
    metricInterval =
        Duration.ofMillis(
            environment.read(
                "OTEL_METRIC_EXPORT_INTERVAL",
                text -> Text.count(text, 1, Integer.MAX_VALUE),
                60_000));
    temporality =
        environment.read(
            "OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE",
            text -> Text.oneOf(text, "cumulative", "delta", "lowmemory"),
            "cumulative");
    exponentialHistograms =
        environment.read(
            "OTEL_EXPORTER_OTLP_METRICS_DEFAULT_HISTOGRAM_AGGREGATION",
            text ->
                Text.oneOf(text, "explicit_bucket_histogram", "base2_exponential_bucket_histogram")
                    .startsWith("base2"),
            false);
    exemplars =
        environment.read(
            "OTEL_METRICS_EXEMPLAR_FILTER",
            ExportSettings::exemplarFilter,
            MetricTotals.Exemplars.IN_SAMPLED_SPANS);
    logs = LogsModes.fromEnvironment(environment);
    keep = environment.read("TLOG_KEEP", KeepRules::parse, KeepRules.EVERYTHING);
    spool =
        environment
            .read("TLOG_SPOOL", text -> Optional.of(Path.of(text)), Optional.<Path>empty())
            .orElse(null);
    spoolBytes = environment.read("TLOG_SPOOL_SIZE", ExportSettings::capacity, 1L << 30);
  }

  /** Returns the settings of an environment with no variables. */
  public static ExportSettings defaults() {
    return new ExportSettings(new Environment(Map.of()));
  }

  /** Takes a destination's options, which win over the environment. */
  public void apply(Destination destination) {
    for (Endpoint endpoint : endpoints.values()) {
      endpoint.apply(destination);
    }
    logs = destination.option("logs", LogsModes::parse, logs);
    keep = destination.option("keep", KeepRules::parse, keep);
    queueBytes = destination.option("queue", ExportSettings::capacity, queueBytes);
    block = destination.option("block", Text::duration, block);
    spool =
        destination
            .option("spool", text -> Optional.of(Path.of(text)), Optional.ofNullable(spool))
            .orElse(null);
    spoolBytes = destination.option("spoolsize", ExportSettings::capacity, spoolBytes);
    spoolMapped =
        destination
            .option(
                "spoolmap", text -> Optional.of(Text.onOff(text)), Optional.ofNullable(spoolMapped))
            .orElse(null);
    stats = destination.option("stats", Text::onOff, stats);
  }

  /** A spool must have a start for a crash, and the rules of keep count a trace's open spans. */
  public boolean defersStarts() {
    return spool == null && keep.keepsEverything();
  }

  public Endpoint endpoint(OtlpSink.Signal signal) {
    return requireNonNull(endpoints.get(signal));
  }

  public MetricTotals.Preferences metricPreferences() {
    return new MetricTotals.Preferences(
        !temporality.equals("cumulative"),
        temporality.equals("delta"),
        exponentialHistograms,
        exemplars);
  }

  /** Returns the resource as a map in the wire format. */
  public byte[] encodedResource() {
    CborWriter out = new CborWriter();
    out.beginMap();
    resource.forEach((key, value) -> out.text(key).text(value));
    out.end();
    return out.toArray();
  }

  public static String version() {
    // A package in a named module does not see the jar's manifest.
    return Optional.ofNullable(ExportSettings.class.getModule().getDescriptor())
        .flatMap(ModuleDescriptor::rawVersion)
        .orElse(
            requireNonNullElse(
                ExportSettings.class.getPackage().getImplementationVersion(), "unknown"));
  }

  public static long capacity(String text) {
    return Text.size(text, "1MB", "1TB");
  }

  static boolean trueOrFalse(String text) {
    return Text.oneOf(text, "true", "false").equals("true");
  }

  /**
   * Parses {@code k=v,k=v}, percent-encoded. The message never holds the text, which may be secret.
   */
  private static Map<String, String> keyValues(String text) {
    Map<String, String> pairs = new LinkedHashMap<>();
    List<String> entries = Text.split(text, ',');
    for (int i = 0; i < entries.size(); i++) {
      pairs.putAll(keyValue(entries.get(i), i));
    }
    return pairs;
  }

  static Map<String, String> keyValue(String entry, int index) {
    int equals = entry.indexOf('=');
    if (equals < 1) {
      throw new IllegalArgumentException("entry " + (index + 1) + " is not name=value");
    }
    return Map.of(
        Text.percentDecode(entry.substring(0, equals).strip()),
        Text.percentDecode(entry.substring(equals + 1).strip()));
  }

  private static MetricTotals.Exemplars exemplarFilter(String text) {
    return switch (Text.oneOf(text, "always_on", "always_off", "trace_based")) {
      case "always_on" -> MetricTotals.Exemplars.ALL;
      case "always_off" -> MetricTotals.Exemplars.NONE;
      default -> MetricTotals.Exemplars.IN_SAMPLED_SPANS;
    };
  }
}
