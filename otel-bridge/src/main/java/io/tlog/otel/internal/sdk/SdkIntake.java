package io.tlog.otel.internal.sdk;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.Level;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.span.TraceListener;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where one of our processors or exporters hands the SDK's data to a pipeline. */
public final class SdkIntake {

  private record Labelled(
      Resource resource, EncodedPairs labels, Hiding hiding, EncodedResource encoded) {}

  private final TracingHost pipeline;
  private volatile @Nullable Labelled last;
  private final Echoes echoes;
  private final BackgroundFlush flush;
  private final Runnable stopFeeding;

  public SdkIntake(TracingHost pipeline, char kind) {
    this.pipeline = pipeline;
    echoes = new Echoes(pipeline, kind);
    flush = new BackgroundFlush(pipeline);
    stopFeeding = kind == EventView.LOG ? pipeline.feedLogs() : () -> {};
  }

  /** Whether the bridge made this from an event that all destinations have already. */
  public boolean isEcho(InstrumentationScopeInfo scope) {
    return echoes.isKnownEverywhere(scope);
  }

  /** For a span that ends and is not written. */
  public void forget(ReadableSpan span) {
    echoes.forget(span.getSpanContext().getSpanId());
  }

  public void start(SpanData span) {
    write(span.getResource(), span.getInstrumentationScopeInfo(), out -> SdkSpans.start(span, out));
  }

  /** With no start, it writes the whole span. */
  public void finish(SdkSpans.@Nullable Started start, SpanData span) {
    InstrumentationScopeInfo scope = span.getInstrumentationScopeInfo();
    List<EventData> events = echoes.eventsOf(span);
    if (start != null || !isEcho(scope)) {
      write(span.getResource(), scope, out -> SdkSpans.finish(start, span, events, out));
      if (!Echoes.isOfBridge(scope) || !echoes.isAttached()) {
        pipeline.spanDuration(span.getName(), span.getEndEpochNanos() - span.getStartEpochNanos());
      }
    }
  }

  public void log(LogRecordData log) {
    InstrumentationScopeInfo scope = log.getInstrumentationScopeInfo();
    // A log of tlog's has passed the filters already, or has been released past them.
    if (!isEcho(scope)
        && (Echoes.isOfBridge(scope) || pipeline.admits(scope.getName(), SdkLogs.level(log)))) {
      if (!Echoes.isOfBridge(scope)) {
        releaseIfError(log);
      }
      write(log.getResource(), scope, out -> SdkLogs.write(log, out));
    }
  }

  public void metric(MetricData metric) {
    if (!isEcho(metric.getInstrumentationScopeInfo())) {
      for (MergedPoints series : MergedPoints.of(metric, pipeline.hiding())) {
        write(
            metric.getResource(),
            metric.getInstrumentationScopeInfo(),
            out -> SdkMetrics.write(metric, series, out));
      }
    }
  }

  /** Writes a batch. One that fails costs no other. */
  public <T> CompletableResultCode export(Collection<T> batch, Consumer<T> write) {
    boolean whole = true;
    for (T each : batch) {
      try {
        write.accept(each);
      } catch (Throwable e) {
        failed(e);
        whole = false;
      }
    }
    return whole ? CompletableResultCode.ofSuccess() : CompletableResultCode.ofFailure();
  }

  private void write(
      Resource resource, InstrumentationScopeInfo scope, Consumer<OtelEventWriter> event) {
    OtelEventWriter writer = OtelEventWriter.acquire(encoded(resource));
    try {
      event.accept(writer);
      pipeline.write(writer.end(), echoes.placesWith(scope));
    } finally {
      writer.release();
    }
  }

  /**
   * Offers the span to the exporter in the place of its start, and returns whether that took it.
   */
  public boolean defer(ReadableSpan span) {
    // Whether a span of the bridge's scope is an echo may change before it ends.
    return span.getSpanContext().isSampled()
        && !Echoes.isOfBridge(span.getInstrumentationScopeInfo())
        && echoes.placesWith(span.getInstrumentationScopeInfo()) == null
        && pipeline.defer(new Pending(span));
  }

  private final class Pending implements PendingStart {
    private final ReadableSpan span;
    private final long spanId;

    Pending(ReadableSpan span) {
      this.span = span;
      spanId = SpanContexts.span(span.getSpanContext());
    }

    @Override
    public long spanId() {
      return spanId;
    }

    @Override
    public long traceLow() {
      return SpanContexts.traceLow(span.getSpanContext());
    }

    @Override
    public EventView encodeStart(long lastTime) {
      SpanData data = span.toSpanData();
      OtelEventWriter writer = OtelEventWriter.acquire(encoded(data.getResource()));
      try {
        SdkSpans.start(data, writer);
        writer.out.integer(Key.ELAPSED, Math.max(0, lastTime - data.getStartEpochNanos()));
        return writer.end().detach();
      } finally {
        writer.release();
      }
    }
  }

  @SuppressWarnings("ReferenceEquality") // An SDK has one resource, and comparing it is slow.
  private EncodedResource encoded(Resource resource) {
    EncodedPairs labels = pipeline.labels();
    Hiding hiding = pipeline.hiding();
    Labelled labelled = last;
    if (labelled == null
        || labelled.resource != resource
        || labelled.labels != labels
        || labelled.hiding != hiding) {
      labelled =
          new Labelled(
              resource,
              labels,
              hiding,
              new EncodedResource(
                  SdkValues.pairs(resource.getAttributes()),
                  0,
                  resource.getSchemaUrl(),
                  labels.bytes,
                  hiding));
      last = labelled;
    }
    return labelled.encoded;
  }

  private void releaseIfError(LogRecordData log) {
    TraceListener hold = pipeline.hold();
    if (hold != null
        && log.getSpanContext().isValid()
        && SdkLogs.level(log) >= Level.ERROR.number()) {
      hold.release(SpanContexts.toFrame(log.getSpanContext()));
    }
  }

  public void failed(Throwable e) {
    pipeline.dropped("OpenTelemetry's data could not be read: " + Notices.describe(e));
  }

  public CompletableResultCode flush() {
    return flush.start();
  }

  public CompletableResultCode shutdown() {
    echoes.close();
    stopFeeding.run();
    return flush();
  }
}
