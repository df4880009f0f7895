package io.tlog;

import io.tlog.internal.config.Destinations;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.support.Waits;
import java.time.Duration;
import java.util.Map;

/** A logger with sinks and filters of its own, as {@link Tlog#builder} makes it. */
public final class RootLogger extends Logger implements AutoCloseable {
  RootLogger(Pipeline pipeline, Binding binding) {
    super(pipeline, binding);
  }

  /** Like {@link Tlog#setVerbosity}, for this logger and those derived from it. */
  public void setVerbosity(String rules) {
    pipeline.setVerbosity(Verbosity.parse(rules));
  }

  /** Like {@link Tlog#flush()}. */
  public boolean flush() {
    return flush(Waits.FLUSH_TIMEOUT);
  }

  /** Like {@link Tlog#flush(Duration)}. */
  public boolean flush(Duration timeout) {
    return pipeline.flush(timeout);
  }

  /** Like {@link Tlog#counters}. */
  public Map<String, Long> counters() {
    return pipeline.counters();
  }

  /** Flushes and closes the sinks. Later events go to standard error. */
  @Override
  public void close() {
    Destinations.close(pipeline);
  }
}
