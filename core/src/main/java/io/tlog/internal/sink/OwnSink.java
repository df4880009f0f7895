package io.tlog.internal.sink;

import io.tlog.Sink;
import io.tlog.internal.span.Sampler;
import org.jspecify.annotations.Nullable;

/** A sink of this library. It never logs during a write, and flushes itself at the exit. */
public interface OwnSink extends Sink {
  /** Returns who decides on sampling, if this sink has a say. */
  default @Nullable Sampler sampler() {
    return null;
  }
}
