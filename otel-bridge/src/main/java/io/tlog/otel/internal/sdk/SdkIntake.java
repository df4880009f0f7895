package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.ReadableSpan;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.internal.hide.Hiding;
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
import io.tlog.otel.internal.api.SdkOutlet;
import io.tlog.otel.internal.api.SpanContexts;
import io.tlog.otel.internal.mapping.EncodedResource;
import io.tlog.otel.internal.mapping.OtelEventWriter;
import io.tlog.otel.internal.mapping.ResourceNames;
import io.tlog.otel.internal.mapping.Severities;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where one of our processors or exporters hands the SDK's data to a pipeline.
 *
 * <p>Some of that data is an echo: the bridge made it from an event of tlog's own. An echo goes
 * only to the places that have not had the event directly.
 */
public final class SdkIntake implements SdkOutlet {
  private static final boolean SHARES_OUTPUT = JavaAgent.sharesOutputWithApplication();

  private record Labelled(
      Resource resource, EncodedPairs labels, Hiding hiding, EncodedResource encoded) {}

  private final TracingHost pipeline;
  private volatile @Nullable Labelled last;
  private volatile @Nullable Host taughtFor;

  private final char kind;
  private final AtomicBoolean toldOfBypass = new AtomicBoolean();

  /** Null until a bridge has found this intake in its host. */
  private volatile @Nullable Predicate<String> writtenDirectly;

  private volatile Runnable afterShutdown = () -> {};
  private volatile boolean open = true;

  public SdkIntake(TracingHost pipeline, char kind) {
    this.pipeline = pipeline;
    this.kind = kind;
  }

  @Override
  public char kind() {
    return kind;
  }

  @Override
  public Object pipeline() {
    return pipeline.identity();
  }

  @Override
  public Set<String> places() {
    return pipeline.places(kind);
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void attach(Predicate<String> writtenDirectly, Runnable afterShutdown) {
    this.writtenDirectly = writtenDirectly;
    this.afterShutdown = afterShutdown;
  }

  private static boolean isOfBridge(InstrumentationScopeInfo scope) {
    return OtelHost.SCOPE_VERSION.equals(scope.getVersion());
  }

  /** Whether the bridge made this from an event that all destinations have already. */
  public boolean isEcho(InstrumentationScopeInfo scope) {
    if (!isOfBridge(scope)) {
      return false;
    }
    Predicate<String> direct = writtenDirectly;
    if (direct == null) {
      return SHARES_OUTPUT || pipeline.host().records();
    }
    return direct == SdkOutlet.EVERYWHERE
        ? pipeline.host().records()
        : pipeline.allPlaces(kind, direct);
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

  public void start(SpanData span) {
    write(span.getResource(), span.getInstrumentationScopeInfo(), out -> SdkSpans.start(span, out));
  }

  /** With no start, it writes the whole span. */
  public void finish(SdkSpans.@Nullable Started start, SpanData span) {
    InstrumentationScopeInfo scope = span.getInstrumentationScopeInfo();
    if (start != null || !isDropped(scope)) {
      write(span.getResource(), scope, out -> SdkSpans.finish(start, span, out));
      if (!isOfBridge(scope) || writtenDirectly == null) {
        pipeline.spanDuration(span.getName(), span.getEndEpochNanos() - span.getStartEpochNanos());
      }
    }
  }

  public void log(LogRecordData log) {
    InstrumentationScopeInfo scope = log.getInstrumentationScopeInfo();
    // A log of tlog's has passed the filters already, or has been released past them.
    if (!isDropped(scope)
        && (isOfBridge(scope)
            || pipeline.admits(
                scope.getName(), Severities.level(log.getSeverity().getSeverityNumber())))) {
      if (!isOfBridge(scope)) {
        releaseIfError(log);
      }
      write(log.getResource(), scope, out -> SdkLogs.write(log, out));
    }
  }

  public void metric(MetricData metric) {
    if (!isDropped(metric.getInstrumentationScopeInfo())) {
      for (MergedPoints series : MergedPoints.of(metric, pipeline.hiding())) {
        write(
            metric.getResource(),
            metric.getInstrumentationScopeInfo(),
            out -> SdkMetrics.write(metric, series, out));
      }
    }
  }

  private boolean isDropped(InstrumentationScopeInfo scope) {
    boolean echo = isEcho(scope);
    if (echo && writtenDirectly == null && !SHARES_OUTPUT && !toldOfBypass.getAndSet(true)) {
      Notices.tell(
          "tlog cannot see what stands in front of its processor or exporter in the SDK, so its own events are written without passing through that; on the module path, open the wrapper's package to io.tlog.otel");
    }
    return echo;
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
      pipeline.write(
          writer.end(),
          isOfBridge(scope) && writtenDirectly != SdkOutlet.EVERYWHERE ? writtenDirectly : null);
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
        && !isOfBridge(span.getInstrumentationScopeInfo())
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
        && log.getSeverity().getSeverityNumber() >= Severity.ERROR.getSeverityNumber()) {
      hold.release(HoldProcessor.frameOf(log.getSpanContext()));
    }
  }

  public void failed(Throwable e) {
    pipeline.dropped("OpenTelemetry's data could not be read: " + Notices.describe(e));
  }

  public CompletableResultCode flush() {
    return pipeline.flushSinks()
        ? CompletableResultCode.ofSuccess()
        : CompletableResultCode.ofFailure();
  }

  public CompletableResultCode shutdown() {
    open = false;
    afterShutdown.run();
    return flush();
  }
}
