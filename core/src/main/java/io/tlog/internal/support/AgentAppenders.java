package io.tlog.internal.support;

import static java.lang.invoke.MethodType.methodType;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import org.jspecify.annotations.Nullable;

/**
 * Knows when the Java agent has already exported the log that this thread is passing on.
 *
 * <p>One logging library often feeds another, as {@code jul-to-slf4j} does. The agent's appenders
 * share a count of how deep a thread is in such libraries, and only the outermost exports. The
 * bridge reads the same count. It is no API of the agent's, so where it is missing, nothing counts
 * as exported.
 */
public final class AgentAppenders {
  /** Returns this thread's counter. */
  private final MethodHandle counter;

  private final MethodHandle getAndIncrement;
  private final MethodHandle decrementAndGet;

  private AgentAppenders() throws ReflectiveOperationException {
    Class<?> depth = Class.forName("io.opentelemetry.javaagent.bootstrap.CallDepth", false, null);
    Class<?> key =
        Class.forName(
            "io.opentelemetry.javaagent.shaded.io.opentelemetry.api.logs.LoggerProvider",
            false,
            null);
    MethodHandles.Lookup lookup = MethodHandles.publicLookup();
    counter =
        lookup
            .findStatic(depth, "forClass", methodType(depth, Class.class))
            .bindTo(key)
            .asType(methodType(Object.class));
    getAndIncrement =
        lookup
            .findVirtual(depth, "getAndIncrement", methodType(int.class))
            .asType(methodType(int.class, Object.class));
    decrementAndGet =
        lookup
            .findVirtual(depth, "decrementAndGet", methodType(int.class))
            .asType(methodType(void.class, Object.class));
  }

  public static @Nullable AgentAppenders find() {
    try {
      return new AgentAppenders();
    } catch (ReflectiveOperationException | LinkageError | RuntimeException e) {
      return null;
    }
  }

  public boolean haveExported() {
    // The counter has no plain getter.
    return within(() -> {}) > 0;
  }

  /**
   * Runs a call of a logging library that the agent is not to export, and returns the depth before
   * it.
   */
  public int within(Runnable call) {
    try {
      Object ofThread = (Object) counter.invokeExact();
      int depth = (int) getAndIncrement.invokeExact(ofThread);
      try {
        call.run();
      } finally {
        decrementAndGet.invokeExact(ofThread);
      }
      return depth;
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException(e);
    }
  }
}
