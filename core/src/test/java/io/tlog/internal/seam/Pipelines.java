package io.tlog.internal.seam;

import io.tlog.Logger;
import io.tlog.internal.pipeline.Pipeline;

/** Gives tests of other packages the pipeline behind a logger. */
public final class Pipelines {
  private Pipelines() {}

  public static Pipeline of(Logger logger) {
    return LoggerInternals.get().pipeline(logger);
  }
}
