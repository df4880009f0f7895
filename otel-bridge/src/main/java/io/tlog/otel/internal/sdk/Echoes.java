package io.tlog.otel.internal.sdk;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.sdk.common.InstrumentationScopeInfo;
import io.opentelemetry.sdk.trace.data.EventData;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.api.OtelHost;
import io.tlog.otel.internal.api.SdkOutlet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one of our processors or exporters must not write, because a destination has it by another
 * way. Most of that is an echo, which the bridge made from an event of tlog's own. A bridge that
 * finds this object in its host says which places those are.
 */
public final class Echoes implements SdkOutlet {
  private static final boolean SHARES_OUTPUT = JavaAgent.sharesOutputWithApplication();

  /** Bounds what spans that never arrive can hold. */
  private static final int MOST_SPANS = 10_000;

  /** The SDK keeps 128 events of a span by default, and ignores later ones. */
  private static final int MOST_EVENTS = 1024;

  private final TracingHost pipeline;
  private final char kind;
  private final AtomicBoolean toldOfBypass = new AtomicBoolean();

  /** By span id, the times of the events that the bridge made of logs. */
  private final Map<String, Set<Long>> logsOnSpans = new ConcurrentHashMap<>();

  /** Null until a bridge has attached. */
  private volatile @Nullable Predicate<String> writtenDirectly;

  private volatile Set<String> backendsOfHost = Set.of();
  private final List<Runnable> afterShutdown = new CopyOnWriteArrayList<>();
  private volatile boolean open = true;

  Echoes(TracingHost pipeline, char kind) {
    this.pipeline = pipeline;
    this.kind = kind;
  }

  static boolean isOfBridge(InstrumentationScopeInfo scope) {
    return OtelHost.SCOPE_VERSION.equals(scope.getVersion());
  }

  /** Whether all destinations have what comes in this scope. */
  boolean isKnownEverywhere(InstrumentationScopeInfo scope) {
    if (!isOfBridge(scope)) {
      return false;
    }
    Predicate<String> direct = writtenDirectly;
    if (direct != null) {
      return direct == EVERYWHERE ? isBridged() : places().stream().allMatch(direct);
    }
    if (isBridged() && !toldOfBypass.getAndSet(true)) {
      Notices.tell(
          "tlog cannot see what stands in front of its processor or exporter in the SDK, so its own events are written without passing through that; on the module path, open the wrapper's package to io.tlog.otel");
    }
    return SHARES_OUTPUT || isBridged();
  }

  /** Returns the places that have what comes in this scope, or null for none. */
  @Nullable Predicate<String> placesWith(InstrumentationScopeInfo scope) {
    Predicate<String> direct = writtenDirectly;
    Set<String> backends = backendsOfHost;
    return direct != null && direct != EVERYWHERE && isOfBridge(scope)
        ? direct
        : backends.isEmpty() ? null : backends::contains;
  }

  /** Whether a bridge has seen to the durations of its own spans. */
  boolean isAttached() {
    return writtenDirectly != null;
  }

  /** Returns the span's events without those that its destinations have as logs. */
  List<EventData> eventsOf(SpanData span) {
    Set<Long> logs = logsOnSpans.isEmpty() ? null : logsOnSpans.remove(span.getSpanId());
    return logs == null
        ? span.getEvents()
        : span.getEvents().stream()
            .filter(
                event ->
                    !logs.contains(event.getEpochNanos())
                        || event.getAttributes().get(AttributeKey.stringKey("level")) == null)
            .toList();
  }

  /** For a span that is not written. */
  void forget(String spanId) {
    if (!logsOnSpans.isEmpty()) {
      logsOnSpans.remove(spanId);
    }
  }

  void close() {
    open = false;
    afterShutdown.forEach(Runnable::run);
    afterShutdown.clear();
  }

  @Override
  public void dropSpanEvent(String spanId, long time) {
    if (logsOnSpans.size() >= MOST_SPANS) {
      logsOnSpans.clear();
    }
    Set<Long> times = logsOnSpans.computeIfAbsent(spanId, unused -> ConcurrentHashMap.newKeySet(4));
    if (times.size() < MOST_EVENTS) {
      times.add(time);
    }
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
  public boolean isBridged() {
    return pipeline.host().records();
  }

  @Override
  public boolean isOpen() {
    return open;
  }

  @Override
  public void attach(Predicate<String> writtenDirectly) {
    this.writtenDirectly = writtenDirectly;
  }

  @Override
  public void leaveOut(Set<String> backendsOfHost) {
    this.backendsOfHost = backendsOfHost;
  }

  @Override
  public void onShutdown(Runnable action) {
    afterShutdown.add(action);
  }
}
