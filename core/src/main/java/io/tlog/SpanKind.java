package io.tlog;

/** A span's part in a call between processes, as in OpenTelemetry. */
public enum SpanKind {
  /** Work inside one process. */
  INTERNAL,
  /** Answers a request. */
  SERVER,
  /** Makes a request. */
  CLIENT,
  /** Sends a message. */
  PRODUCER,
  /** Takes a message. */
  CONSUMER
}
