package io.tlog.internal.seam;

import io.tlog.Logger;
import io.tlog.internal.metric.MetricContext;
import io.tlog.internal.pipeline.Pipeline;

/** A pipeline's metrics, as a library such as Micrometer adds its own meters to them. */
public final class Meters {
  private final Pipeline pipeline;

  public Meters(Logger logger) {
    pipeline = LoggerInternals.get().pipeline(logger);
  }

  /** Returns what is in force now. Its registry has the library's meters. */
  public MetricContext context() {
    return pipeline.settingsAsTheyAre().metrics;
  }
}
