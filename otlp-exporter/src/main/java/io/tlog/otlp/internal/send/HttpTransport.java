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
import java.util.Map;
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
    Endpoint.Certificates certificates = endpoint.certificates();
    if (certificates.trust() != null || certificates.identity() != null) {
      try {
        SSLContext tls = SSLContext.getInstance("TLS");
        tls.init(certificates.identity(), certificates.trust(), null);
        builder.sslContext(tls);
      } catch (GeneralSecurityException e) {
        throw new IllegalStateException(e);
      }
    }
    client = builder.build();
  }

  @Override
  public void send(byte[] request, int length, Consumer<ExportResult> done) {
    threads.execute(
        () -> {
          // Again, because an agent gives a pooled task the context of whoever handed it in.
          ExporterThread.untraced(() -> done.accept(exchange(request, length)));
        });
  }

  private ExportResult exchange(byte[] request, int length) {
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
      return bytes.length > most ? ExportResult.OVERSIZED : answer(response, bytes);
    } catch (TimeoutException | InterruptedException | ExecutionException e) {
      HttpResponse.ResponseInfo response = head.get();
      if (response != null) {
        // Only the body is missing, and the status still stands.
        return body.size() > most ? ExportResult.OVERSIZED : answer(response, new byte[0]);
      }
      return e instanceof ExecutionException
          ? failure(requireNonNullElse(e.getCause(), e))
          : ExportResult.of(
              ExportResult.Kind.BROKEN,
              "no answer within " + Text.ofNanos(endpoint.timeout.toNanos()));
    } catch (IllegalArgumentException e) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException | Error e) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, Notices.describe(e));
    } finally {
      if (pending != null) {
        pending.cancel(true);
      }
    }
  }

  private HttpRequest build(byte[] request, int length) throws IOException {
    HttpRequest.Builder builder =
        HttpRequest.newBuilder(Transports.withUsableHost(endpoint.uri()))
            .header("content-type", "application/x-protobuf");
    Map<String, String> headers = endpoint.headers.current();
    headers.forEach(builder::setHeader);
    builder.setHeader("user-agent", Transports.userAgent(headers));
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

  private ExportResult failure(Throwable error) {
    String cause = Transports.cause(error);
    if (error instanceof ConnectException || error instanceof HttpConnectTimeoutException) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, cause);
    }
    if (error instanceof SSLException) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, cause + Transports.tlsHint(cause));
    }
    if (error instanceof Error) {
      return ExportResult.of(ExportResult.Kind.BROKEN, Notices.describe(error));
    }
    if (endpoint.uri().getScheme().equalsIgnoreCase("https") && !cause.contains("status line")) {
      // A server that wants a certificate may close the connection before its alert is read.
      return ExportResult.of(
          ExportResult.Kind.BROKEN,
          cause + "; if it repeats, check OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE");
    }
    return ExportResult.of(
        ExportResult.Kind.BROKEN,
        cause.replaceAll("(?s)(status line).*", "$1")
            + "; if that port speaks gRPC (usually 4317), set OTEL_EXPORTER_OTLP_PROTOCOL=grpc");
  }

  private ExportResult answer(HttpResponse.ResponseInfo response, byte[] body) {
    int status = response.statusCode();
    String type = response.headers().firstValue("content-type").orElse("");
    boolean protobuf = type.startsWith("application/x-protobuf");
    if (status / 100 == 2) {
      return success(Text.keyword(type), body);
    }
    String text = protobuf ? ProtoReader.of(body).find(2).text() : new String(body, UTF_8).strip();
    String message =
        "HTTP " + status + (text.isEmpty() || type.contains("html") ? "" : ": " + text);
    if (RETRYABLE.contains(status)) {
      return ExportResult.retry(
          message,
          response
              .headers()
              .firstValue("retry-after")
              .map(value -> RetryAfter.seconds(value, Instant.now()))
              .orElse(0L),
          0);
    }
    if (status == 401 || status == 403 || status == 407) {
      return ExportResult.of(
          ExportResult.Kind.MISCONFIGURED, message + Transports.CHECK_CREDENTIALS);
    }
    if (status / 100 == 3 || status == 405) {
      return ExportResult.of(
          ExportResult.Kind.MISCONFIGURED, message + "; check the endpoint's URL");
    }
    // The Collector says 400 where it means 413.
    if (status == 413 || (status == 400 && text.contains("request body too large"))) {
      return ExportResult.of(ExportResult.Kind.TOO_LARGE, message);
    }
    return status == 404
        ? ExportResult.of(
            ExportResult.Kind.UNSUPPORTED, "HTTP 404 for " + endpoint.uri().getRawPath())
        : ExportResult.of(ExportResult.Kind.REJECTED, message);
  }

  /** A web server may answer 200 to anything, so the answer must look like OTLP's. */
  private static ExportResult success(String type, byte[] body) {
    boolean binary = type.isEmpty() || type.contains("protobuf") || type.contains("octet-stream");
    if (type.contains("html")
        || (body.length > 0 && (body[0] == '<' || !(binary || type.contains("json"))))) {
      return ExportResult.of(ExportResult.Kind.MISCONFIGURED, Transports.NOT_OTLP);
    }
    return ExportResult.accepted(binary ? body : new byte[0]);
  }

  /** Before Java 21 a client cannot be closed, but its thread ends when it is interrupted. */
  private void interruptSelector() {
    String name =
        client.toString().replaceFirst(".*\\((\\d+)\\)$", "HttpClient-$1-SelectorManager");
    Thread[] threads = new Thread[Thread.activeCount() + 16];
    for (int i = Thread.enumerate(threads) - 1; i >= 0; i--) {
      if (threads[i].getName().equals(name)) {
        threads[i].interrupt();
      }
    }
  }

  @Override
  public void close() {
    try {
      HttpClient.class.getMethod("shutdownNow").invoke(client);
    } catch (ReflectiveOperationException e) {
      interruptSelector();
    }
    ExporterThread.stop(threads);
  }
}
