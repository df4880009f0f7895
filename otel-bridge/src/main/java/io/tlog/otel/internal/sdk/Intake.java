package io.tlog.otel.internal.sdk;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.tlog.internal.config.ProcessPipeline;
import io.tlog.internal.pipeline.MetricEvents;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.process.Notices;
import io.tlog.internal.span.Host;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import io.tlog.otel.internal.mapping.ResourceNames;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Where the processors and the metric exporter hand their events to a pipeline. */
public final class Intake {
  private static final boolean SHARES_OUTPUT = ProcessPipeline.sharesOutputWithApplication();

  private record Labelled(Resource resource, Settings settings, EncodedResource encoded) {}

  private final Pipeline pipeline;
  private volatile @Nullable Labelled last;
  private volatile @Nullable Host taughtFor;

  public Intake(Pipeline pipeline) {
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
      pipeline.change(draft -> draft.labelSet = draft.labelSet.withHost(labels));
    }
  }

  public boolean admits(int level) {
    return level >= pipeline.lowestLevel && pipeline.admitsTags(List.of());
  }

  @SuppressWarnings("ReferenceEquality") // An SDK has one resource, and comparing it is slow.
  public void write(Resource resource, Consumer<OtelEventWriter> event) {
    Settings settings = pipeline.settings();
    Labelled labelled = last;
    if (labelled == null || labelled.resource != resource || labelled.settings != settings) {
      labelled =
          new Labelled(
              resource,
              settings,
              new EncodedResource(
                  SdkValues.pairs(resource.getAttributes()),
                  0,
                  resource.getSchemaUrl(),
                  settings.labels,
                  settings.secretKeys));
      last = labelled;
    }
    OtelEventWriter writer = OtelEventWriter.acquire(labelled.encoded);
    try {
      event.accept(writer);
      writer.end();
      pipeline.write(writer.out.array, writer.out.size, null);
    } finally {
      writer.release();
    }
  }

  public void spanDuration(String name, long nanos) {
    if (pipeline.settings().spanMetrics) {
      MetricEvents.spanDuration(pipeline, name, nanos, null);
    }
  }

  public void failed(Throwable e) {
    pipeline.dropped("OpenTelemetry's data could not be read: " + Notices.describe(e));
  }

  public CompletableResultCode flush() {
    return pipeline.flushSinks(Pipeline.FLUSH_TIMEOUT)
        ? CompletableResultCode.ofSuccess()
        : CompletableResultCode.ofFailure();
  }
}
