package io.tlog.spring.internal.meters;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.Measurement;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.config.NamingConvention;
import io.micrometer.core.instrument.cumulative.CumulativeFunctionCounter;
import io.micrometer.core.instrument.cumulative.CumulativeFunctionTimer;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import io.micrometer.core.instrument.distribution.HistogramGauges;
import io.micrometer.core.instrument.distribution.pause.PauseDetector;
import io.micrometer.core.instrument.internal.DefaultGauge;
import io.micrometer.core.instrument.internal.DefaultLongTaskTimer;
import io.micrometer.core.instrument.internal.DefaultMeter;
import io.tlog.Logger;
import io.tlog.internal.seam.Meters;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * Keeps Micrometer's meters as totals, which tlog's destinations read when they collect.
 *
 * <p>It takes the place of Boot's simple registry, so it shows the application the same: seconds,
 * and gauges for percentiles. {@link MeterExport} gives destinations the OTLP registry's form.
 */
public final class TlogMeterRegistry extends MeterRegistry {
  private final Meters pipeline;
  private final MeterExport export;

  public TlogMeterRegistry(Logger logger, Clock clock) {
    super(clock);
    pipeline = new Meters(logger);
    export = new MeterExport(pipeline, config());
    config()
        .namingConvention(NamingConvention.dot)
        .onMeterAdded(export::add)
        .onMeterRemoved(export::remove);
  }

  @Override
  protected Counter newCounter(Meter.Id id) {
    return new RecordingMeters.Count(id, pipeline);
  }

  @Override
  protected Timer newTimer(Meter.Id id, DistributionStatisticConfig config, PauseDetector pauses) {
    Timer timer =
        new RecordingMeters.Times(
            id, clock, config, pauses, new Buckets(id, clock, config, pipeline));
    HistogramGauges.registerWithCommonFormat(timer, this);
    return timer;
  }

  @Override
  protected DistributionSummary newDistributionSummary(
      Meter.Id id, DistributionStatisticConfig config, double scale) {
    DistributionSummary summary =
        new RecordingMeters.Amounts(
            id, clock, config, scale, new Buckets(id, clock, config, pipeline));
    HistogramGauges.registerWithCommonFormat(summary, this);
    return summary;
  }

  @Override
  protected LongTaskTimer newLongTaskTimer(Meter.Id id, DistributionStatisticConfig config) {
    return new DefaultLongTaskTimer(id, clock, getBaseTimeUnit(), config, true);
  }

  @Override
  protected <T> Gauge newGauge(Meter.Id id, @Nullable T object, ToDoubleFunction<T> value) {
    return new DefaultGauge<>(id, object, value);
  }

  @Override
  protected <T> FunctionCounter newFunctionCounter(
      Meter.Id id, T object, ToDoubleFunction<T> count) {
    return new CumulativeFunctionCounter<>(id, object, count);
  }

  @Override
  protected <T> FunctionTimer newFunctionTimer(
      Meter.Id id, T object, ToLongFunction<T> count, ToDoubleFunction<T> total, TimeUnit unit) {
    return new CumulativeFunctionTimer<>(id, object, count, total, unit, getBaseTimeUnit());
  }

  @Override
  protected Meter newMeter(Meter.Id id, Meter.Type type, Iterable<Measurement> measurements) {
    return new DefaultMeter(id, type, measurements);
  }

  @Override
  protected TimeUnit getBaseTimeUnit() {
    return TimeUnit.SECONDS;
  }

  @Override
  protected DistributionStatisticConfig defaultHistogramConfig() {
    return DistributionStatisticConfig.builder()
        .expiry(Duration.ofMinutes(1))
        .build()
        .merge(DistributionStatisticConfig.DEFAULT);
  }

  @Override
  public void close() {
    export.end();
    super.close();
  }
}
