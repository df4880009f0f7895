package io.tlog.internal.seam;

import static java.util.Objects.requireNonNull;

import io.tlog.EventBuilder;
import io.tlog.Logger;
import io.tlog.SpanBuilder;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.Pipeline;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What {@link Logger} does not publish, for the classes of this package. */
public abstract class LoggerInternals {
  /** Whoever has a logger to ask about has seen its class initialised, and so sees this. */
  private static @Nullable LoggerInternals instance;

  /** It belongs to the process, like SLF4J. */
  static volatile @Nullable Supplier<Map<String, @Nullable String>> diagnosticContext;

  /** Called once, as {@link Logger} is initialised. */
  public static void install(LoggerInternals internals) {
    instance = internals;
  }

  static LoggerInternals get() {
    return requireNonNull(instance);
  }

  /** Returns what gives the present thread's MDC, once SLF4J has one. */
  public static @Nullable Supplier<Map<String, @Nullable String>> diagnosticContext() {
    return diagnosticContext;
  }

  protected abstract Pipeline pipeline(Logger logger);

  protected abstract Binding binding(Logger logger);

  protected abstract Logger bind(Logger logger, Binding binding);

  /** Begins a log that has passed the filters. */
  protected abstract EventBuilder begin(
      Logger logger, int level, @Nullable CallOrigin origin, boolean held);

  protected abstract void skipIfRoot(SpanBuilder span);

  protected abstract void end(
      EventBuilder log, String pattern, @Nullable Object[] arguments, int count);
}
