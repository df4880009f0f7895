package io.tlog.otel.internal.sdk;

import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.tlog.internal.support.Text;

/** Reads {@code OTEL_EXPORTER_OTLP_METRICS_TEMPORALITY_PREFERENCE}. */
public final class Temporalities {
  private Temporalities() {}

  public static AggregationTemporalitySelector parse(String preference) {
    return switch (Text.oneOf(preference, "cumulative", "delta", "lowmemory")) {
      case "delta" -> AggregationTemporalitySelector.deltaPreferred();
      case "lowmemory" -> AggregationTemporalitySelector.lowMemory();
      default -> AggregationTemporalitySelector.alwaysCumulative();
    };
  }
}
