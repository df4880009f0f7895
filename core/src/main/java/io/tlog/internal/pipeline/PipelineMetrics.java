package io.tlog.internal.pipeline;

import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.metric.MetricReader;
import io.tlog.internal.metric.MetricRegistry;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.support.Background;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.wire.EventView;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Connects a pipeline's metrics to its outputs. Each output that takes metrics has a reader. A sink
 * such as {@code otlp} collects from its reader itself. The others are given their points from
 * here: at each interval, on a thread that starts with the first metric, and at each flush, close
 * and exit.
 */
public final class PipelineMetrics {
  public static final int DEFAULT_INTERVAL_MILLIS = 60_000;

  final MetricRegistry registry = new MetricRegistry(this::startIfNeeded);
  private final Pipeline pipeline;
  private volatile long intervalNanos = DEFAULT_INTERVAL_MILLIS * 1_000_000L;

  /** Replaced under the pipeline's opening lock. */
  private volatile List<Connected> connected = List.of();

  // The monitor guards these.
  private @Nullable Background thread;
  private @Nullable ExitHook exitHook;

  private record Connected(Output output, MetricReader reader) {}

  PipelineMetrics(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** Sets how often outputs that do not collect metrics themselves get points. */
  public void setInterval(Duration interval) {
    intervalNanos = interval.toNanos();
  }

  /**
   * Has values count for these outputs from now on, and gives those that leave their last points.
   */
  void connect(List<Output> outputs) {
    List<Connected> leaving = new ArrayList<>(connected);
    List<Connected> next = new ArrayList<>();
    List<MetricReader> readers = new ArrayList<>();
    for (Output output : outputs) {
      if (output.metrics != Output.Metrics.NONE) {
        Connected kept = take(output, leaving);
        next.add(kept);
        readers.add(kept.reader);
      }
    }
    registry.setReaders(readers);
    connected = next;
    for (Connected old : leaving) {
      push(old, true);
    }
    if (isNeeded()) {
      startIfNeeded();
    } else {
      stop();
    }
  }

  /** Takes the output's reader out of the list, or makes a new one. */
  private Connected take(Output output, List<Connected> known) {
    for (int i = 0; i < known.size(); i++) {
      if (known.get(i).output.sink == output.sink) {
        return known.remove(i);
      }
    }
    return newReader(output);
  }

  private Connected newReader(Output output) {
    MetricTotals.Preferences own = output.collectsItself();
    MetricReader reader =
        new MetricReader(
            registry,
            own != null ? own : MetricTotals.Preferences.CUMULATIVE,
            output.metrics == Output.Metrics.VALUES,
            output.metrics == Output.Metrics.POINTS,
            pipeline.clock(),
            pipeline::labels);
    reader.pauseWhile(
        () -> Routes.leaves(output, EventView.METRIC, pipeline.settingsAsTheyAre().host));
    if (own != null) {
      ((ExportingSink) output.sink).collectFrom(reader);
    }
    return new Connected(output, reader);
  }

  public void pushChanges() {
    connected.forEach(each -> push(each, true));
  }

  private void push(Connected to, boolean onlyIfChanged) {
    if (registry.isUsed() && to.output.collectsItself() == null) {
      Output[] only = {to.output};
      to.reader.collect(
          onlyIfChanged, point -> GuardedDelivery.deliver(pipeline, only, null, point, null));
    }
  }

  private boolean isNeeded() {
    return registry.isUsed()
        && connected.stream()
            .anyMatch(
                each ->
                    each.output.collectsItself() == null
                        && (each.output.metrics.arePoints() || registry.hasWatches()));
  }

  private synchronized void startIfNeeded() {
    if (thread == null && isNeeded()) {
      thread = new Background("tlog-metrics", this::pushAll).startAfter(intervalNanos);
      exitHook =
          ExitHook.at(ExitHook.Stage.LAST_EVENTS, "a destination of metrics", this::pushChanges);
    }
  }

  private long pushAll() {
    connected.forEach(each -> push(each, false));
    return intervalNanos;
  }

  private void stop() {
    Background running;
    synchronized (this) {
      running = thread;
      thread = null;
      if (exitHook != null) {
        exitHook.cancel();
      }
    }
    if (running != null) {
      running.stop();
    }
  }

  /** Ends the thread, so that a closed logger keeps nothing alive. */
  public void close() {
    stop();
  }
}
