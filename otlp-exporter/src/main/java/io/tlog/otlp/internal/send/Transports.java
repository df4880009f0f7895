package io.tlog.otlp.internal.send;

import static java.util.Objects.requireNonNullElse;

import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import java.net.ConnectException;
import java.util.Map;
import java.util.stream.Stream;

/** Opens the transport that an endpoint asks for. Over HTTP, no class of gRPC is loaded. */
public final class Transports {
  static final String CHECK_CREDENTIALS = "; check the credentials in the headers";
  static final String NOT_OTLP =
      "the answer is not OTLP; this may be a web page, such as Jaeger's on port 16686, while OTLP is usually on 4317 or 4318";

  private Transports() {}

  /** Throws IllegalStateException if the jars of a transport that is needed cannot work. */
  public static void check(ExportSettings settings) {
    if (!settings.disabled
        && Stream.of(OtlpSink.Signal.values()).anyMatch(signal -> settings.endpoint(signal).grpc)) {
      GrpcVersions.check();
    }
  }

  public static Transport open(Endpoint endpoint) {
    if (!endpoint.mistake().isEmpty()) {
      return (request, length, done) ->
          done.accept(ExportResult.of(ExportResult.Kind.MISCONFIGURED, endpoint.mistake()));
    }
    return endpoint.grpc ? GrpcTransport.open(endpoint) : HttpTransport.open(endpoint);
  }

  /** An alert comes from the server, so it is about our certificate and not about its own. */
  static String tlsHint(String cause) {
    return cause.matches("(?s).*(certificate_required|bad_certificate|unknown_ca).*")
        ? "; check OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE"
        : "; check the scheme, and OTEL_EXPORTER_OTLP_CERTIFICATE";
  }

  /** A user's own goes before ours, as the specification asks. */
  static String userAgent(Map<String, String> headers) {
    String own = headers.get("user-agent");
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
