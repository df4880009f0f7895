package io.tlog.internal.config;

import io.tlog.internal.span.Host;
import java.lang.reflect.Field;
import java.util.ServiceLoader;
import java.util.function.Supplier;

/**
 * The OpenTelemetry Java agent, as the source of a host.
 *
 * <p>The agent adds its jar to the bootstrap class loader, so one look-up there finds it, and the
 * class path is not searched. Its classes are there even with {@code otel.javaagent.enabled=false},
 * a setting that can come from a property, a variable or a file of the agent's. So the test is
 * whether it has set up its SDK.
 */
final class JavaAgent implements Supplier<Host> {
  static boolean isRunning() {
    Class<?> access;
    try {
      access =
          Class.forName("io.opentelemetry.javaagent.bootstrap.OpenTelemetrySdkAccess", false, null);
    } catch (ClassNotFoundException | LinkageError | SecurityException e) {
      return false;
    }
    try {
      Field setWithTheSdk = access.getDeclaredField("forceFlush");
      setWithTheSdk.setAccessible(true);
      return setWithTheSdk.get(null) != null;
    } catch (ReflectiveOperationException | RuntimeException e) {
      // A release of the agent that we do not know. The bridge checks again before it installs.
      return true;
    }
  }

  /** Throws IllegalStateException, with a message for the user, if there can be no bridge. */
  @Override
  public Host get() {
    // Not the thread's context class loader: a shared tlog must not hold on to one web application.
    for (Host.OfAgent bridge :
        ServiceLoader.load(Host.OfAgent.class, JavaAgent.class.getClassLoader())) {
      return bridge.host();
    }
    throw new IllegalStateException(
        Libraries.areMixed()
            ? "tlog's jars need to have one version"
            : "the OpenTelemetry Java agent is running, but io.tlog:tlog-otel-bridge is not on the"
                + " class path or module path; add that dependency");
  }
}
