package io.tlog.cli.demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.Scope;
import io.opentelemetry.context.propagation.TextMapGetter;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.tlog.Logger;
import io.tlog.Secret;
import io.tlog.Span;
import io.tlog.otel.LogsMode;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.TlogSpanProcessor;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A service that OpenTelemetry instruments, with tlog as the SDK's processor and as the API of the
 * code inside.
 */
final class Payments implements AutoCloseable {
  private static final long CARD_LIMIT_CENTS = 50_000;
  private static final TextMapGetter<HttpExchange> HEADERS =
      new TextMapGetter<>() {
        @Override
        @SuppressWarnings("deprecation") // The interface still requires it.
        public Iterable<String> keys(HttpExchange exchange) {
          return exchange.getRequestHeaders().keySet();
        }

        @Override
        public @Nullable String get(@Nullable HttpExchange exchange, String name) {
          return exchange == null ? null : exchange.getRequestHeaders().getFirst(name);
        }
      };
  private final Logger log;
  private final OpenTelemetrySdk otel;
  private final HttpServer server;

  Payments(Logger root) throws IOException {
    log = root.named("shop.Gateway");
    Resource resource = Resource.builder().put("service.name", "payments").build();
    otel =
        OpenTelemetrySdk.builder()
            .setTracerProvider(
                SdkTracerProvider.builder()
                    .setResource(resource)
                    .addSpanProcessor(TlogSpanProcessor.create(root))
                    .build())
            .build();
    OtelBridge.install(otel, LogsMode.RECORDS, root);
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext("/charge", this::serve);
    server.start();
  }

  URI uri() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/charge");
  }

  /** Only OpenTelemetry's API, as an instrumentation library would use it. */
  private void serve(HttpExchange exchange) throws IOException {
    Context caller =
        W3CTraceContextPropagator.getInstance().extract(Context.root(), exchange, HEADERS);
    var span =
        otel.getTracer("http-server")
            .spanBuilder("POST /charge")
            .setParent(caller)
            .setSpanKind(io.opentelemetry.api.trace.SpanKind.SERVER)
            .startSpan();
    try (exchange) {
      int status;
      try (Scope scope = span.makeCurrent()) {
        status =
            charge(Long.parseLong(new String(exchange.getRequestBody().readAllBytes(), UTF_8)))
                ? 200
                : 402;
        span.setAttribute("http.response.status_code", status);
      } finally {
        span.end();
      }
      exchange.sendResponseHeaders(status, -1);
    }
  }

  private boolean charge(long cents) {
    try (Span span =
        log.start("charge_card", "cents", cents, "card", Secret.of("4111 1111 1111 1111"))) {
      var query =
          otel.getTracer("jdbc")
              .spanBuilder("SELECT limits")
              .setAttribute("db.system.name", "h2")
              .startSpan();
      LockSupport.parkNanos(6_000_000);
      query.end();
      log.debug("limit looked up", "limit", CARD_LIMIT_CENTS);
      if (cents > CARD_LIMIT_CENTS) {
        span.finish("err", new IllegalStateException("over the card's limit"));
        return false;
      }
      log.info("charged", "fee", 0.25);
      return true;
    }
  }

  @Override
  public void close() {
    server.stop(0);
    otel.close();
  }
}
