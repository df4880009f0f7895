package io.tlog.otel.internal.api;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.DoubleCounterBuilder;
import io.opentelemetry.api.metrics.DoubleGaugeBuilder;
import io.opentelemetry.api.metrics.DoubleUpDownCounterBuilder;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.MeterBuilder;
import io.opentelemetry.api.metrics.MeterProvider;
import io.opentelemetry.api.metrics.ObservableDoubleMeasurement;
import io.opentelemetry.context.Context;
import io.tlog.internal.access.EncodedValues;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.List;
import java.util.function.Consumer;

/** Records metric values with a meter provider: a counter, gauge or histogram for each metric. */
public final class Instruments {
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
          type.equals("summary") ? EncodedValues.bucketBounds(event) : List.of());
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
  private final String scopeVersion;
  private final Scoped<Metric, Instrument> instruments = new Scoped<>(this::make);

  /** The version marks the scopes that the bridge makes; it is empty on other routes. */
  public Instruments(MeterProvider provider, String scopeVersion) {
    this.provider = provider;
    this.scopeVersion = scopeVersion;
  }

  private Meter meter(Metric metric) {
    if (!metric.name.matches("[A-Za-z][A-Za-z0-9_./-]{0,254}")) {
      throw new IllegalArgumentException(
          "the metric "
              + Text.quote(metric.name)
              + " needs a name of a letter, then letters, digits and _ . / -");
    }
    MeterBuilder builder = provider.meterBuilder(metric.scope);
    return (scopeVersion.isEmpty() ? builder : builder.setInstrumentationVersion(scopeVersion))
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

  /**
   * Records the bench's value event, and returns its attributes. It throws for one that would spoil
   * a total, or that the SDK would drop with no count.
   */
  public Attributes record(EventMapper bench, Context context) {
    EventView event = bench.view;
    Metric metric = Metric.of(event);
    double value = Cbor.number(event.bytes(), event.at(Key.VALUE), Double.NaN);
    if (!EncodedValues.metricAccepts(metric.type, value)) {
      throw new IllegalArgumentException(
          "the "
              + metric.type
              + " "
              + Text.quote(metric.name)
              + " does not accept the value "
              + value);
    }
    Attributes attributes = bench.values.toAttributes(bench.attributes.ofMetric(event));
    instruments.get(metric).record(value, attributes, context);
    return attributes;
  }
}
