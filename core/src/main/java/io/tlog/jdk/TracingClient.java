package io.tlog.jdk;

import static java.util.Objects.requireNonNull;

import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanBuilder;
import io.tlog.SpanKind;
import io.tlog.internal.http.HttpConventions;
import io.tlog.internal.seam.TracingHost;
import java.io.IOException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;

/**
 * Sends requests through the JDK's HTTP client, each in a client span whose headers go with it. The
 * span follows OpenTelemetry's HTTP semantic conventions, but has no credentials and no query.
 */
public final class TracingClient {
  private final HttpClient client;
  private final Logger logger;
  private final HttpConventions conventions = new HttpConventions();

  /** Sends with this client, and records the spans with this logger. */
  public TracingClient(HttpClient client, Logger logger) {
    this.client = requireNonNull(client, "client");
    this.logger = requireNonNull(logger, "logger");
  }

  /** Like {@link HttpClient#send}. */
  public <T> HttpResponse<T> send(HttpRequest request, HttpResponse.BodyHandler<T> body)
      throws IOException, InterruptedException {
    Span span = start(request);
    ClientCall call = new ClientCall(span);
    try {
      HttpResponse<T> response = client.send(withHeaders(request, span), call.watch(body));
      call.finish(response, null);
      return response;
    } catch (Throwable e) {
      call.finish(null, e);
      throw e;
    }
  }

  /**
   * Like {@link HttpClient#sendAsync}. The span finishes when the future is done, even if it is the
   * caller who completes or cancels it. Later stages run in the span that is current now.
   */
  public <T> CompletableFuture<HttpResponse<T>> sendAsync(
      HttpRequest request, HttpResponse.BodyHandler<T> body) {
    Span span = start(request).detach();
    ClientCall call = new ClientCall(span);
    try {
      // The caller gets a dependent stage, so that the span has finished when the response is seen.
      // The JDK's stages pass a cancellation back to the request.
      CompletableFuture<HttpResponse<T>> result =
          CarryingFuture.of(
              client
                  .sendAsync(withHeaders(request, span), call.watch(body))
                  .whenComplete(call::finish),
              new TracingHost(logger).host());
      // A stage that its holder completes skips its own action. What it then holds is no response
      // of the server's.
      var unused = result.whenComplete((fallback, error) -> call.finish(null, error));
      return result;
    } catch (Throwable e) {
      call.finish(null, e);
      throw e;
    }
  }

  private Span start(HttpRequest request) {
    SpanBuilder span =
        logger.span(conventions.spanName(request.method(), null)).kind(SpanKind.CLIENT);
    conventions.describeMethod(request.method(), span::put);
    HttpConventions.describeTarget(request.uri().toString(), span::put);
    return span.start();
  }

  private static HttpRequest withHeaders(HttpRequest request, Span span) {
    HttpRequest.Builder builder = HttpRequest.newBuilder(request, (name, value) -> true);
    // What some other client sent us must not replace the baggage that the caller chose.
    boolean ownBaggage = request.headers().firstValue("baggage").isPresent();
    span.inject(
        (name, value) -> {
          if (!(ownBaggage && name.equals("baggage"))) {
            builder.setHeader(name, value);
          }
        });
    return builder.build();
  }
}
