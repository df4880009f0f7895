package io.tlog.otel;

/** How a log inside a span reaches OpenTelemetry. A log outside any span is always a record. */
public enum LogsMode {
  /** As a log record with the span's ids. */
  RECORDS,
  /** As an event of its span, which is the only way that Jaeger shows it. */
  SPAN_EVENTS,
  /** As both. */
  BOTH,
  /**
   * The OTLP sink asks its endpoint whether it takes logs. The bridge has the host's OTLP exporter
   * ask, and does both where it cannot.
   */
  AUTO
}
