package io.tlog.otel.internal.automatic;

import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.context.Context;
import io.tlog.internal.span.Host;
import org.jspecify.annotations.Nullable;

/** The service that core loads once it has found the Java agent running. */
public final class AgentBridge implements Host.OfAgent {
  /** Keeps the host the same from one decision to the next. Threads may race to set it. */
  private static volatile @Nullable OfferedHost offered;

  @Override
  public Host host() {
    // Where the agent leaves the API alone, GlobalOpenTelemetry.get() would fix a no-op for good,
    // and the application's own set() would throw. The root context tells whose the API is.
    if (!Context.root().getClass().getName().contains(".javaagent.")) {
      throw new IllegalStateException(
          "the Java agent does not instrument the OpenTelemetry API; set"
              + " otel.instrumentation.opentelemetry-api.enabled=true");
    }
    OfferedHost known = offered;
    if (known == null) {
      known = new OfferedHost(GlobalOpenTelemetry.get());
      offered = known;
    }
    return known.get();
  }
}
