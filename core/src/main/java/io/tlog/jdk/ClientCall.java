package io.tlog.jdk;

import static java.util.Objects.requireNonNull;

import io.tlog.Span;
import io.tlog.internal.http.HttpConventions;
import java.net.http.HttpClient;
import java.net.http.HttpResponse;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Collects the outcome of one request, and finishes its span once. Any thread may call it. */
final class ClientCall {

  private final Span span;

  /** The response and the caller can race, and the loser must not change the span's status. */
  private final AtomicBoolean finished = new AtomicBoolean();

  /** Set by the client's thread when the response's headers arrive. */
  private volatile HttpResponse.@Nullable ResponseInfo head;

  ClientCall(Span span) {
    this.span = span;
  }

  /** Returns a handler that notes the status, which is then known even if the body fails. */
  <T> HttpResponse.BodyHandler<T> watch(HttpResponse.BodyHandler<T> body) {
    requireNonNull(body, "body");
    return info -> {
      head = info;
      return body.apply(info);
    };
  }

  void finish(@Nullable HttpResponse<?> response, @Nullable Throwable error) {
    if (!finished.compareAndSet(false, true)) {
      return;
    }
    HttpResponse.ResponseInfo seen = head;
    int status = 0;
    if (response != null) {
      status = response.statusCode();
      setVersion(response.version());
    } else if (seen != null) {
      status = seen.statusCode();
      setVersion(seen.version());
    }
    HttpSpans.finish(span, status, HttpConventions.FIRST_CLIENT_ERROR, failure(error));
  }

  private void setVersion(HttpClient.@Nullable Version version) {
    if (version != null) {
      // By name, so that versions which later JDKs add come out right too.
      span.set("network.protocol.version", version.name().replace("HTTP_", "").replace('_', '.'));
    }
  }

  /** The conventions do not count a caller's cancellation as an error. */
  private static @Nullable Throwable failure(@Nullable Throwable error) {
    Throwable cause =
        error instanceof CompletionException && error.getCause() != null ? error.getCause() : error;
    return cause instanceof CancellationException ? null : cause;
  }
}
