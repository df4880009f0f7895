package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.api.trace.TraceFlags;
import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.CollectionRegistration;
import io.opentelemetry.sdk.metrics.export.MetricReader;
import io.tlog.internal.support.MetricTotals;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.EventMapper;
import io.tlog.otel.internal.api.Instruments;
import io.tlog.otel.internal.api.SpanContexts;
import java.util.Collection;

/**
 * Adds up metric values that come as events, as from a file, with OpenTelemetry's metrics SDK. The
 * SDK collects when it is asked, on the asking thread.
 */
public final class ValueSums implements MetricReader {
  /** Sampled, but with no ids for an exemplar to show. */
  private static final Context SAMPLED_OUTSIDE_SPANS = sampled(SpanContext.getInvalid());

  private final AggregationTemporalitySelector temporality;
  private final boolean exponential;
  private final MetricTotals.Exemplars exemplars;
  private final SdkMeterProvider provider;
  private final Instruments instruments;
  private CollectionRegistration registration = CollectionRegistration.noop();

  public ValueSums(
      AggregationTemporalitySelector temporality,
      boolean exponential,
      MetricTotals.Exemplars exemplars) {
    this.temporality = temporality;
    this.exponential = exponential;
    this.exemplars = exemplars;
    provider = SdkMeterProvider.builder().registerMetricReader(this).build();
    instruments = new Instruments(provider, "");
  }

  /** Returns the attributes of the value's series, or throws if it cannot be added. */
  public Attributes add(byte[] event, int offset) {
    EventMapper bench = EventMapper.acquire();
    try {
      return instruments.record(bench, contextOf(bench.view.parse(event, offset)));
    } finally {
      bench.release();
    }
  }

  /**
   * The SDK takes exemplars from values in a sampled context. Its setting for that is internal
   * before 1.56, so the context that it is given carries our choice instead.
   */
  private Context contextOf(EventView value) {
    return switch (exemplars) {
      case NONE -> Context.root();
      case IN_SAMPLED_SPANS -> SpanContexts.contextOf(value);
      case ALL -> value.has(Key.SPAN) ? sampled(SpanContexts.of(value)) : SAMPLED_OUTSIDE_SPANS;
    };
  }

  private static Context sampled(SpanContext span) {
    return Context.root()
        .with(
            Span.wrap(
                SpanContext.create(
                    span.getTraceId(),
                    span.getSpanId(),
                    TraceFlags.getSampled(),
                    span.getTraceState())));
  }

  /** Adds up a value of each kind, so that jars that do not fit throw their LinkageError now. */
  void tryOut() {
    Meter meter = provider.get("trial");
    Attributes none = Attributes.empty();
    meter.counterBuilder("counter").ofDoubles().build().add(1, none, SAMPLED_OUTSIDE_SPANS);
    meter.gaugeBuilder("gauge").build().set(1, none, SAMPLED_OUTSIDE_SPANS);
    meter.histogramBuilder("histogram").build().record(1, none, SAMPLED_OUTSIDE_SPANS);
    collect();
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
