package io.tlog.probe;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.DistributionSummary;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.springframework.stereotype.Component;

/** Records fixed values in a meter of each type. */
@Component
class EveryMeter {
  EveryMeter(MeterRegistry registry) {
    Counter counter =
        Counter.builder("probe.counter")
            .description("Cups")
            .baseUnit("cups")
            .tag("tea.kind", "green")
            .register(registry);
    counter.increment();
    counter.increment(1.5);
    registry.counter("probe.unused");
    registry.remove(registry.counter("probe.removed"));
    Gauge.builder("probe.gauge", () -> -7).baseUnit("bytes").register(registry);
    TimeGauge.builder("probe.time.gauge", () -> 3, TimeUnit.SECONDS).register(registry);
    FunctionCounter.builder("probe.function.counter", this, unused -> 11).register(registry);
    FunctionTimer.builder("probe.function.timer", this, unused -> 4, unused -> 2, TimeUnit.SECONDS)
        .register(registry);
    LongTaskTimer.builder("probe.tasks").register(registry).start().stop();
    List<Timer> timers =
        List.of(
            registry.timer("probe.timer"),
            Timer.builder("probe.timer.objectives")
                .serviceLevelObjectives(Duration.ofMillis(10), Duration.ofSeconds(1))
                .register(registry),
            Timer.builder("probe.timer.histogram")
                .publishPercentileHistogram()
                .publishPercentiles(0.5)
                .register(registry),
            Timer.builder("probe.timer.percentiles")
                .publishPercentiles(0.5, 0.99)
                .distributionStatisticExpiry(Duration.ofDays(1))
                .register(registry));
    List<DistributionSummary> summaries =
        List.of(
            DistributionSummary.builder("probe.summary")
                .scale(2)
                .baseUnit("bytes")
                .register(registry),
            DistributionSummary.builder("probe.summary.histogram")
                .publishPercentileHistogram()
                .register(registry));
    for (long value : new long[] {0, 10, 11, 250, 90_000}) {
      timers.forEach(timer -> timer.record(value, TimeUnit.MILLISECONDS));
      summaries.forEach(summary -> summary.record((double) value));
    }
  }
}
