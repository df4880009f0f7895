package io.tlog.jdk;

import static java.util.Objects.requireNonNull;

import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanKind;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** Sends requests through the JDK's HTTP client, each in a client span whose headers go with it. */
public final class TracingClient {
  private final HttpClient client;
  private final Logger logger;

  /** Sends with this client, and records the spans with this logger. */
  public TracingClient(HttpClient client, Logger logger) {
    this.client = requireNonNull(client, "client");
    this.logger = requireNonNull(logger, "logger");
  }

  /** Like {@link HttpClient#send}. */
  public <T> HttpResponse<T> send(HttpRequest request, HttpResponse.BodyHandler<T> body)
      throws IOException, InterruptedException {
    Span span = start(request);
    try {
      HttpResponse<T> response = client.send(withHeaders(request, span), body);
      finish(span, response, null);
      return response;
    } catch (IOException | InterruptedException | RuntimeException | Error e) {
      finish(span, null, e);
      throw e;
    }
  }

  /** Like {@link HttpClient#sendAsync}. */
  public <T> CompletableFuture<HttpResponse<T>> sendAsync(
      HttpRequest request, HttpResponse.BodyHandler<T> body) {
    Span span = start(request).detach();
    try {
      return client
          .sendAsync(withHeaders(request, span), body)
          .whenComplete((response, error) -> finish(span, response, error));
    } catch (RuntimeException e) {
      finish(span, null, e);
      throw e;
    }
  }

  private Span start(HttpRequest request) {
    URI uri = request.uri();
    // The user part and the query are left out, because they often hold credentials.
    String url =
        uri.getScheme()
            + "://"
            + uri.getHost()
            + (uri.getPort() < 0 ? "" : ":" + uri.getPort())
            + uri.getRawPath();
    return logger
        .span(request.method())
        .kind(SpanKind.CLIENT)
        .put("http.request.method", request.method())
        .put("url.full", url)
        .put("server.address", uri.getHost())
        .start();
  }

  private static HttpRequest withHeaders(HttpRequest request, Span span) {
    HttpRequest.Builder builder = HttpRequest.newBuilder(request, (name, value) -> true);
    span.inject(builder::setHeader);
    return builder.build();
  }

  private static void finish(
      Span span, @Nullable HttpResponse<?> response, @Nullable Throwable error) {
    if (response == null) {
      span.finish("err", error instanceof CompletionException ? error.getCause() : error);
      return;
    }
    if (response.statusCode() >= 400) {
      span.fail("");
    }
    span.finish("http.response.status_code", response.statusCode());
  }
}
