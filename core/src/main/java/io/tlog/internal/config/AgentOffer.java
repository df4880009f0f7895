package io.tlog.internal.config;

import io.tlog.internal.span.Host;
import io.tlog.internal.support.Libraries;
import java.util.ServiceLoader;
import java.util.function.Supplier;

/** The OpenTelemetry Java agent, as the source of a host. */
final class AgentOffer implements Supplier<Host> {

  /** Throws IllegalStateException, with a message for the user, if there can be no bridge. */
  @Override
  public Host get() {
    // Not the thread's context class loader: a shared tlog must not hold on to one web application.
    for (Host.OfAgent bridge :
        ServiceLoader.load(Host.OfAgent.class, AgentOffer.class.getClassLoader())) {
      return bridge.host();
    }
    throw new IllegalStateException(
        Libraries.areMixed()
            ? "tlog's jars need to have one version"
            : "the OpenTelemetry Java agent is running, but io.tlog:tlog-otel-bridge is not on the"
                + " class path or module path; add that dependency");
  }
}
