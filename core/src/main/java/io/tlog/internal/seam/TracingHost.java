package io.tlog.internal.seam;

import io.tlog.Logger;
import io.tlog.SpanBuilder;
import io.tlog.Tlog;
import io.tlog.internal.config.AutomaticHost;
import io.tlog.internal.config.ProcessPipeline;
import io.tlog.internal.export.ExportingSink;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Output;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.HostSetup;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.span.Skips;
import io.tlog.internal.span.TraceListener;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A pipeline, as a tracing library lends it a {@link Host} or feeds it what it has recorded. */
public final class TracingHost {
  public static final String CONSOLE = Output.CONSOLE;

  private final Pipeline pipeline;

  public TracingHost(Logger logger) {
    this(LoggerInternals.get().pipeline(logger));
  }

  private TracingHost(Pipeline pipeline) {
    this.pipeline = pipeline;
  }

  /** Returns the process's, or null if nothing has used {@code Tlog} yet. */
  public static @Nullable TracingHost ofProcessIfStarted() {
    Pipeline process = ProcessPipeline.ifCreated();
    return process == null ? null : new TracingHost(process);
  }

  public Host host() {
    return pipeline.host();
  }

  /** Replaces the host in one step, by what the function returns for the present one. */
  public void changeHost(UnaryOperator<Host> change) {
    AutomaticHost.changeByCode(pipeline, change);
  }

  /** Offers the process's pipeline a host for TLOG_BRIDGE to install, until the result is run. */
  public Runnable offerHost(Supplier<Host> source) {
    return AutomaticHost.offer(pipeline, source);
  }

  /**
   * Returns a logger with destinations of its own, which hides, labels and filters as the process's
   * does now.
   */
  public static Logger loggerLikeTheProcess(String destinations) {
    Pipeline process = new TracingHost(Tlog.logger()).pipeline;
    Logger logger = Tlog.builder().output(destinations).build();
    new TracingHost(logger).pipeline.takeOver(process);
    return logger;
  }

  public Skips skips() {
    return pipeline.settingsAsTheyAre().skips;
  }

  /**
   * Has the span skipped if it is a local root, and {@code TLOG_SKIP} matches a name or fields that
   * its start will not have.
   */
  public void offerToSkip(SpanBuilder span, String name, Map<String, ?> fields) {
    if (skips() != Skips.NONE
        && skips().matches(name, key -> Objects.toString(fields.get(key), null))) {
      LoggerInternals.get().skipIfRoot(span);
    }
  }

  /** Returns the labels, as the same object until the settings change. */
  public EncodedPairs labels() {
    return pipeline.settings().labels;
  }

  public Hiding hiding() {
    return pipeline.hiding();
  }

  /** Whether a log at this level, with no tags, passes the filters. */
  public boolean admits(String logger, int level) {
    return level >= pipeline.levels.levelOf(logger) && pipeline.admitsTags(List.of());
  }

  /** Offers a sampled span to the exporter, as {@link ExportingSink#defer} says. */
  public boolean defer(PendingStart span) {
    ExportingSink exporter = pipeline.settings().soleSpanExporter;
    return exporter != null && exporter.defersStarts() && exporter.defer(span);
  }

  /**
   * Writes an event that the host already has to each output that wants it.
   *
   * @param except the places that are left out, or null for none
   */
  public void write(EventView event, @Nullable Predicate<String> except) {
    if (except == null) {
      pipeline.router.write(event, null);
    } else {
      pipeline.router.writeExcept(except, event);
    }
  }

  /** Returns what is the same for all loggers that share their sinks. */
  public Object identity() {
    return pipeline;
  }

  /** Returns the places that get this kind of event. See {@link HostSetup}. */
  public Set<String> places(char kind) {
    return pipeline.router.places(kind);
  }

  /** Asks the host again what it {@linkplain HostSetup#delivers delivers}. */
  public void reroute() {
    pipeline.change(draft -> {});
  }

  /** Records the duration of one of the host's spans, if span metrics are on. */
  public void spanDuration(String name, long nanos) {
    if (pipeline.settings().spanMetrics) {
      MetricEvents.spanDuration(pipeline, hiding().mask(name), nanos, null);
    }
  }

  /** Gives one of our open spans the name that its finish will carry. */
  public void rename(OpenSpan span, String name) {
    String masked = hiding().mask(name);
    if (!masked.equals(span.name())) {
      span.rename(masked);
    }
  }

  /** Returns the hold, or null while no logs are being held. */
  public @Nullable TraceListener hold() {
    return pipeline.settingsAsTheyAre().hold;
  }

  /**
   * Says that a processor or an exporter writes an SDK's logs to the pipeline, until the result is
   * run.
   */
  public Runnable feedLogs() {
    AtomicBoolean open = new AtomicBoolean(true);
    pipeline.router.logProcessors.incrementAndGet();
    return () -> pipeline.router.logProcessors.addAndGet(open.getAndSet(false) ? -1 : 0);
  }

  /** Counts and reports an event that reached no sink. */
  public void dropped(String cause) {
    pipeline.dropped(cause);
  }

  /** Flushes the sinks but not the host, which is the one that asks. */
  public boolean flushSinks(Duration timeout) {
    return pipeline.flushSinks(timeout);
  }
}
