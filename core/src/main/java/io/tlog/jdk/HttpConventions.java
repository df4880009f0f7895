package io.tlog.jdk;

import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What OpenTelemetry's HTTP semantic conventions ask of both client and server spans. It uses no
 * HTTP class of the JDK, because a program may have only one of the two modules.
 */
final class HttpConventions {
  private static final String USUAL_METHODS =
      "CONNECT,DELETE,GET,HEAD,OPTIONS,PATCH,POST,PUT,QUERY,TRACE";

  private final Set<String> knownMethods;

  HttpConventions() {
    String chosen = Environment.PROCESS.get("OTEL_INSTRUMENTATION_HTTP_KNOWN_METHODS");
    knownMethods = Set.copyOf(Text.split(chosen.isEmpty() ? USUAL_METHODS : chosen, ','));
  }

  /**
   * Begins a span that is named after the method and the route. An unknown method stays out of the
   * name, or a client could make any number of names.
   */
  SpanBuilder span(Logger logger, String method, @Nullable String route) {
    boolean known = knownMethods.contains(method);
    String name = known ? method : "HTTP";
    String recorded = known ? method : "_OTHER";
    SpanBuilder span =
        logger.span(route == null ? name : name + " " + route).put("http.request.method", recorded);
    if (!recorded.equals(method)) {
      span.put("http.request.method_original", method);
    }
    return route == null ? span : span.put("http.route", route);
  }

  /**
   * Finishes the span with its outcome.
   *
   * @param status not positive if no response was sent or received
   * @param firstErrorStatus the lowest status that fails this kind of span
   */
  static void finish(Span span, int status, int firstErrorStatus, @Nullable Throwable error) {
    List<Object> pairs = new ArrayList<>();
    if (status > 0) {
      Collections.addAll(pairs, "http.response.status_code", status);
    }
    if (error != null) {
      Collections.addAll(pairs, "error.type", error.getClass().getName(), "err", error);
    } else if (status >= firstErrorStatus) {
      span.fail("");
      Collections.addAll(pairs, "error.type", Integer.toString(status));
    }
    span.finish(pairs.toArray());
  }
}
