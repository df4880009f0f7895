package io.tlog.logback.internal;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import ch.qos.logback.core.BasicStatusManager;
import ch.qos.logback.core.status.StatusManager;
import io.tlog.internal.seam.LoggingFrontEnd;
import io.tlog.internal.seam.LoggingPeer;
import io.tlog.internal.span.Frame;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.spi.MDCAdapter;

/**
 * Stands between Logback's events and the MDC, and adds the current span's ids. Events ask their
 * context for the MDC, and the application asks SLF4J, so its own MDC never has an id that could go
 * stale.
 */
final class IdsAdapter extends LogbackMDCAdapter {
  private final MDCAdapter real;
  private final LoggingPeer pipeline;

  private IdsAdapter(MDCAdapter real, LoggingPeer pipeline) {
    this.real = real;
    this.pipeline = pipeline;
  }

  /** Returns false if the context has no MDC yet. */
  static boolean install(LoggerContext context, LoggingPeer pipeline) {
    MDCAdapter present = context.getMDCAdapter();
    if (present != null && !(present instanceof IdsAdapter)) {
      // Logback warns of a second adapter, and one warning makes it print all its messages.
      StatusManager messages = context.getStatusManager();
      context.setStatusManager(new BasicStatusManager());
      try {
        context.setMDCAdapter(new IdsAdapter(present, pipeline));
      } finally {
        context.setStatusManager(messages);
      }
      LoggingFrontEnd.setDiagnosticContext(() -> applicationsOwn(context));
    }
    return present != null;
  }

  /** Returns this thread's MDC, with no ids of ours. */
  static Map<String, @Nullable String> applicationsOwn(LoggerContext context) {
    MDCAdapter adapter = context.getMDCAdapter();
    return requireNonNullElse(
        read(adapter instanceof IdsAdapter ours ? ours.real : adapter), Map.of());
  }

  private static @Nullable Map<String, @Nullable String> read(@Nullable MDCAdapter adapter) {
    return adapter instanceof LogbackMDCAdapter usual
        ? usual.getPropertyMap()
        : adapter == null ? null : adapter.getCopyOfContextMap();
  }

  @Override
  public @Nullable Map<String, @Nullable String> getPropertyMap() {
    Map<String, @Nullable String> own = read(real);
    Frame span = pipeline.currentSpan();
    if (!span.isValid()) {
      return own;
    }
    List<String> keys =
        OtelCapture.WRITES_IDS && pipeline.isBridged() ? WithIds.BOOT_KEYS : WithIds.USUAL_KEYS;
    return keys.isEmpty()
        ? own
        : new WithIds(
            requireNonNullElse(own, Collections.emptyMap()),
            new Frame(span.traceHigh, span.traceLow, span.spanId, span.flags, ""),
            keys);
  }

  @Override
  public void put(String key, String value) {
    real.put(key, value);
  }

  @Override
  public String get(String key) {
    return real.get(key);
  }

  @Override
  public void remove(String key) {
    real.remove(key);
  }

  @Override
  public void clear() {
    real.clear();
  }

  @Override
  public Map<String, String> getCopyOfContextMap() {
    return real.getCopyOfContextMap();
  }

  @Override
  public @Nullable Set<String> getKeys() {
    Map<String, @Nullable String> own = read(real);
    return own == null ? null : own.keySet();
  }

  @Override
  @SuppressWarnings({"rawtypes", "unchecked"}) // Logback declares it with a raw type.
  public void setContextMap(Map values) {
    real.setContextMap(values);
  }

  @Override
  public void pushByKey(String key, String value) {
    real.pushByKey(key, value);
  }

  @Override
  public String popByKey(String key) {
    return real.popByKey(key);
  }

  @Override
  public Deque<String> getCopyOfDequeByKey(String key) {
    return real.getCopyOfDequeByKey(key);
  }

  @Override
  public void clearDequeByKey(String key) {
    real.clearDequeByKey(key);
  }
}
