package io.tlog;

import java.util.Locale;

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
  CONSUMER;

  /** As a start has it. */
  final String keyword = name().toLowerCase(Locale.ROOT);
}
