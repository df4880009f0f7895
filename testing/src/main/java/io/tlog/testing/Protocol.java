package io.tlog.testing;

/** The two transports of OTLP. */
public enum Protocol {
  GRPC,
  HTTP;

  /** As {@code OTEL_EXPORTER_OTLP_PROTOCOL} spells it. */
  public String setting() {
    return this == GRPC ? "grpc" : "http/protobuf";
  }
}
