package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.tlog.internal.access.PipelineAccess;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.api.OtelHost;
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
  private static final boolean SHARES_OUTPUT = PipelineAccess.sharesOutputWithApplication();

  @SuppressWarnings("ArrayRecordComponent") // It is compared by identity.
  private record Labelled(
      Resource resource, byte[] labels, Predicate<String> secretKeys, EncodedResource encoded) {}

  private final PipelineAccess pipeline;
  private volatile @Nullable Labelled last;
  private volatile @Nullable Host taughtFor;

  public SdkIntake(PipelineAccess pipeline) {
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

  @SuppressWarnings("ReferenceEquality") // An SDK has one resource, and comparing it is slow.
  public void write(Resource resource, Consumer<OtelEventWriter> event) {
    byte[] labels = pipeline.labels();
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
                  labels,
                  secretKeys));
      last = labelled;
    }
    OtelEventWriter writer = OtelEventWriter.acquire(labelled.encoded);
    try {
      event.accept(writer);
      writer.end();
      pipeline.write(writer.out);
    } finally {
      writer.release();
    }
  }

  public void releaseIfError(LogRecordData log) {
    if (pipeline.isHolding()
        && log.getSeverity().getSeverityNumber() >= Severity.ERROR.getSeverityNumber()) {
      pipeline.releaseHeld(HoldProcessor.frameOf(log.getSpanContext()));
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
