package io.tlog.otlp.internal.send;

import java.util.function.Consumer;

/** Carries one signal's requests. */
public interface Transport {

  /**
   * Starts a request, and calls back exactly once, on any thread. The bytes stay fixed till then.
   */
  void send(byte[] request, int length, Consumer<ExportResult> done);

  /** Called again and again while a request is past its timeout, for a transport with no timer. */
  default void endOverdue() {}

  default void close() {}
}
