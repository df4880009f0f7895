package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.PendingStart;
import io.tlog.internal.span.TraceListener;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Where the processors and the metric exporter hand their events to a pipeline. */
public final class SdkIntake {
  private static final boolean SHARES_OUTPUT = JavaAgent.sharesOutputWithApplication();

  private record Labelled(
      Resource resource,
      EncodedPairs labels,
      Predicate<String> secretKeys,
      EncodedResource encoded) {}

  private final TracingHost pipeline;
  private volatile @Nullable Labelled last;
  private volatile @Nullable Host taughtFor;

  public SdkIntake(TracingHost pipeline) {
    this.pipeline = pipeline;
  }

  /** Whether the bridge made this from an event that the destinations already have. */
  public boolean isEcho(InstrumentationScopeInfo scope) {
    return OtelHost.SCOPE_VERSION.equals(scope.getVersion())
        && (SHARES_OUTPUT || pipeline.host().records());
  }

  /** Gives tlog's own events the SDK's service, so that one process is not two at the backend. */
  public void learnService(ReadableSpan span) {
    if (taughtFor != pipeline.host()) {
      taughtFor = pipeline.host();
      Map<String, Object> labels = new LinkedHashMap<>();
      span.toSpanData()
          .getResource()
          .getAttributes()
          .forEach(
              (key, value) -> {
                if (key.getKey().startsWith("service.") && !EncodedResource.isPlaceholder(value)) {
                  labels.put(ResourceNames.label(key.getKey()), value);
                }
              });
      pipeline.setHostLabels(labels);
    }
  }

  public boolean admits(String logger, int level) {
    return pipeline.admits(logger, level);
  }

  public void write(Resource resource, Consumer<OtelEventWriter> event) {
    OtelEventWriter writer = OtelEventWriter.acquire(encoded(resource));
    try {
      event.accept(writer);
      pipeline.write(writer.end());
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
        && !OtelHost.SCOPE_VERSION.equals(span.getInstrumentationScopeInfo().getVersion())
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
    Predicate<String> secretKeys = pipeline.secretKeys();
    Labelled labelled = last;
    if (labelled == null
        || labelled.resource != resource
        || labelled.labels != labels
        || labelled.secretKeys != secretKeys) {
      labelled =
          new Labelled(
              resource,
              labels,
              secretKeys,
              new EncodedResource(
                  SdkValues.pairs(resource.getAttributes()),
                  0,
                  resource.getSchemaUrl(),
                  labels.bytes,
                  secretKeys));
      last = labelled;
    }
    return labelled.encoded;
  }

  public void releaseIfError(LogRecordData log) {
    TraceListener hold = pipeline.hold();
    if (hold != null
        && log.getSpanContext().isValid()
        && log.getSeverity().getSeverityNumber() >= Severity.ERROR.getSeverityNumber()) {
      hold.release(HoldProcessor.frameOf(log.getSpanContext()));
    }
  }

  public void spanDuration(String name, long nanos) {
    pipeline.spanDuration(name, nanos);
  }

  public void failed(Throwable e) {
    pipeline.dropped("OpenTelemetry's data could not be read: " + Notices.describe(e));
  }

  public CompletableResultCode flush() {
    return pipeline.flushSinks()
        ? CompletableResultCode.ofSuccess()
        : CompletableResultCode.ofFailure();
  }
}
