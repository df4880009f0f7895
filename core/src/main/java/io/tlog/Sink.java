package io.tlog;

import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;

/**
 * Takes encoded events. {@link Event#parse} decodes one.
 *
 * <p>Threads call a sink at the same time, each with no lock of ours held. What it throws is
 * counted and reported, and costs no other sink its event. What it logs goes to the other sinks
 * alone.
 */
@FunctionalInterface
public interface Sink extends Closeable {
  /** Takes one whole event. The array is reused once this returns. */
  void write(byte[] event, int offset, int length) throws IOException;

  /** Passes on what is buffered, and returns whether that was done within the timeout. */
  default boolean flush(Duration timeout) throws IOException {
    return true;
  }

  /** Whether events should carry their caller, which costs a stack walk each. Asked once. */
  default boolean wantsCaller() {
    return false;
  }

  /** Returns figures to show in {@link Tlog#counters}. */
  default Map<String, Long> counters() {
    return Map.of();
  }

  /** Flushes, and frees what the sink holds. A write that was already on its way may follow. */
  @Override
  default void close() throws IOException {}
}
