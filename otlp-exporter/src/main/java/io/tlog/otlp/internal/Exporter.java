package io.tlog.otlp.internal;

import io.tlog.Sink;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.metric.MetricTotals;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.RecordSink;
import io.tlog.otel.internal.mapping.Backends;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.Transport;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The {@code otlp} sink: settings, and the engine that runs under them.
 *
 * <p>The engine starts at the sink's first use. If the sink replaces another in a pipeline, it
 * takes that one's engine instead, with its queue, spool, open spans and counters. The replaced
 * sink still passes on the writes that were on their way, and closing it does nothing. Starting a
 * second engine would mean moving open spans, batches and spool locks across, and each move could
 * lose some.
 */
public final class Exporter implements ExportingSink {
  private final ExportSettings settings;
  private final Function<Endpoint, Transport> transports;
  private final Map<OtlpSink.Signal, String> places = new EnumMap<>(OtlpSink.Signal.class);
  private volatile @Nullable Engine engine;
  private volatile boolean replaced;

  private Exporter(ExportSettings settings, Function<Endpoint, Transport> transports) {
    this.settings = settings;
    this.transports = transports;
    for (OtlpSink.Signal signal : OtlpSink.Signal.values()) {
      places.put(signal, Backends.placeOf(settings.endpoint(signal).uri()));
    }
  }

  /** What OTEL_SDK_DISABLED leaves of it. */
  private interface Disabled extends OwnSink, RecordSink {}

  public static RecordSink start(
      ExportSettings settings, Function<Endpoint, Transport> transports) {
    if (settings.disabled) {
      Disabled nothing = event -> {};
      return nothing;
    }
    return new Exporter(settings, transports);
  }

  @Override
  public synchronized void start(List<Sink> leaving, List<Sink> arriving) {
    List<Exporter> old = exporters(leaving);
    boolean onlyPair = old.size() == 1 && exporters(arriving).size() == 1;
    for (Exporter other : old) {
      Engine running = other.engine;
      // Among several, one backend must never get what was meant for another.
      if (engine == null
          && running != null
          && !other.replaced
          && !running.lifecycle.isClosed()
          && (onlyPair || sharesPlaceWith(other))) {
        other.replaced = true;
        running.lifecycle.reconfigure(settings, transports);
        engine = running;
      }
    }
    engine();
  }

  private static List<Exporter> exporters(List<Sink> sinks) {
    return sinks.stream().filter(Exporter.class::isInstance).map(Exporter.class::cast).toList();
  }

  private boolean sharesPlaceWith(Exporter other) {
    return Stream.of(OtlpSink.Signal.values())
            .allMatch(
                signal ->
                    settings.endpoint(signal).uri().equals(other.settings.endpoint(signal).uri()))
        || (settings.spool != null && settings.spool.equals(other.settings.spool));
  }

  private Engine engine() {
    Engine running = engine;
    return running != null ? running : startEngine();
  }

  private synchronized Engine startEngine() {
    if (engine == null) {
      engine = new Engine(settings, transports);
    }
    return engine;
  }

  @Override
  public void write(EventView event) {
    engine().write(event);
  }

  @Override
  public boolean defersStarts() {
    return engine().defersStarts();
  }

  @Override
  public boolean defer(PendingStart span) {
    return engine().defer(span);
  }

  @Override
  public boolean flush(Duration timeout) {
    return engine().lifecycle.flush(timeout);
  }

  @Override
  public Map<String, Long> counters() {
    return engine().counters();
  }

  @Override
  public MetricTotals.Preferences metricPreferences() {
    return settings.metricPreferences();
  }

  @Override
  public void collectFrom(MetricTotals totals) {
    engine().totals.add(totals);
  }

  @Override
  public ExportingSink.@Nullable Sampler sampler() {
    return settings.sampler;
  }

  @Override
  public @Nullable String place(char kind) {
    return places.get(
        kind == EventView.LOG
            ? OtlpSink.Signal.LOGS
            : kind == EventView.METRIC ? OtlpSink.Signal.METRICS : OtlpSink.Signal.TRACES);
  }

  @Override
  public boolean keepsOnlySome() {
    return !settings.keep.keepsEverything();
  }

  /** These ids are at the two ends of what a ratio compares. */
  @Override
  public boolean samplesOut() {
    ExportingSink.Sampler sampler = settings.sampler;
    return sampler != null
        && !(sampler.samples(1, 1, 0, 0) && sampler.samples(1, Long.MAX_VALUE - 1, 0, 0));
  }

  @Override
  public boolean isDurable() {
    return settings.spool != null;
  }

  @Override
  public void close() {
    if (!replaced) {
      engine().lifecycle.close();
    }
  }
}
