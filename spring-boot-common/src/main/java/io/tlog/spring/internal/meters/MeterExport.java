package io.tlog.spring.internal.meters;

import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.FunctionTimer;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.LongTaskTimer;
import io.micrometer.core.instrument.Measurement;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.TimeGauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.distribution.CountAtBucket;
import io.micrometer.core.instrument.distribution.HistogramSnapshot;
import io.tlog.internal.metric.Descriptor;
import io.tlog.internal.metric.LibraryMeters;
import io.tlog.internal.metric.MetricContext;
import io.tlog.internal.metric.MetricType;
import io.tlog.internal.metric.Reading;
import io.tlog.internal.seam.Meters;
import io.tlog.internal.support.Notices;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/**
 * Has the pipeline read each meter, with the name, unit and type that Micrometer's OTLP registry
 * gives it.
 */
final class MeterExport {
  private static final String SCOPE = "io.micrometer";

  /**
   * A cumulative histogram has no recent maximum, so from 1.17 on the OTLP registry adds a gauge.
   */
  private static final boolean ADDS_MAX =
      !String.valueOf(Meter.class.getPackage().getImplementationVersion())
          .matches("1\\.1[0-6]\\..*");

  private final Meters pipeline;
  private final MeterRegistry.Config config;
  private final Map<Meter.Id, Queue<LibraryMeters.Meter>> exported = new ConcurrentHashMap<>();

  MeterExport(Meters pipeline, MeterRegistry.Config config) {
    this.pipeline = pipeline;
    this.config = config;
  }

  void add(Meter meter) {
    // A percentile's gauge repeats what its timer exports.
    if (meter.getId().syntheticAssociation() == null) {
      try {
        addByType(meter);
      } catch (RuntimeException e) {
        Notices.warn("cannot export the meter", meter.getId().getName(), e);
      }
    }
  }

  private void addByType(Meter meter) {
    if (meter instanceof RecordingMeters.Count counter) {
      export(meter, "", MetricType.COUNTER, false, counter::read);
    } else if (meter instanceof RecordingMeters.Times timer) {
      export(meter, "", MetricType.SUMMARY, false, () -> timer.buckets.read(timer));
      addMax(meter, () -> timer.max(MILLISECONDS));
    } else if (meter instanceof RecordingMeters.Amounts summary) {
      export(meter, "", MetricType.SUMMARY, false, () -> summary.buckets.read(summary));
      addMax(meter, summary::max);
    } else if (meter instanceof TimeGauge gauge) {
      watch(meter, "", MetricType.GAUGE, () -> gauge.value(MILLISECONDS));
    } else if (meter instanceof Gauge gauge) {
      watch(meter, "", MetricType.GAUGE, gauge::value);
    } else if (meter instanceof FunctionCounter counter) {
      watch(meter, "", MetricType.COUNTER, counter::count);
    } else if (meter instanceof FunctionTimer timer) {
      export(meter, "", MetricType.SUMMARY, true, () -> read(timer));
    } else if (meter instanceof LongTaskTimer tasks) {
      // It is read like a gauge, because a checkpoint has no use for the state of a moment.
      export(meter, "", MetricType.SUMMARY, true, () -> read(tasks));
      addMax(meter, () -> tasks.max(MILLISECONDS));
    } else {
      for (Measurement each : meter.measure()) {
        watch(
            meter,
            "." + each.getStatistic().getTagValueRepresentation(),
            MetricType.GAUGE,
            each::getValue);
      }
    }
  }

  private void addMax(Meter meter, DoubleSupplier max) {
    if (ADDS_MAX) {
      watch(meter, ".max", MetricType.GAUGE, max);
    }
  }

  private static Reading read(FunctionTimer timer) {
    return Reading.of(
        timer.totalTime(MILLISECONDS),
        new Reading.Distribution((long) timer.count(), List.of(), List.of(), List.of(), true));
  }

  private static Reading read(LongTaskTimer tasks) {
    HistogramSnapshot running = tasks.takeSnapshot();
    List<Double> bounds = new ArrayList<>();
    List<Long> counts = new ArrayList<>();
    long below = 0;
    for (CountAtBucket upTo : running.histogramCounts()) {
      if (Double.isFinite(upTo.bucket())) {
        bounds.add(upTo.bucket(MILLISECONDS));
        counts.add((long) upTo.count() - below);
        below = (long) upTo.count();
      }
    }
    long count = Math.max(below, running.count());
    if (!bounds.isEmpty()) {
      counts.add(count - below);
    }
    return Reading.of(
        running.total(MILLISECONDS),
        new Reading.Distribution(
            count, bounds, counts, Buckets.quantiles(running, Buckets.NANOS_PER_MILLI), false));
  }

  /** NaN is Micrometer's way to say that there is no value. */
  private void watch(Meter meter, String suffix, MetricType type, DoubleSupplier value) {
    export(
        meter,
        suffix,
        type,
        true,
        () -> {
          double read = value.getAsDouble();
          return Double.isNaN(read) ? Reading.NONE : Reading.of(read);
        });
  }

  private void export(
      Meter meter, String suffix, MetricType type, boolean callsUsersCode, Supplier<Reading> read) {
    Meter.Id id = meter.getId();
    boolean isTime =
        meter instanceof Timer
            || meter instanceof LongTaskTimer
            || meter instanceof FunctionTimer
            || meter instanceof TimeGauge;
    Descriptor metric =
        new Descriptor(
            SCOPE,
            id.getConventionName(config.namingConvention()) + suffix,
            type,
            requireNonNullElse(id.getDescription(), ""),
            isTime ? "milliseconds" : requireNonNullElse(id.getBaseUnit(), ""),
            List.of());
    Object[] pairs =
        id.getConventionTags(config.namingConvention()).stream()
            .flatMap(tag -> Stream.of(tag.getKey(), tag.getValue()))
            .toArray();
    MetricContext context = pipeline.context();
    LibraryMeters.Meter added =
        context.registry().library.add(context, metric, pairs, callsUsersCode, read);
    exported.computeIfAbsent(id, unused -> new ConcurrentLinkedQueue<>()).add(added);
  }

  void remove(Meter meter) {
    Queue<LibraryMeters.Meter> removed = exported.remove(meter.getId());
    if (removed != null) {
      removed.forEach(LibraryMeters.Meter::remove);
    }
  }

  /** The last values still reach each destination. */
  void end() {
    List<LibraryMeters.Meter> all = exported.values().stream().flatMap(Queue::stream).toList();
    exported.clear();
    pipeline.context().registry().library.endAfterLastCollection(all);
  }
}
