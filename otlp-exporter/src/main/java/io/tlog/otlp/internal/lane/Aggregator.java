package io.tlog.otlp.internal.lane;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.Aggregation;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.data.PointData;
import io.opentelemetry.sdk.metrics.export.CollectionRegistration;
import io.opentelemetry.sdk.metrics.export.MetricReader;
import io.tlog.internal.span.Frame;
import io.tlog.internal.wire.Bytes;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.api.ApiValues;
import io.tlog.otel.internal.api.Instruments;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.api.Workbench;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import io.tlog.otel.internal.sdk.SdkMetrics;
import io.tlog.otel.internal.sdk.SdkValues;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.proto.Group;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** OpenTelemetry's metrics SDK, with one meter provider for each resource. */
final class Aggregator {
  private static final int MOST_RESOURCES = 256;

  private final ExportSettings settings;
  private final Consumer<Bytes> points;
  private final Map<Group, Meters> byResource = new LinkedHashMap<>();

  /** The SDK collects when it is asked, on the asking thread. */
  private final class Reader implements MetricReader {
    CollectionRegistration registration = CollectionRegistration.noop();

    @Override
    public void register(CollectionRegistration source) {
      registration = source;
    }

    @Override
    public AggregationTemporality getAggregationTemporality(InstrumentType type) {
      return settings.temporality.getAggregationTemporality(type);
    }

    @Override
    public Aggregation getDefaultAggregation(InstrumentType type) {
      return type == InstrumentType.HISTOGRAM && settings.exponentialHistograms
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

  private record Meters(Reader reader, Instruments instruments, EncodedResource resource) {}

  Aggregator(ExportSettings settings, Consumer<Bytes> points) {
    this.settings = settings;
    this.points = points;
  }

  void record(EventView event, Group resource, byte[] defaults) {
    if (!byResource.containsKey(resource) && byResource.size() == MOST_RESOURCES) {
      collect(requireNonNull(byResource.remove(byResource.keySet().iterator().next())));
    }
    Meters meters = byResource.computeIfAbsent(resource, unused -> meters(event, defaults));
    Workbench bench = Workbench.acquire();
    try {
      bench.view.parse(event.bytes(), event.offset());
      meters.instruments.record(bench, SpanContexts.contextOf(event));
    } finally {
      bench.release();
    }
  }

  private Meters meters(EventView event, byte[] defaults) {
    Reader reader = new Reader();
    SdkMeterProvider provider =
        SdkMeterProvider.builder()
            .registerMetricReader(reader)
            .setExemplarFilter(settings.exemplars)
            .build();
    Attributes resource =
        new ApiValues().toAttributes(new MappedAttributes().ofResource(event, defaults));
    return new Meters(
        reader,
        new Instruments(provider, ""),
        new EncodedResource(SdkValues.pairs(resource), 0, null, Frame.NO_FIELDS, key -> false));
  }

  void collect() {
    byResource.values().forEach(this::collect);
  }

  private void collect(Meters meters) {
    for (MetricData metric : meters.reader.registration.collectAllMetrics()) {
      for (PointData point : metric.getData().getPoints()) {
        OtelEventWriter writer = OtelEventWriter.acquire(meters.resource);
        SdkMetrics.write(metric, point, writer);
        writer.end();
        points.accept(writer.out);
        writer.release();
      }
    }
  }
}
