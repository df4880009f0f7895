package io.tlog.jdk;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpsExchange;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.SpanKind;
import io.tlog.internal.http.HttpConventions;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs each exchange of the JDK's HTTP server in a server span that continues the caller's trace.
 * The span follows OpenTelemetry's HTTP semantic conventions, but has no query.
 */
public final class TracingFilter extends com.sun.net.httpserver.Filter {
  private final Logger logger;
  private final HttpConventions conventions = new HttpConventions();

  /** Records the spans with this logger. */
  public TracingFilter(Logger logger) {
    this.logger = requireNonNull(logger, "logger");
  }

  @Override
  public void doFilter(HttpExchange exchange, Chain chain) throws IOException {
    try (Span span = start(exchange).detach();
        // Closing this scope also clears the thread of any span that the handler left open.
        Span.Scope scope = span.attach()) {
      try {
        chain.doFilter(exchange);
      } catch (Throwable e) {
        HttpSpans.finish(span, exchange.getResponseCode(), HttpConventions.FIRST_SERVER_ERROR, e);
        throw e;
      }
      HttpSpans.finish(span, exchange.getResponseCode(), HttpConventions.FIRST_SERVER_ERROR, null);
    }
  }

  private Span start(HttpExchange exchange) {
    String route = exchange.getHttpContext().getPath();
    SpanBuilder span =
        logger
            .span(conventions.spanName(exchange.getRequestMethod(), route))
            .kind(SpanKind.SERVER)
            .continueFrom(name -> header(exchange, name));
    conventions.describeMethod(exchange.getRequestMethod(), span::put);
    span.put("http.route", route).put("url.path", exchange.getRequestURI().getRawPath());
    InetSocketAddress peer = exchange.getRemoteAddress();
    new HttpConventions.Received(
            name -> header(exchange, name),
            exchange instanceof HttpsExchange ? "https" : "http",
            peer == null || peer.getAddress() == null ? null : peer.getAddress().getHostAddress(),
            peer == null ? 0 : peer.getPort(),
            exchange.getProtocol())
        .describe(span::put);
    return span.start();
  }

  private static @Nullable String header(HttpExchange exchange, String name) {
    List<String> values = exchange.getRequestHeaders().get(name);
    return values == null ? null : String.join(",", values);
  }

  @Override
  public String description() {
    return "Records a tlog span for each request";
  }
}
