package io.tlog.otel.internal.api;

import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.metrics.Meter;
import io.opentelemetry.api.metrics.MeterBuilder;
import io.opentelemetry.api.metrics.MeterProvider;
import io.opentelemetry.context.Context;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;

/** Records metric values with a meter provider: a counter, gauge or histogram for each metric. */
public final class Instruments {
  private record Descriptor(String scope, String name, String type, String help, String unit) {}

  private interface Instrument {
    void record(double value, Attributes attributes, Context context);
  }

  private final Scoped<Descriptor, Instrument> instruments;

  /** The version marks the scopes that the bridge makes; it is empty on other routes. */
  public Instruments(MeterProvider provider, String scopeVersion) {
    instruments = new Scoped<>(metric -> make(provider, scopeVersion, metric));
  }

  private static Instrument make(MeterProvider provider, String version, Descriptor metric) {
    MeterBuilder builder = provider.meterBuilder(metric.scope);
    Meter meter =
        (version.isEmpty() ? builder : builder.setInstrumentationVersion(version)).build();
    if (!metric.name.matches("[A-Za-z][A-Za-z0-9_./-]{0,254}")) {
      throw new IllegalArgumentException(
          "the metric "
              + Text.quote(metric.name)
              + " needs a name of a letter, then letters, digits and _ . / -");
    }
    return switch (metric.type) {
      case "counter" ->
          meter
                  .counterBuilder(metric.name)
                  .setDescription(metric.help)
                  .setUnit(metric.unit)
                  .ofDoubles()
                  .build()
              ::add;
      case "summary" ->
          meter
                  .histogramBuilder(metric.name)
                  .setDescription(metric.help)
                  .setUnit(metric.unit)
                  .build()
              ::record;
      default ->
          meter.gaugeBuilder(metric.name).setDescription(metric.help).setUnit(metric.unit).build()
              ::set;
    };
  }

  /** Records the bench's event. It throws for one that the SDK would drop with no count. */
  public void record(Workbench bench, Context context) {
    EventView event = bench.view;
    Descriptor metric =
        new Descriptor(
            OtelHost.scopeName(event),
            event.text(Key.MESSAGE),
            text(event, "type"),
            text(event, "help"),
            text(event, "unit"));
    double value = Cbor.number(event.bytes(), event.at(Key.VALUE), Double.NaN);
    if (Double.isNaN(value)
        || (value < 0 && (metric.type.equals("counter") || metric.type.equals("summary")))) {
      throw new IllegalArgumentException(
          "the " + metric.type + " " + Text.quote(metric.name) + " cannot take the value " + value);
    }
    instruments
        .get(metric)
        .record(value, bench.values.toAttributes(bench.attributes.ofMetric(event)), context);
  }

  private static String text(EventView event, String member) {
    return Cbor.text(event.bytes(), event.at(Key.DESCRIPTOR, member), "");
  }
}
