package io.tlog.otlp.internal.send;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.proto.ProtoReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.security.GeneralSecurityException;
import java.time.Instant;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Consumer;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * OTLP over HTTP with protobuf bodies. Each request in flight has a thread and a connection, which
 * are kept for the next. The worker ends a request whose time has run out, by closing its
 * connection.
 */
final class HttpTransport implements Transport {
  private static final Set<Integer> RETRYABLE = Set.of(429, 502, 503, 504);

  private final Endpoint endpoint;
  private final ExporterPool threads = new ExporterPool("tlog-otlp-http");
  private final @Nullable SSLContext tls;
  private final Deque<HttpConnection> idle = new ConcurrentLinkedDeque<>();
  private final Map<HttpConnection, Long> deadlines = new ConcurrentHashMap<>();
  private volatile boolean closed;

  static Transport open(Endpoint endpoint) {
    return new HttpTransport(endpoint);
  }

  private HttpTransport(Endpoint endpoint) {
    this.endpoint = endpoint;
    tls =
        endpoint.uri().getScheme().equalsIgnoreCase("https") ? tls(endpoint.certificates()) : null;
  }

  private static SSLContext tls(Endpoint.Certificates certificates) {
    try {
      if (certificates.trust() == null && certificates.identity() == null) {
        return SSLContext.getDefault();
      }
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(certificates.identity(), certificates.trust(), null);
      return context;
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void send(byte[] request, int length, Consumer<ExportResult> done) {
    long deadline = Waits.deadline(endpoint.timeout);
    threads.execute(
        () -> {
          // Again, because an agent gives a pooled task the context of whoever handed it in.
          ExporterThread.untraced(() -> done.accept(exchange(request, length, deadline)));
        });
  }

  private ExportResult exchange(byte[] request, int length, long deadline) {
    HttpConnection connection = null;
    try {
      Map<String, String> headers = headers();
      byte[] body = endpoint.gzip ? gzip(request, length) : request;
      connection = connection();
      deadlines.put(connection, deadline);
      HttpConnection.Response response =
          connection.post(
              inAscii(endpoint.uri()),
              tls,
              headers,
              body,
              endpoint.gzip ? body.length : length,
              endpoint.responseBytes);
      byte[] bytes = decoded(response);

      return bytes.length > endpoint.responseBytes
          ? ExportResult.OVERSIZED
          : answer(response, bytes);
    } catch (IllegalArgumentException e) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException | Error e) {
      return failure(e, connection);
    } finally {
      if (connection != null) {
        deadlines.remove(connection);
      }
      if (connection != null && connection.isKeptAlive()) {
        idle.push(connection);
        closeIdleIfClosed();
      } else if (connection != null) {
        connection.close();
      }
    }
  }

  private static URI inAscii(URI uri) {
    String rest =
        uri.toString()
            .substring(uri.getScheme().length() + "://".length() + uri.getRawAuthority().length());
    return URI.create(
        URI.create(uri.getScheme() + "://" + Endpoint.authority(uri) + rest).toASCIIString());
  }

  private HttpConnection connection() throws IOException {
    for (HttpConnection kept = idle.poll(); kept != null; kept = idle.poll()) {
      if (kept.isReusableAt(System.nanoTime())) {
        return kept;
      }
      kept.close();
    }
    return new HttpConnection();
  }

  @Override
  public void endOverdue() {
    deadlines.forEach(
        (connection, deadline) -> {
          if (System.nanoTime() - deadline >= 0) {
            connection.close();
          }
        });
  }

  private Map<String, String> headers() {
    Map<String, String> headers = new LinkedHashMap<>(endpoint.headers.current());
    headers.put("user-agent", Transports.userAgent(headers));
    headers.put("content-type", "application/x-protobuf");
    if (endpoint.gzip) {
      headers.put("content-encoding", "gzip");
    }
    return headers;
  }

  private static byte[] gzip(byte[] request, int length) throws IOException {
    ByteArrayOutputStream compressed = new ByteArrayOutputStream(length / 4 + 32);
    try (GZIPOutputStream gzip = new GZIPOutputStream(compressed, 8192)) {
      gzip.write(request, 0, length);
    }
    return compressed.toByteArray();
  }

  private byte[] decoded(HttpConnection.Response response) {
    byte[] body = response.body();
    if (body.length > endpoint.responseBytes
        || !response.header("content-encoding").equalsIgnoreCase("gzip")) {
      return body;
    }
    try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(body))) {
      return in.readNBytes(endpoint.responseBytes + 1);
    } catch (IOException e) {
      return new byte[0]; // The status still stands.
    }
  }

  private ExportResult failure(Throwable error, @Nullable HttpConnection connection) {
    boolean connected = connection != null && connection.isConnected();
    if (connection != null && connection.isClosed()) {
      return ExportResult.of(
          connected ? ExportResult.Kind.BROKEN : ExportResult.Kind.UNREACHABLE,
          "no answer within " + Text.ofNanos(endpoint.timeout.toNanos()));
    }
    String cause = Transports.cause(error);
    if (error instanceof SSLException) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, cause + Transports.tlsHint(cause));
    }
    if (!(error instanceof IOException)) {
      return ExportResult.of(
          connected ? ExportResult.Kind.BROKEN : ExportResult.Kind.UNREACHABLE,
          Notices.describe(error));
    }
    if (!connected) {
      return ExportResult.of(ExportResult.Kind.UNREACHABLE, cause);
    }
    if (tls != null && !cause.contains("status line")) {
      // A server that wants a certificate may close the connection before its alert is read.
      return ExportResult.of(
          ExportResult.Kind.BROKEN,
          cause + "; if it repeats, check OTEL_EXPORTER_OTLP_CLIENT_CERTIFICATE");
    }
    return ExportResult.of(
        ExportResult.Kind.BROKEN,
        cause + "; if that port speaks gRPC (usually 4317), set OTEL_EXPORTER_OTLP_PROTOCOL=grpc");
  }

  private ExportResult answer(HttpConnection.Response response, byte[] body) {
    int status = response.status();
    String type = response.header("content-type");
    boolean protobuf = type.startsWith("application/x-protobuf");
    if (status / 100 == 2) {
      return success(Text.keyword(type), body);
    }
    String text = protobuf ? ProtoReader.of(body).find(2).text() : new String(body, UTF_8).strip();
    String message =
        "HTTP " + status + (text.isEmpty() || type.contains("html") ? "" : ": " + text);
    if (RETRYABLE.contains(status)) {
      return ExportResult.retry(
          message, RetryAfter.seconds(response.header("retry-after"), Instant.now()), 0);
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

  private void closeIdleIfClosed() {
    while (closed && !idle.isEmpty()) {
      HttpConnection kept = idle.poll();
      if (kept != null) {
        kept.close();
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    closeIdleIfClosed();
    threads.stop(); // The interrupt closes the connections that are in use.
  }
}
