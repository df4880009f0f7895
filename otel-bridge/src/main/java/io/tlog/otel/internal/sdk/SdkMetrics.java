package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.DoubleExemplarData;
import io.opentelemetry.sdk.metrics.data.ExemplarData;
import io.opentelemetry.sdk.metrics.data.ExponentialHistogramData;
import io.opentelemetry.sdk.metrics.data.HistogramData;
import io.opentelemetry.sdk.metrics.data.LongExemplarData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.metrics.data.SumData;
import io.tlog.internal.encode.Pairs;
import io.tlog.internal.metric.PointWriter;
import io.tlog.internal.support.Text;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import org.jspecify.annotations.Nullable;

/** Writes the SDK's metric points as events. */
public final class SdkMetrics {
  private SdkMetrics() {}

  public static void write(MetricData metric, MergedPoints series, OtelEventWriter writer) {
    PointData point = series.last();
    PointWriter figures =
        new PointWriter(
            writer,
            descriptor(metric),
            series.start(),
            point.getEpochNanos(),
            series.value(metric.getData() instanceof SumData));
    series.writeDistribution(figures);
    figures.end(0, series.exemplars().stream().map(SdkMetrics::exemplar).toList());
    SdkValues.scope(metric.getInstrumentationScopeInfo(), writer);
    writer.fields(SdkValues.pairs(point.getAttributes()));
  }

  /** Returns null for a kind of metric that has none. */
  private static @Nullable AggregationTemporality temporality(MetricData metric) {
    if (metric.getData() instanceof SumData<?> sum) {
      return sum.getAggregationTemporality();
    }
    if (metric.getData() instanceof HistogramData histogram) {
      return histogram.getAggregationTemporality();
    }
    return metric.getData() instanceof ExponentialHistogramData scaled
        ? scaled.getAggregationTemporality()
        : null;
  }

  private static PointWriter.Descriptor descriptor(MetricData metric) {
    String type =
        switch (metric.getType()) {
          case LONG_SUM, DOUBLE_SUM -> "sum";
          case LONG_GAUGE, DOUBLE_GAUGE -> "gauge";
          case HISTOGRAM -> "histogram";
          case EXPONENTIAL_HISTOGRAM -> "exponential_histogram";
          case SUMMARY -> "quantiles";
        };
    AggregationTemporality temporality = temporality(metric);
    boolean monotonic = metric.getData() instanceof SumData<?> sum && sum.isMonotonic();
    return new PointWriter.Descriptor(
        metric.getName(),
        type,
        metric.getDescription(),
        metric.getUnit(),
        temporality == null
            ? 0
            : PointWriter.TEMPORALITIES.indexOf(Text.keyword(temporality.name())),
        monotonic,
        Pairs.NONE);
  }

  private static PointWriter.Exemplar exemplar(ExemplarData exemplar) {
    SpanContext span = exemplar.getSpanContext();
    Number value =
        exemplar instanceof LongExemplarData whole
            ? (Number) whole.getValue()
            : (Number) ((DoubleExemplarData) exemplar).getValue();
    return new PointWriter.Exemplar(
        exemplar.getEpochNanos(),
        value,
        SpanContexts.traceHigh(span),
        SpanContexts.traceLow(span),
        SpanContexts.span(span),
        SdkValues.pairs(exemplar.getFilteredAttributes()));
  }
}
