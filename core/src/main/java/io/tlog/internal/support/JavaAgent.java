package io.tlog.internal.support;

import java.lang.reflect.Field;

/** Where this copy of the library stands to the OpenTelemetry Java agent. */
public final class JavaAgent {
  /**
   * A system property, because the application's copy of the library shares no class with the
   * extension's.
   */
  private static final String WRITES_JUL = "io.tlog.internal.agentWritesJul";

  /** Only the agent's extension, which has a copy of the library, holds this resource. */
  private static final String EXTENSION_MARK = "/io/tlog/agent/extension.marker";

  private JavaAgent() {}

  /**
   * The agent adds its jar to the bootstrap class loader, so one look-up there finds it, and the
   * class path is not searched. Its classes are there even with {@code
   * otel.javaagent.enabled=false}, a setting that can come from a property, a variable or a file of
   * the agent's. So the test is whether it has set up its SDK.
   */
  public static boolean isRunning() {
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

  /** Whether this is the agent's copy of the library. */
  public static boolean isInExtension() {
    return JavaAgent.class.getResource(EXTENSION_MARK) != null;
  }

  /** Whether this is the agent's copy of the library, writing where the application's copy does. */
  public static boolean sharesOutputWithApplication() {
    return isInExtension() && Environment.PROCESS.get("TLOG_AGENT_OUTPUT").isEmpty();
  }

  /**
   * Tells the application's copy of the library to leave {@code java.util.logging} to the agent.
   */
  public static void claimJul() {
    System.setProperty(WRITES_JUL, "true");
  }

  public static boolean writesJul() {
    return Boolean.getBoolean(WRITES_JUL);
  }
}
