package io.tlog.internal.support;

import io.tlog.spi.NonLoggingSink;

/**
 * A sink of this library. It never logs during a write, and it flushes itself when the JVM exits.
 */
public interface OwnSink extends NonLoggingSink {
  /** Whether events should say which thread recorded them, unless an option says otherwise. */
  default boolean wantsThread() {
    return false;
  }
}
