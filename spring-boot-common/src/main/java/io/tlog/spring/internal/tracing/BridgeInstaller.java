package io.tlog.spring.internal.tracing;

import io.opentelemetry.api.OpenTelemetry;
import io.tlog.internal.seam.Framework;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.otel.internal.automatic.AutomaticBridge;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.config.DestructionAwareBeanPostProcessor;

/**
 * Offers the bridge for as long as an OpenTelemetry bean lives. A bean of its own would be made
 * after the application's beans and destroyed before them, and so miss what they log then.
 */
final class BridgeInstaller implements DestructionAwareBeanPostProcessor {
  private final Tracers tracers;
  private final Map<String, AutoCloseable> offers = new ConcurrentHashMap<>();

  BridgeInstaller(Tracers tracers) {
    this.tracers = tracers;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    // The agent's own OpenTelemetry is the one that knows the current span.
    if (bean instanceof OpenTelemetry openTelemetry
        && bean != OpenTelemetry.noop()
        && tracers.exports(name)
        && !JavaAgent.isRunning()) {
      offers.put(name, AutomaticBridge.offer(openTelemetry));
      Framework.endStartUp();
    }
    return bean;
  }

  @Override
  public boolean requiresDestruction(Object bean) {
    return bean instanceof OpenTelemetry;
  }

  @Override
  public void postProcessBeforeDestruction(Object bean, String name) {
    try (AutoCloseable offer = offers.remove(name)) {
      // Only the closing is wanted.
    } catch (Exception e) {
      Notices.warn("cannot remove the bridge to", name, e);
    }
  }
}
