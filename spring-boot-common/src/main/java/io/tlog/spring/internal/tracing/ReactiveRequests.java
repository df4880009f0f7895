package io.tlog.spring.internal.tracing;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.observation.Observation;
import io.tlog.internal.http.HttpConventions;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.http.HttpHeaders;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.observation.ServerRequestObservationContext;

/** What only WebFlux's request tells. */
final class ReactiveRequests {
  private ReactiveRequests() {}

  static HttpConventions.@Nullable Received received(Observation.Context context) {
    ServerHttpRequest request =
        context instanceof ServerRequestObservationContext reactive ? reactive.getCarrier() : null;
    if (request == null) {
      return null;
    }
    InetSocketAddress peer = request.getRemoteAddress();
    return new HttpConventions.Received(
        name -> header(request.getHeaders(), name),
        requireNonNullElse(request.getURI().getScheme(), "http"),
        peer == null || peer.getAddress() == null ? null : peer.getAddress().getHostAddress(),
        peer == null ? 0 : peer.getPort(),
        null);
  }

  /** The plain getters have other signatures in Spring 7, so this uses those that both have. */
  private static @Nullable String header(HttpHeaders headers, String name) {
    String first = headers.getFirst(name);
    if (first == null || !List.of("traceparent", "tracestate", "baggage").contains(name)) {
      return first;
    }
    try {
      return String.join(",", headers.getValuesAsList(name));
    } catch (IllegalArgumentException e) {
      return first; // What a client sends must not fail its request.
    }
  }
}
