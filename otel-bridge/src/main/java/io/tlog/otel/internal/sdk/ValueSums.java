package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.ExemplarFilter;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.CollectionRegistration;
import io.opentelemetry.sdk.metrics.export.MetricReader;
import io.tlog.internal.support.MetricTotals;
import io.tlog.otel.internal.api.Instruments;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.api.Workbench;
import java.util.Collection;

/**
 * Adds up metric values that come as events, as from a file, with OpenTelemetry's metrics SDK. The
 * SDK collects when it is asked, on the asking thread.
 */
public final class ValueSums implements MetricReader {
  private final AggregationTemporalitySelector temporality;
  private final boolean exponential;
  private final Instruments instruments;
  private CollectionRegistration registration = CollectionRegistration.noop();

  public ValueSums(
      AggregationTemporalitySelector temporality,
      boolean exponential,
      MetricTotals.Exemplars exemplars) {
    this.temporality = temporality;
    this.exponential = exponential;
    ExemplarFilter filter =
        switch (exemplars) {
          case ALL -> ExemplarFilter.alwaysOn();
          case NONE -> ExemplarFilter.alwaysOff();
          case IN_SAMPLED_SPANS -> ExemplarFilter.traceBased();
        };
    instruments =
        new Instruments(
            SdkMeterProvider.builder().registerMetricReader(this).setExemplarFilter(filter).build(),
            "");
  }

  /** Returns the attributes of the value's series, or throws if it cannot be added. */
  public Attributes add(byte[] event, int offset) {
    Workbench bench = Workbench.acquire();
    try {
      return instruments.record(bench, SpanContexts.contextOf(bench.view.parse(event, offset)));
    } finally {
      bench.release();
    }
  }

  public Collection<MetricData> collect() {
    return registration.collectAllMetrics();
  }

  @Override
  public void register(CollectionRegistration source) {
    registration = source;
  }

  @Override
  public AggregationTemporality getAggregationTemporality(InstrumentType type) {
    return temporality.getAggregationTemporality(type);
  }

  @Override
  public Aggregation getDefaultAggregation(InstrumentType type) {
    return type == InstrumentType.HISTOGRAM && exponential
        ? Aggregation.base2ExponentialBucketHistogram()
        : Aggregation.defaultAggregation();
  }

  @Override
  public CompletableResultCode forceFlush() {
    return CompletableResultCode.ofSuccess();
  }

  @Override
  public CompletableResultCode shutdown() {
    return CompletableResultCode.ofSuccess();
  }
}
