package io.tlog.cli.otlp;

import com.google.protobuf.Message;
import io.opentelemetry.proto.metrics.v1.DataPointFlags;
import io.opentelemetry.proto.metrics.v1.Exemplar;
import io.opentelemetry.proto.metrics.v1.ExponentialHistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.NumberDataPoint;
import io.opentelemetry.proto.metrics.v1.SummaryDataPoint;
import io.tlog.internal.metric.PointWriter;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import java.util.List;
import java.util.function.Consumer;

/** Writes the points of an OTLP metric, each as one event. */
final class ProtoPoints {
  private ProtoPoints() {}

  record Point(boolean valid, Consumer<OtelEventWriter> write) {}

  static List<Point> of(Metric metric) {
    return switch (metric.getDataCase()) {
      case GAUGE ->
          each(
              metric.getGauge().getDataPointsList(),
              descriptor(metric, "gauge", 0),
              ProtoPoints::number);
      case SUM ->
          each(
              metric.getSum().getDataPointsList(),
              descriptor(metric, "sum", metric.getSum().getAggregationTemporalityValue()),
              ProtoPoints::number);
      case HISTOGRAM ->
          each(
              metric.getHistogram().getDataPointsList(),
              descriptor(
                  metric, "histogram", metric.getHistogram().getAggregationTemporalityValue()),
              ProtoPoints::histogram);
      case EXPONENTIAL_HISTOGRAM ->
          each(
              metric.getExponentialHistogram().getDataPointsList(),
              descriptor(
                  metric,
                  "exponential_histogram",
                  metric.getExponentialHistogram().getAggregationTemporalityValue()),
              ProtoPoints::exponential);
      case SUMMARY ->
          each(
              metric.getSummary().getDataPointsList(),
              descriptor(metric, "quantiles", 0),
              ProtoPoints::summary);
      default -> List.of();
    };
  }

  private interface Kind<P> {
    void write(P point, PointWriter.Descriptor metric, OtelEventWriter writer);
  }

  private static <P extends Message> List<Point> each(
      List<P> points, PointWriter.Descriptor metric, Kind<P> kind) {
    return points.stream()
        .map(point -> new Point(isValid(point), writer -> kind.write(point, metric, writer)))
        .toList();
  }

  private static boolean isValid(Message point) {
    boolean lacksValue =
        point instanceof NumberDataPoint number
            && number.getValueCase() == NumberDataPoint.ValueCase.VALUE_NOT_SET
            && (number.getFlags() & DataPointFlags.DATA_POINT_FLAGS_NO_RECORDED_VALUE_MASK_VALUE)
                == 0;
    return !lacksValue
        && point.hasField(point.getDescriptorForType().findFieldByName("time_unix_nano"));
  }

  private static PointWriter.Descriptor descriptor(Metric metric, String type, int temporality) {
    return new PointWriter.Descriptor(
        metric.getName(),
        type,
        metric.getDescription(),
        metric.getUnit(),
        OtlpEvents.known(temporality, PointWriter.TEMPORALITIES),
        metric.getSum().getIsMonotonic(),
        ProtoValues.pairs(metric.getMetadataList()));
  }

  private static void number(
      NumberDataPoint point, PointWriter.Descriptor metric, OtelEventWriter writer) {
    Number value =
        point.hasAsInt()
            ? (Number) point.getAsInt()
            : point.hasAsDouble() ? (Number) point.getAsDouble() : null;
    new PointWriter(writer, metric, point.getStartTimeUnixNano(), point.getTimeUnixNano(), value)
        .end(point.getFlags(), exemplars(point.getExemplarsList()));
    writer.fields(ProtoValues.pairs(point.getAttributesList()));
  }

  private static void histogram(
      HistogramDataPoint point, PointWriter.Descriptor metric, OtelEventWriter writer) {
    PointWriter figures =
        new PointWriter(
            writer, metric, point.getStartTimeUnixNano(), point.getTimeUnixNano(), null);
    figures.distribution(
        point.getCount(),
        point.hasSum() ? point.getSum() : null,
        point.hasMin() ? point.getMin() : null,
        point.hasMax() ? point.getMax() : null);
    figures.explicitBuckets(point.getExplicitBoundsList(), point.getBucketCountsList());
    figures.end(point.getFlags(), exemplars(point.getExemplarsList()));
    writer.fields(ProtoValues.pairs(point.getAttributesList()));
  }

  private static void exponential(
      ExponentialHistogramDataPoint point, PointWriter.Descriptor metric, OtelEventWriter writer) {
    PointWriter figures =
        new PointWriter(
            writer, metric, point.getStartTimeUnixNano(), point.getTimeUnixNano(), null);
    figures.distribution(
        point.getCount(),
        point.hasSum() ? point.getSum() : null,
        point.hasMin() ? point.getMin() : null,
        point.hasMax() ? point.getMax() : null);
    figures.exponentialScale(point.getScale(), point.getZeroCount(), point.getZeroThreshold());
    if (point.hasPositive()) {
      figures.exponentialBuckets(
          "positive", point.getPositive().getOffset(), point.getPositive().getBucketCountsList());
    }
    if (point.hasNegative()) {
      figures.exponentialBuckets(
          "negative", point.getNegative().getOffset(), point.getNegative().getBucketCountsList());
    }
    figures.end(point.getFlags(), exemplars(point.getExemplarsList()));
    writer.fields(ProtoValues.pairs(point.getAttributesList()));
  }

  private static void summary(
      SummaryDataPoint point, PointWriter.Descriptor metric, OtelEventWriter writer) {
    PointWriter figures =
        new PointWriter(
            writer, metric, point.getStartTimeUnixNano(), point.getTimeUnixNano(), null);
    figures.distribution(point.getCount(), point.getSum(), null, null);
    figures.quantiles(
        point.getQuantileValuesList().stream()
            .map(at -> List.of(at.getQuantile(), at.getValue()))
            .toList());
    figures.end(point.getFlags(), List.of());
    writer.fields(ProtoValues.pairs(point.getAttributesList()));
  }

  private static List<PointWriter.Exemplar> exemplars(List<Exemplar> all) {
    return all.stream()
        .map(
            one ->
                new PointWriter.Exemplar(
                    one.getTimeUnixNano(),
                    one.hasAsInt()
                        ? (Number) one.getAsInt()
                        : one.hasAsDouble() ? (Number) one.getAsDouble() : null,
                    ProtoValues.half(one.getTraceId(), 16, 0),
                    ProtoValues.half(one.getTraceId(), 16, 1),
                    ProtoValues.half(one.getSpanId(), 8, 0),
                    ProtoValues.pairs(one.getFilteredAttributesList())))
        .toList();
  }
}
