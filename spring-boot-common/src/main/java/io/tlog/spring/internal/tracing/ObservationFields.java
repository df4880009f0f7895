package io.tlog.spring.internal.tracing;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.common.KeyValue;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationView;
import io.micrometer.observation.transport.ReceiverContext;
import io.micrometer.observation.transport.SenderContext;
import io.tlog.Span;
import io.tlog.SpanKind;
import io.tlog.internal.http.HttpConventions;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An observation as a span's name, fields and outcome. Spring's keys for HTTP become those of
 * OpenTelemetry's semantic conventions, which backends know. All other keys stay as they are.
 */
final class ObservationFields {
  /** What Spring puts in place of a value that it does not know. */
  private static final Set<String> UNKNOWN =
      Set.of("", "UNKNOWN", "NOT_FOUND", "REDIRECTION", "none");

  /**
   * Spring Security reports each error that passes through its filters, before the response is
   * known.
   */
  private static final Set<String> PASSING_ERRORS =
      Set.of("spring.security.filterchains", "spring.security.http.secured.requests");

  private final Map<String, Object> values = new LinkedHashMap<>(32);
  private final String name;
  private @Nullable Throwable error;
  private boolean failed;

  ObservationFields(Observation.Context context, HttpConventions conventions, boolean stopped) {
    // Asking for both at once would sort them once more.
    context
        .getLowCardinalityKeyValues()
        .forEach(pair -> values.put(pair.getKey(), pair.getValue()));
    context
        .getHighCardinalityKeyValues()
        .forEach(pair -> values.put(pair.getKey(), pair.getValue()));
    error = context.getError();
    if (isHttp(context)) {
      name = translateHttp(conventions, kindOf(context) == SpanKind.SERVER, stopped);
      return;
    }
    name =
        requireNonNullElse(
            stopped ? context.getContextualName() : null, String.valueOf(context.getName()));
    if (error != null
        && (PASSING_ERRORS.contains(String.valueOf(context.getName()))
            || (isInRequest(context) && Refusals.isOne(error)))) {
      values.put("exception.type", error.getClass().getName());
      error = null;
    }
  }

  /** Returns the name that a span has until its finish, which holds no data. */
  static String firstName(Observation.Context context, HttpConventions conventions) {
    KeyValue method = context.getLowCardinalityKeyValue("method");
    return isHttp(context)
        ? conventions.spanName(method == null ? "" : method.getValue(), null)
        : String.valueOf(context.getName());
  }

  static SpanKind kindOf(Observation.ContextView context) {
    return context instanceof ReceiverContext<?> receiver
        ? SpanKind.valueOf(receiver.getKind().name())
        : context instanceof SenderContext<?> sender
            ? SpanKind.valueOf(sender.getKind().name())
            : String.valueOf(context.getName()).startsWith("jdbc.")
                ? SpanKind.CLIENT
                : SpanKind.INTERNAL;
  }

  private static boolean isHttp(Observation.ContextView context) {
    SpanKind kind = kindOf(context);
    return (kind == SpanKind.SERVER || kind == SpanKind.CLIENT)
        && (String.valueOf(context.getName()).startsWith("http.")
            || (context.getLowCardinalityKeyValue("method") != null
                && context.getLowCardinalityKeyValue("uri") != null));
  }

  /** In a job or a listener, the same exception is a failure. */
  private static boolean isInRequest(Observation.ContextView context) {
    ObservationView parent = context.getParentObservation();
    return kindOf(context) == SpanKind.SERVER
        || (parent != null && isInRequest(parent.getContextView()));
  }

  /**
   * Returns the span's name. Each field comes from a key of the observation, so that its filters
   * decide.
   */
  private String translateHttp(HttpConventions conventions, boolean server, boolean stopped) {
    String method = take("method");
    String uri = take("uri");
    String url = take("http.url");
    String host = take("client.name");
    String code = take("status");
    String exception = take("exception");
    take("outcome");
    if (!method.isEmpty()) {
      conventions.describeMethod(method, values::put);
    }
    if (!url.isEmpty() && server) {
      values.put("url.path", HttpConventions.withoutQuery(url));
    } else if (!url.isEmpty()) {
      HttpConventions.describeTarget(url, values::put);
    }
    if (!server) {
      values.compute("server.address", (key, ofUrl) -> host.isEmpty() ? null : host);
    }
    // A client's template is often the URL itself, with its ids and its query.
    String route = !server || uri.isEmpty() ? null : uri.equals("root") ? "/" : uri;
    if (route != null) {
      values.put("http.route", route);
    }
    values.computeIfPresent("server.port", ObservationFields::asNumber);
    values.computeIfPresent("network.peer.port", ObservationFields::asNumber);
    // Until the stop, Spring reports the 200 that a response begins with.
    if (stopped) {
      describeOutcome(
          asNumber("status", code) instanceof Integer status ? status : 0, server, exception);
    }
    return conventions.spanName(method, stopped ? route : null);
  }

  private void describeOutcome(int status, boolean server, String exception) {
    // A 4xx is the client's failure, and not the server's, even if an exception led to it.
    if (server
        && status >= HttpConventions.FIRST_CLIENT_ERROR
        && status < HttpConventions.FIRST_SERVER_ERROR) {
      error = null;
    }
    failed =
        HttpConventions.describeOutcome(
            status,
            server ? HttpConventions.FIRST_SERVER_ERROR : HttpConventions.FIRST_CLIENT_ERROR,
            error,
            values::put);
    if (error != null && !exception.isEmpty() && !error.getClass().getName().endsWith(exception)) {
      values.put("error.type", exception); // A filter or a convention has chosen another name.
    }
  }

  /** An observation has only texts. */
  private static Object asNumber(String key, Object value) {
    return value instanceof String text
            && !text.isEmpty()
            && text.length() <= 5
            && text.chars().allMatch(c -> c >= '0' && c <= '9')
        ? Integer.valueOf(text)
        : value;
  }

  private String take(String key) {
    String value = Objects.toString(values.remove(key), "");
    return UNKNOWN.contains(value) ? "" : value;
  }

  String name() {
    return name;
  }

  Map<String, Object> values() {
    return values;
  }

  void finish(Span span) {
    if (error != null) {
      values.put("err", error);
    } else if (failed) {
      span.fail("");
    }
    Object[] pairs = new Object[2 * values.size()];
    int at = 0;
    for (Map.Entry<String, Object> field : values.entrySet()) {
      pairs[at++] = field.getKey();
      pairs[at++] = field.getValue();
    }
    span.finish(pairs);
  }
}
