package io.tlog.otlp.internal.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.Bytes;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.proto.ProtoReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.http.HttpClient;
import java.net.http.HttpConnectTimeoutException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/** OTLP over HTTP with protobuf bodies, through the JDK's client. */
final class HttpTransport implements Transport {
  private static final Set<Integer> RETRYABLE = Set.of(429, 502, 503, 504);

  private final Endpoint endpoint;
  private final ExecutorService threads = ExporterThread.pool("tlog-otlp-http");
  private final HttpClient client;

  static Transport open(Endpoint endpoint) {
    return new HttpTransport(endpoint);
  }

  private HttpTransport(Endpoint endpoint) {
    this.endpoint = endpoint;
    // HTTP/1.1, because an upgrade from cleartext confuses some receivers and proxies.
    HttpClient.Builder builder =
        HttpClient.newBuilder()
            .version(HttpClient.Version.HTTP_1_1)
            .connectTimeout(endpoint.timeout)
            .executor(threads);
    if (endpoint.trust != null || endpoint.identity != null) {
      try {
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(endpoint.identity, endpoint.trust, null);
        builder.sslContext(tls);
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }
    client = builder.build();
  }

  @Override
  public void send(byte[] request, int length, Consumer<Answer> done) {
    threads.execute(
        () -> {
          // Again, because an agent gives a pooled task the context of whoever handed it in.
          ExporterThread.untraced(() -> done.accept(exchange(request, length)));
        });
  }

  private Answer exchange(byte[] request, int length) {
    Bytes body = new Bytes(0);
    AtomicReference<HttpResponse.@Nullable ResponseInfo> head = new AtomicReference<>();
    // A pooled connection keeps the handler. If that kept this, the client would never be
    // collected.
    int most = endpoint.responseBytes;
    CompletableFuture<HttpResponse<Void>> pending = null;
    try {
      pending =
          client.sendAsync(
              build(request, length),
              response -> {
                head.set(response);
                return HttpResponse.BodySubscribers.ofByteArrayConsumer(
                    part -> part.filter(bytes -> body.size() <= most).ifPresent(body::add));
              });
      // The request's own timeout would not cover a body that never ends.
      pending.get(endpoint.timeout.toNanos(), NANOSECONDS);
      HttpResponse.ResponseInfo response = requireNonNull(head.get());
      byte[] bytes = decoded(response, body.toArray());
      return bytes.length > most ? Answer.OVERSIZED : answer(response, bytes);
    } catch (TimeoutException | InterruptedException | ExecutionException e) {
      HttpResponse.ResponseInfo response = head.get();
      if (response != null) {
        // Only the body is missing, and the status still stands.
        return body.size() > most ? Answer.OVERSIZED : answer(response, new byte[0]);
      }
      return e instanceof ExecutionException
          ? failure(requireNonNullElse(e.getCause(), e))
          : Answer.of(
              Answer.Kind.BROKEN, "no answer within " + Text.ofNanos(endpoint.timeout.toNanos()));
    } catch (IOException | RuntimeException | Error e) {
      return Answer.of(Answer.Kind.UNREACHABLE, Notices.describe(e));
    } finally {
      if (pending != null) {
        pending.cancel(true);
      }
    }
  }

  private HttpRequest build(byte[] request, int length) throws IOException {
    HttpRequest.Builder builder =
        HttpRequest.newBuilder(endpoint.uri()).header("content-type", "application/x-protobuf");
    endpoint.headers.forEach(builder::setHeader);
    builder.setHeader("user-agent", Transports.userAgent(endpoint));
    if (!endpoint.gzip) {
      return builder.POST(HttpRequest.BodyPublishers.ofByteArray(request, 0, length)).build();
    }
    ByteArrayOutputStream compressed = new ByteArrayOutputStream(length / 4 + 32);
    try (GZIPOutputStream gzip = new GZIPOutputStream(compressed, 8192)) {
      gzip.write(request, 0, length);
    }
    return builder
        .header("content-encoding", "gzip")
        .POST(HttpRequest.BodyPublishers.ofByteArray(compressed.toByteArray()))
        .build();
  }

  private byte[] decoded(HttpResponse.ResponseInfo response, byte[] body) {
    if (body.length > endpoint.responseBytes
        || !response.headers().firstValue("content-encoding").orElse("").equalsIgnoreCase("gzip")) {
      return body;
    }
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body))) {
      return in.readNBytes(endpoint.responseBytes + 1);
    } catch (IOException e) {
      return new byte[0]; // The status still stands.
    }
  }

  private static Answer failure(Throwable error) {
    String cause = Transports.cause(error);
    if (error instanceof ConnectException || error instanceof HttpConnectTimeoutException) {
      return Answer.of(Answer.Kind.UNREACHABLE, cause);
    }
    if (error instanceof SSLException) {
      return Answer.of(
          Answer.Kind.UNREACHABLE,
          cause + "; check the scheme, and OTEL_EXPORTER_OTLP_CERTIFICATE");
    }
    return Answer.of(
        Answer.Kind.BROKEN,
        cause.replaceAll("(?s)(status line).*", "$1")
            + "; if that port speaks gRPC (usually 4317), set OTEL_EXPORTER_OTLP_PROTOCOL=grpc");
  }

  private Answer answer(HttpResponse.ResponseInfo response, byte[] body) {
    int status = response.statusCode();
    String type = response.headers().firstValue("content-type").orElse("");
    boolean protobuf = type.startsWith("application/x-protobuf");
    if (status / 100 == 2) {
      return Answer.accepted(protobuf || type.isEmpty() ? body : new byte[0]);
    }
    String text = protobuf ? ProtoReader.of(body).find(2).text() : new String(body, UTF_8).strip();
    String message =
        "HTTP " + status + (text.isEmpty() || type.contains("html") ? "" : ": " + text);
    if (RETRYABLE.contains(status)) {
      return Answer.retry(
          message,
          response
              .headers()
              .firstValue("retry-after")
              .map(value -> RetryAfter.seconds(value, Instant.now()))
              .orElse(0L),
          0);
    }
    // The Collector says 400 where it means 413.
    if (status == 413 || (status == 400 && text.contains("request body too large"))) {
      return Answer.of(Answer.Kind.TOO_LARGE, message);
    }
    return status == 404
        ? Answer.of(Answer.Kind.UNSUPPORTED, "HTTP 404 for " + endpoint.uri().getRawPath())
        : Answer.of(Answer.Kind.REJECTED, message);
  }

  @Override
  public void close() {
    try {
      HttpClient.class.getMethod("shutdownNow").invoke(client);
    } catch (ReflectiveOperationException e) {
      // Before Java 21 the client's own thread ends when the client is collected.
    }
    ExporterThread.stop(threads);
  }
}
