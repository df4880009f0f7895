package io.tlog.internal.pipeline;

import static java.util.Objects.requireNonNull;

import io.tlog.Logger;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives other packages and modules what {@link Logger} does not publish. */
public final class Loggers {
  private static volatile @Nullable Function<Logger, Pipeline> pipelineOf;
  private static volatile @Nullable BiFunction<Logger, String, Logger> withOrigin;

  private Loggers() {}

  /** Called once, as {@link Logger} is initialised. */
  public static void open(
      Function<Logger, Pipeline> pipelines, BiFunction<Logger, String, Logger> origins) {
    pipelineOf = pipelines;
    withOrigin = origins;
  }

  public static Pipeline pipeline(Logger logger) {
    return requireNonNull(pipelineOf).apply(logger);
  }

  /** Returns a logger whose events say which other logging API they came through. */
  public static Logger withOrigin(Logger logger, String origin) {
    return requireNonNull(withOrigin).apply(logger, origin);
  }
}
