package io.tlog.jdk;

import static java.util.Objects.requireNonNull;

import com.sun.net.httpserver.HttpExchange;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanKind;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Runs each exchange of the JDK's HTTP server in a server span that continues the caller's trace.
 */
public final class TracingFilter extends com.sun.net.httpserver.Filter {
  private final Logger logger;

  /** Records the spans with this logger. */
  public TracingFilter(Logger logger) {
    this.logger = requireNonNull(logger, "logger");
  }

  @Override
  public void doFilter(HttpExchange exchange, Chain chain) throws IOException {
    String method = exchange.getRequestMethod();
    String route = exchange.getHttpContext().getPath();
    try (Span span =
            logger
                .span(method + " " + route)
                .kind(SpanKind.SERVER)
                .continueFrom(name -> header(exchange, name))
                .put("http.request.method", method)
                .put("http.route", route)
                .put("url.path", exchange.getRequestURI().getRawPath())
                .start()
                .detach();
        // Closing this scope also clears the thread of any span that the handler left open.
        Span.Scope scope = span.attach()) {
      try {
        chain.doFilter(exchange);
      } catch (IOException | RuntimeException | Error e) {
        span.finish("err", e);
        throw e;
      }
      if (exchange.getResponseCode() >= 500) {
        span.fail("");
      }
      if (exchange.getResponseCode() > 0) {
        span.finish("http.response.status_code", exchange.getResponseCode());
      }
    }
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
