package io.tlog.otel.internal.api;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.DoubleCounterBuilder;
import io.opentelemetry.api.metrics.DoubleGaugeBuilder;
import io.opentelemetry.api.metrics.DoubleUpDownCounterBuilder;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.MeterProvider;
import io.opentelemetry.api.metrics.ObservableDoubleMeasurement;
import io.opentelemetry.context.Context;
import io.tlog.internal.metric.Descriptor;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;

/** Records metric values with a meter provider: a counter, gauge or histogram for each metric. */
final class Instruments {
  private record Metric(
      String scope, String name, String type, String help, String unit, List<Double> bounds) {
    static Metric of(EventView event) {
      String type = text(event, "type");
      return new Metric(
          OtelHost.scopeName(event),
          event.text(Key.MESSAGE),
          type,
          text(event, "help"),
          text(event, "unit"),
          type.equals("summary")
              ? DoubleStream.of(Descriptor.of(event).effectiveBounds()).boxed().toList()
              : List.of());
    }

    private static String text(EventView event, String member) {
      return Cbor.text(event.bytes(), event.at(Key.DESCRIPTOR, member), "");
    }
  }

  /** One of the API's instruments. */
  interface Instrument {
    void record(double value, Attributes attributes, Context context);
  }

  private final MeterProvider provider;

  private final Scoped<Metric, Instrument> instruments = new Scoped<>(this::make);

  Instruments(MeterProvider provider) {
    this.provider = provider;
  }

  private Meter meter(Metric metric) {
    if (!metric.name.matches("[A-Za-z][A-Za-z0-9_./-]{0,254}")) {
      throw new IllegalArgumentException(
          "the metric "
              + Text.quote(metric.name)
              + " needs a name of a letter, then letters, digits and _ . / -");
    }
    return provider
        .meterBuilder(metric.scope)
        .setInstrumentationVersion(OtelHost.SCOPE_VERSION)
        .build();
  }

  private DoubleCounterBuilder counter(Metric metric) {
    return meter(metric)
        .counterBuilder(metric.name)
        .setDescription(metric.help)
        .setUnit(metric.unit)
        .ofDoubles();
  }

  private DoubleUpDownCounterBuilder upDownCounter(Metric metric) {
    return meter(metric)
        .upDownCounterBuilder(metric.name)
        .setDescription(metric.help)
        .setUnit(metric.unit)
        .ofDoubles();
  }

  private DoubleGaugeBuilder gauge(Metric metric) {
    return meter(metric).gaugeBuilder(metric.name).setDescription(metric.help).setUnit(metric.unit);
  }

  private Instrument make(Metric metric) {
    return switch (metric.type) {
      case "counter" -> counter(metric).build()::add;
      case "updown" -> upDownCounter(metric).build()::add;
      case "summary" ->
          meter(metric)
                  .histogramBuilder(metric.name)
                  .setDescription(metric.help)
                  .setUnit(metric.unit)
                  .setExplicitBucketBoundariesAdvice(metric.bounds)
                  .build()
              ::record;
      default -> gauge(metric).build()::set;
    };
  }

  Instrument of(EventView series) {
    return instruments.get(Metric.of(series));
  }

  /** Has the provider call back at each collection, until the result is run. */
  Runnable watch(EventView series, Consumer<ObservableDoubleMeasurement> callback) {
    Metric metric = Metric.of(series);
    return switch (metric.type) {
      case "counter" -> counter(metric).buildWithCallback(callback)::close;
      case "updown" -> upDownCounter(metric).buildWithCallback(callback)::close;
      default -> gauge(metric).buildWithCallback(callback)::close;
    };
  }
}
