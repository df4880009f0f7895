package io.tlog.benchmarks;

import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.registry.otlp.OtlpConfig;
import io.micrometer.registry.otlp.OtlpMeterRegistry;
import io.tlog.Logger;
import io.tlog.Tlog;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;

/**
 * Micrometer's calls on meters that are registered already, in tlog's registry and in its own OTLP
 * registry.
 */
public class MicrometerCalls {
  /** One registry's meters. */
  public abstract static class Meters {
    static { // Micrometer's logs would stand between the tables.
      ((ch.qos.logback.classic.Logger) org.slf4j.LoggerFactory.getLogger("io.micrometer"))
          .setLevel(ch.qos.logback.classic.Level.WARN);
    }

    private final Counter counter;
    private final Timer timer;
    private final Timer histogram;
    private long calls;

    Meters(MeterRegistry registry) {
      counter = registry.counter("orders", "region", "eu");
      timer = registry.timer("latency", "region", "eu");
      histogram = Timer.builder("latency.buckets").publishPercentileHistogram().register(registry);
    }

    void increment() {
      calls++;
      counter.increment();
    }

    /** The times run from 0 to 67 ms, so that they fall in many buckets. */
    void time(boolean withBuckets) {
      (withBuckets ? histogram : timer).record((calls++ & 1023) << 16, TimeUnit.NANOSECONDS);
    }

    @TearDown
    public void check() {
      Work.check(calls, (long) counter.count() + timer.count() + histogram.count());
    }
  }

  @State(Scope.Thread)
  public static class Ours extends Meters {
    public Ours() {
      super(startersBean());
    }

    /**
     * On the class path, the starter's jar would change how tlog starts in the other benchmarks.
     */
    private static MeterRegistry startersBean() {
      try {
        URL[] starter = {Path.of(System.getProperty("starter.classes")).toUri().toURL()};
        return (MeterRegistry)
            new URLClassLoader(starter, Logger.class.getClassLoader())
                .loadClass("io.tlog.spring.internal.meters.TlogMeterRegistry")
                .getConstructor(Logger.class, Clock.class)
                .newInstance(Tlog.builder().sink(UnsentExport.open(null)).build(), Clock.SYSTEM);
      } catch (ReflectiveOperationException | IOException e) {
        throw new IllegalStateException("the starter has not been built", e);
      }
    }
  }

  @State(Scope.Thread)
  public static class Theirs extends Meters {
    public Theirs() {
      super(OtlpMeterRegistry.builder(OtlpConfig.DEFAULT).metricsSender(request -> {}).build());
    }
  }

  @Benchmark
  public void increment(Ours meters) {
    meters.increment();
  }

  @Benchmark
  public void incrementInOtlp(Theirs meters) {
    meters.increment();
  }

  @Benchmark
  public void timing(Ours meters) {
    meters.time(false);
  }

  @Benchmark
  public void timingInOtlp(Theirs meters) {
    meters.time(false);
  }

  @Benchmark
  public void histogram(Ours meters) {
    meters.time(true);
  }

  @Benchmark
  public void histogramInOtlp(Theirs meters) {
    meters.time(true);
  }
}
