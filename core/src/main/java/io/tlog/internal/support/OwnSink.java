package io.tlog.internal.support;

import io.tlog.spi.NonLoggingSink;
import org.jspecify.annotations.Nullable;

/**
 * A sink of this library. It never logs during a write, and it flushes itself when the JVM exits.
 */
public interface OwnSink extends NonLoggingSink {
  /** Returns who decides on sampling, if this sink has a say. */
  default @Nullable Sampler sampler() {
    return null;
  }

  /** Decides which traces are sampled, when no host does. */
  interface Sampler {
    /** Decides for a new span of this trace. The parent's id is 0 for a root. */
    boolean samples(long traceHigh, long traceLow, long parentId, int parentFlags);
  }
}
