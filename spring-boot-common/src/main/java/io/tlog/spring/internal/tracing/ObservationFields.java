package io.tlog.spring.internal.tracing;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.tlog.SpanKind;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * An observation as a span's name, kind and fields. Spring's keys for HTTP become those of
 * OpenTelemetry's semantic conventions, which backends know. All other keys stay as they are.
 */
final class ObservationFields {
  /** What Spring puts in place of a route that it does not know. */
  private static final Set<String> NO_ROUTE = Set.of("UNKNOWN", "NOT_FOUND", "REDIRECTION", "none");

  /** The user part and the query are left out, because they often hold credentials. */
  private static final Pattern CREDENTIALS = Pattern.compile("(?<=//)[^/?#]*@|[?#].*");

  private final Map<String, Object> values = new LinkedHashMap<>();
  private final SpanKind kind;
  private final String name;
  private int status;

  ObservationFields(Observation.Context context, boolean stopped) {
    kind =
        context instanceof ReceiverContext<?> receiver
            ? SpanKind.valueOf(receiver.getKind().name())
            : context instanceof SenderContext<?> sender
                ? SpanKind.valueOf(sender.getKind().name())
                : SpanKind.INTERNAL;
    for (KeyValue pair : context.getAllKeyValues()) {
      values.put(pair.getKey(), pair.getValue());
    }
    boolean http =
        (kind == SpanKind.SERVER || kind == SpanKind.CLIENT)
            && (String.valueOf(context.getName()).startsWith("http.")
                || (values.containsKey("method") && values.containsKey("uri")));
    name =
        http
            ? translateHttp(stopped)
            : requireNonNullElse(
                stopped ? context.getContextualName() : null, String.valueOf(context.getName()));
  }

  /** Returns the span's name. */
  private String translateHttp(boolean stopped) {
    boolean server = kind == SpanKind.SERVER;
    String method = take("method");
    String route = take("uri");
    String code = take("status");
    String url = CREDENTIALS.matcher(take("http.url")).replaceAll("");
    String host = take("client.name");
    String exception = take("exception");
    take("outcome");
    boolean knownMethod = method.matches("GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|TRACE|CONNECT");
    putIfKnown("http.request.method", knownMethod || method.isEmpty() ? method : "_OTHER");
    putIfKnown(server ? "url.path" : "url.full", url);
    putIfKnown("server.address", host);
    route = route.equals("root") ? "/" : NO_ROUTE.contains(route) ? "" : route;
    // A client's template is often the URL itself, with its ids and its query.
    putIfKnown("http.route", server ? route : "");
    // Until the stop, Spring reports the 200 that a response begins with.
    if (stopped && code.matches("\\d{3}")) {
      status = Integer.parseInt(code);
      values.put("http.response.status_code", status);
    }
    putIfKnown("error.type", exception.equals("none") && isHttpFailure() ? code : exception);
    return ((knownMethod ? method : "HTTP") + " " + (server && stopped ? route : "")).strip();
  }

  private String take(String key) {
    return Objects.toString(values.remove(key), "");
  }

  private void putIfKnown(String key, String value) {
    if (!value.isEmpty() && !NO_ROUTE.contains(value)) {
      values.put(key, value);
    }
  }

  /** A 4xx is the client's failure, and not the server's. */
  boolean isHttpFailure() {
    return status >= (kind == SpanKind.SERVER ? 500 : 400);
  }

  String name() {
    return name;
  }

  SpanKind kind() {
    return kind;
  }

  Map<String, Object> values() {
    return values;
  }
}
