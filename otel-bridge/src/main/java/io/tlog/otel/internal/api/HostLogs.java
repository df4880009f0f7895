package io.tlog.otel.internal.api;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.logs.LogRecordBuilder;
import io.opentelemetry.api.logs.Logger;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.tlog.Level;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.AgentAppenders;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Passage;
import io.tlog.otel.LogsMode;
import io.tlog.otel.internal.mapping.ExportLogs;
import io.tlog.otel.internal.mapping.MappedAttributes;
import io.tlog.otel.internal.mapping.MappedSpan;
import io.tlog.otel.internal.mapping.Severities;
import org.jspecify.annotations.Nullable;

/** Gives logs to the host, as records and as span events. */
public final class HostLogs {
  /** What is known of where the host's spans go. */
  public interface Backend {
    /** Whether it shows the host's log records too. */
    boolean showsRecords();

    /** Hears of each log that was added to a span. */
    void noteSpanEvent(String spanId, long time);
  }

  private final Backend backend;
  private final boolean asks;
  private final Scoped<String, Logger> loggers;
  private final LogsMode mode;

  /** The Java agent takes {@code java.util.logging} records itself. */
  private final boolean underAgent;

  private final @Nullable AgentAppenders agentAppenders;

  public HostLogs(OpenTelemetry otel, LogsMode mode, boolean asks, Backend backend) {
    this.asks = asks;
    this.backend = backend;
    this.mode = mode;
    loggers =
        new Scoped<>(
            name ->
                otel.getLogsBridge()
                    .loggerBuilder(name)
                    .setInstrumentationVersion(OtelHost.SCOPE_VERSION)
                    .build());
    underAgent = otel.getTracerProvider().getClass().getName().contains(".javaagent.");
    agentAppenders = underAgent ? AgentAppenders.find() : null;
  }

  void record(EventMapper mapper, EventView log, Context context) {
    if (ExportLogs.isAboutExporting(log)) {
      return;
    }
    Span span = Span.fromContext(context);
    boolean asEvent =
        goesOnSpan(log)
            && span.isRecording()
            && !(asks && span.getSpanContext().isSampled() && backend.showsRecords());
    long now = log.has(Key.TIME) ? log.time() : EventClock.SYSTEM.now();
    if (asEvent) {
      backend.noteSpanEvent(span.getSpanContext().getSpanId(), now);
      span.addEvent(
          MappedSpan.eventName(log),
          mapper.values.toAttributes(mapper.attributes.ofSpanEvent(log)),
          now,
          NANOSECONDS);
    }
    if ((asEvent && mode == LogsMode.SPAN_EVENTS)
        || log.came(Passage.NO_HOST_RECORD)
        || (!log.isFromHold() && agentHasExported(log))) {
      return;
    }
    LogRecordBuilder record =
        loggers
            .get(mapper.scopeName(log))
            .logRecordBuilder()
            .setContext(log.isFromHold() ? context.with(ownSpan(log)) : context)
            .setTimestamp(log.time(), NANOSECONDS)
            .setObservedTimestamp(now, NANOSECONDS)
            .setSeverity(Severities.of(log))
            .setSeverityText(Severities.text(log));
    if (log.has(Key.MESSAGE)) {
      record.setBody(log.text(Key.MESSAGE));
    }
    if (MappedAttributes.areTheFields(log)) {
      mapper.values.copyFields(log, record::setAttribute);
    } else {
      mapper.values.copy(mapper.attributes.ofLog(log), record::setAttribute);
    }
    record.emit();
  }

  /**
   * Only a bridge that installed itself has the mode auto. It stands in for Logback's appender,
   * which sends each log once, as a record. But a hold is there to explain a trace, so its logs and
   * the errors that release them must also reach a backend that takes only traces.
   */
  private boolean goesOnSpan(EventView log) {
    if (mode != LogsMode.AUTO) {
      return putsAllOnSpans();
    }
    return log.isFromHold() || (log.level() >= Level.ERROR.number() && isHolding());
  }

  boolean putsAllOnSpans() {
    return mode != LogsMode.AUTO && mode != LogsMode.RECORDS;
  }

  private static boolean isHolding() {
    TracingHost process = TracingHost.ofProcessIfStarted();
    return process != null && process.hold() != null;
  }

  private boolean agentHasExported(EventView log) {
    return (underAgent && Cbor.textEquals(log.bytes(), log.at(Key.ORIGIN), "jul"))
        || (agentAppenders != null && agentAppenders.haveExported());
  }

  /** A released log comes with a span that is still open, but its record keeps its own ids. */
  private static Span ownSpan(EventView log) {
    return Span.wrap(
        SpanContexts.of(
            log.high(Key.TRACE), log.low(Key.TRACE), log.high(Key.SPAN), log.flags(), ""));
  }
}
