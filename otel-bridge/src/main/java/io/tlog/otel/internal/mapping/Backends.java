package io.tlog.otel.internal.mapping;

import io.tlog.internal.span.HostSetup;
import io.tlog.internal.support.Text;
import java.net.URI;

/** Tells whether two OTLP endpoints lead to one backend. */
public final class Backends {
  private Backends() {}

  /**
   * Returns the place of an endpoint. The usual ports of gRPC and HTTP on one host are one backend.
   */
  public static String placeOf(URI endpoint) {
    String authority = Text.keyword(String.valueOf(endpoint.getRawAuthority()));
    String withPort =
        authority.matches(".*:\\d+")
            ? authority
            : authority + ("https".equalsIgnoreCase(endpoint.getScheme()) ? ":443" : ":80");
    return HostSetup.OTLP
        + withPort
            .replaceFirst("^(127\\.0\\.0\\.1|\\[::1]):", "localhost:")
            .replaceFirst(":4318$", ":4317")
        + String.valueOf(endpoint.getRawPath())
            .replaceFirst("/*(v1/(traces|logs|metrics))?/*$", "");
  }
}
