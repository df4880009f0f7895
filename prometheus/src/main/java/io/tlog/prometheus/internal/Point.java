package io.tlog.prometheus.internal;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.trace.SpanContext;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.Data;
import io.opentelemetry.sdk.metrics.data.DoubleExemplarData;
import io.opentelemetry.sdk.metrics.data.DoublePointData;
import io.opentelemetry.sdk.metrics.data.GaugeData;
import io.opentelemetry.sdk.metrics.data.HistogramData;
import io.opentelemetry.sdk.metrics.data.HistogramPointData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.MetricDataType;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.metrics.data.SumData;
import io.opentelemetry.sdk.resources.Resource;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.sdk.SdkData;
import java.util.List;
import java.util.stream.IntStream;

/** One series at one moment, in the terms of OpenTelemetry's metrics SDK. */
record Point(
    Resource resource,
    InstrumentationScopeInfo scope,
    String name,
    String help,
    String unit,
    Kind kind,
    PointData figures) {

  enum Kind {
    COUNTER,
    GAUGE,
    HISTOGRAM
  }

  private record Metric(
      Resource getResource,
      InstrumentationScopeInfo getInstrumentationScopeInfo,
      String getName,
      String getDescription,
      String getUnit,
      MetricDataType getType,
      Data<?> getData)
      implements MetricData {}

  /** The SDK's own factory for a histogram takes no exemplars. */
  private record Histogram(
      long getStartEpochNanos,
      long getEpochNanos,
      Attributes getAttributes,
      double getSum,
      List<Double> getBoundaries,
      List<Long> getCounts,
      List<DoubleExemplarData> getExemplars)
      implements HistogramPointData {
    @Override
    public long getCount() {
      return getCounts.stream().mapToLong(Long::longValue).sum();
    }

    @Override
    public boolean hasMin() {
      return false;
    }

    @Override
    public double getMin() {
      return 0;
    }

    @Override
    public boolean hasMax() {
      return false;
    }

    @Override
    public double getMax() {
      return 0;
    }
  }

  /** Reads a cumulative point of the pipeline's totals. */
  static Point of(EventView event, Resource resource, SdkData data) {
    byte[] b = event.bytes();
    long start = Cbor.integer(b, event.at(Key.POINT, "start"), 0);
    Attributes attributes = data.metricAttributes(event);
    List<DoubleExemplarData> exemplars =
        IntStream.of(Cbor.elements(b, event.at(Key.POINT, "exemplars")))
            .mapToObj(at -> exemplar(b, at))
            .toList();
    Kind kind =
        event.has(Key.VALUE)
            ? (event.at(Key.DESCRIPTOR, "monotonic") == Cbor.ABSENT ? Kind.GAUGE : Kind.COUNTER)
            : Kind.HISTOGRAM;
    PointData figures =
        kind == Kind.HISTOGRAM
            ? new Histogram(
                start,
                event.time(),
                attributes,
                Cbor.number(b, event.at(Key.POINT, "sum"), 0),
                IntStream.of(Cbor.elements(b, event.at(Key.POINT, "bounds")))
                    .mapToObj(at -> Cbor.number(b, at, 0))
                    .toList(),
                IntStream.of(Cbor.elements(b, event.at(Key.POINT, "counts")))
                    .mapToObj(at -> Cbor.integer(b, at, 0))
                    .toList(),
                exemplars)
            : DoublePointData.create(
                start, event.time(), attributes, Cbor.number(b, event.at(Key.VALUE), 0), exemplars);
    return new Point(
        resource,
        InstrumentationScopeInfo.create(OtelHost.scopeName(event)),
        event.text(Key.MESSAGE),
        Cbor.text(b, event.at(Key.DESCRIPTOR, "help"), ""),
        Cbor.text(b, event.at(Key.DESCRIPTOR, "unit"), ""),
        kind,
        figures);
  }

  static Point of(MetricData metric, PointData figures, Resource resource) {
    Kind kind =
        figures instanceof HistogramPointData
            ? Kind.HISTOGRAM
            : metric.getData() instanceof SumData<?> sum && sum.isMonotonic()
                ? Kind.COUNTER
                : Kind.GAUGE;
    return new Point(
        resource,
        metric.getInstrumentationScopeInfo(),
        metric.getName(),
        metric.getDescription(),
        metric.getUnit(),
        kind,
        figures);
  }

  private static DoubleExemplarData exemplar(byte[] b, int at) {
    SpanContext span =
        SpanContexts.of(
            MappedSpan.idHalf(b, at, "trace", 0),
            MappedSpan.idHalf(b, at, "trace", 1),
            MappedSpan.idHalf(b, at, "span", 0),
            EventView.SAMPLED,
            "");
    return DoubleExemplarData.create(
        Attributes.empty(),
        Cbor.integer(b, Cbor.member(b, at, "time"), 0),
        span,
        Cbor.number(b, Cbor.member(b, at, "value"), 0));
  }

  /** Returns the same figures under other words. */
  Point as(String name, String help, String unit, Attributes attributes) {
    long start = figures.getStartEpochNanos();
    long time = figures.getEpochNanos();
    PointData moved =
        figures instanceof HistogramPointData histogram
            ? new Histogram(
                start,
                time,
                attributes,
                histogram.getSum(),
                histogram.getBoundaries(),
                histogram.getCounts(),
                histogram.getExemplars())
            : DoublePointData.create(
                start,
                time,
                attributes,
                ((DoublePointData) figures).getValue(),
                ((DoublePointData) figures).getExemplars());
    return new Point(resource, scope, name, help, unit, kind, moved);
  }

  /** Returns points that differ only in their attributes and figures as one metric. */
  static MetricData together(List<Point> points) {
    Point first = points.get(0);
    MetricDataType type =
        switch (first.kind) {
          case COUNTER -> MetricDataType.DOUBLE_SUM;
          case GAUGE -> MetricDataType.DOUBLE_GAUGE;
          case HISTOGRAM -> MetricDataType.HISTOGRAM;
        };
    Data<?> data =
        switch (first.kind) {
          case COUNTER ->
              SumData.createDoubleSumData(
                  true, AggregationTemporality.CUMULATIVE, figures(points, DoublePointData.class));
          case GAUGE -> GaugeData.createDoubleGaugeData(figures(points, DoublePointData.class));
          case HISTOGRAM ->
              HistogramData.create(
                  AggregationTemporality.CUMULATIVE, figures(points, HistogramPointData.class));
        };
    return new Metric(first.resource, first.scope, first.name, first.help, first.unit, type, data);
  }

  private static <T extends PointData> List<T> figures(List<Point> points, Class<T> type) {
    return points.stream().map(point -> type.cast(point.figures)).toList();
  }
}
