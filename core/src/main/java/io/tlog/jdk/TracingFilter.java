package io.tlog.jdk;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.sun.net.httpserver.HttpExchange;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.SpanKind;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Runs each exchange of the JDK's HTTP server in a server span that continues the caller's trace.
 * The span follows OpenTelemetry's HTTP semantic conventions, but has no query.
 */
public final class TracingFilter extends com.sun.net.httpserver.Filter {
  private static final int FIRST_ERROR_STATUS = 500;

  /** The JDK's server accepts any text as the protocol of a request line. */
  private static final Pattern PROTOCOL = Pattern.compile("HTTP/(\\d(?:\\.\\d)?)");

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
        HttpConventions.finish(span, exchange.getResponseCode(), FIRST_ERROR_STATUS, e);
        throw e;
      }
      HttpConventions.finish(span, exchange.getResponseCode(), FIRST_ERROR_STATUS, null);
    }
  }

  private Span start(HttpExchange exchange) {
    RequestOrigin origin = RequestOrigin.of(exchange);
    SpanBuilder span =
        conventions
            .span(logger, exchange.getRequestMethod(), exchange.getHttpContext().getPath())
            .kind(SpanKind.SERVER)
            .continueFrom(name -> header(exchange, name))
            .put("url.scheme", origin.scheme())
            .put("url.path", exchange.getRequestURI().getRawPath());
    if (origin.server() != null) {
      origin.server().describeServer(span, origin.scheme());
    }
    InetSocketAddress peer = exchange.getRemoteAddress();
    if (peer != null && peer.getAddress() != null) {
      String address = peer.getAddress().getHostAddress();
      span.put("client.address", requireNonNullElse(origin.client(), address))
          .put("network.peer.address", address)
          .put("network.peer.port", peer.getPort());
    }
    Matcher protocol = PROTOCOL.matcher(requireNonNullElse(exchange.getProtocol(), ""));
    if (protocol.matches()) {
      span.put("network.protocol.version", protocol.group(1));
    }
    String agent = header(exchange, "User-Agent");
    if (agent != null) {
      span.put("user_agent.original", agent);
    }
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
