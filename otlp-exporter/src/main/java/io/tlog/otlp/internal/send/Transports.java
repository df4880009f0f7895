package io.tlog.otlp.internal.send;

import static java.util.Objects.requireNonNullElse;

import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import java.net.ConnectException;

/** Opens the transport that an endpoint asks for. Over HTTP, no class of gRPC is loaded. */
public final class Transports {
  private Transports() {}

  public static Transport open(Endpoint endpoint) {
    return endpoint.grpc ? GrpcTransport.open(endpoint) : HttpTransport.open(endpoint);
  }

  /** A user's own goes before ours, as the specification asks. */
  static String userAgent(Endpoint endpoint) {
    String own = endpoint.headers.get("user-agent");
    return (own == null ? "" : own + " ") + "tlog-OTLP-Exporter-Java/" + ExportSettings.version();
  }

  /** Returns the innermost cause, which is the one that says what happened. */
  static String cause(Throwable error) {
    Throwable cause = error;
    for (int i = 0;
        i < 10
            && cause.getCause() != null
            && (cause.getCause().getMessage() != null || cause.getMessage() == null);
        i++) {
      cause = cause.getCause();
    }
    return requireNonNullElse(
        cause.getMessage(),
        error instanceof ConnectException ? "cannot connect" : cause.getClass().getSimpleName());
  }
}
