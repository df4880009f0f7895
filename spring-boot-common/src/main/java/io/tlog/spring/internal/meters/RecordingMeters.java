package io.tlog.spring.internal.meters;

import io.micrometer.core.instrument.AbstractMeter;
import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.cumulative.CumulativeDistributionSummary;
import io.micrometer.core.instrument.cumulative.CumulativeTimer;
import io.micrometer.core.instrument.distribution.DistributionStatisticConfig;
import io.micrometer.core.instrument.distribution.pause.PauseDetector;
import io.tlog.Id;
import io.tlog.internal.metric.ExemplarSlots;
import io.tlog.internal.metric.Reading;
import io.tlog.internal.seam.Meters;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.atomic.LongAdder;

/** The meters that the application records into, which also take exemplars. */
final class RecordingMeters {
  private RecordingMeters() {}

  static final class Count extends AbstractMeter implements Counter {
    /** Whole numbers are the usual case, and an integer is the cheaper to add. */
    private final LongAdder whole = new LongAdder();

    private final DoubleAdder others = new DoubleAdder();
    private final ExemplarSlots exemplars = new ExemplarSlots(1);
    private final Meters pipeline;

    Count(Id id, Meters pipeline) {
      super(id);
      this.pipeline = pipeline;
    }

    @Override
    public void increment(double amount) {
      if ((int) amount == amount) {
        whole.add((int) amount);
      } else {
        others.add(amount);
      }
      if (exemplars.wantsExemplar(0)) {
        exemplars.takeExemplar(0, amount, null, pipeline.context());
      }
    }

    @Override
    public double count() {
      return (double) whole.sum() + others.sum();
    }

    Reading read() {
      return Reading.of(count()).withExemplars(exemplars);
    }
  }

  static final class Times extends CumulativeTimer {
    final Buckets buckets;

    Times(
        Id id,
        Clock clock,
        DistributionStatisticConfig config,
        PauseDetector pauses,
        Buckets buckets) {
      super(id, clock, config, pauses, TimeUnit.SECONDS, buckets);
      this.buckets = buckets;
    }
  }

  static final class Amounts extends CumulativeDistributionSummary {
    final Buckets buckets;

    Amounts(Id id, Clock clock, DistributionStatisticConfig config, double scale, Buckets buckets) {
      super(id, clock, config, scale, buckets);
      this.buckets = buckets;
    }
  }
}
