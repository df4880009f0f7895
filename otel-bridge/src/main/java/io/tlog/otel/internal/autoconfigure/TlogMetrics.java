package io.tlog.otel.internal.autoconfigure;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.tlog.Logger;
import io.tlog.internal.support.Text;
import io.tlog.otel.TlogMetricExporter;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** Our metric exporter, with the two preferences that OpenTelemetry's OTLP exporter has. */
final class TlogMetrics implements MetricExporter {
  private static final String EXPLICIT = "explicit_bucket_histogram";

  private final MetricExporter exporter;
  private final boolean exponential;

  /**
   * A preference that is null or blank has its default. Throws IllegalArgumentException for an
   * unknown one.
   */
  TlogMetrics(Logger logger, @Nullable String temporality, @Nullable String histograms) {
    exponential =
        !Text.oneOf(orElse(histograms, EXPLICIT), EXPLICIT, "base2_exponential_bucket_histogram")
            .equals(EXPLICIT);
    exporter =
        TlogMetricExporter.create(
            logger,
            switch (Text.oneOf(
                orElse(temporality, "cumulative").replace("_", ""),
                "cumulative",
                "delta",
                "lowmemory")) {
              case "delta" -> AggregationTemporalitySelector.deltaPreferred();
              case "lowmemory" -> AggregationTemporalitySelector.lowMemory();
              default -> AggregationTemporalitySelector.alwaysCumulative();
            });
  }

  private static String orElse(@Nullable String preference, String standard) {
    return preference == null || preference.isBlank() ? standard : preference;
  }

  @Override
  public Aggregation getDefaultAggregation(InstrumentType type) {
    return exponential && type == InstrumentType.HISTOGRAM
        ? Aggregation.base2ExponentialBucketHistogram()
        : Aggregation.defaultAggregation();
  }

  @Override
  public AggregationTemporality getAggregationTemporality(InstrumentType type) {
    return exporter.getAggregationTemporality(type);
  }

  @Override
  public CompletableResultCode export(Collection<MetricData> metrics) {
    return exporter.export(metrics);
  }

  @Override
  public CompletableResultCode flush() {
    return exporter.flush();
  }

  @Override
  public CompletableResultCode shutdown() {
    return exporter.shutdown();
  }
}
