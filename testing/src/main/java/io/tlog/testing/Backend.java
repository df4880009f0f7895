package io.tlog.testing;

import com.google.protobuf.ByteString;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Server;
import io.grpc.ServerCall;
import io.grpc.ServerServiceDefinition;
import io.grpc.Status;
import io.grpc.netty.NettyServerBuilder;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.zip.GZIPInputStream;

/** An OTLP server on loopback that keeps what it accepts, and answers as a test tells it to. */
public final class Backend implements AutoCloseable {
  /** One request. Its signal is traces, logs or metrics. */
  public record Request(
      String signal, String path, Map<String, String> headers, ByteString body, long nanoTime) {}

  private static final MethodDescriptor.Marshaller<byte[]> BYTES =
      new MethodDescriptor.Marshaller<>() {
        @Override
        public InputStream stream(byte[] message) {
          return new ByteArrayInputStream(message);
        }

        @Override
        public byte[] parse(InputStream message) {
          try {
            return message.readAllBytes();
          } catch (IOException e) {
            throw new UncheckedIOException(e);
          }
        }
      };
  private final Protocol protocol;
  private final Queue<Request> requests = new ConcurrentLinkedQueue<>();
  private final Queue<Request> accepted = new ConcurrentLinkedQueue<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final Runnable stop;
  private final int port;
  private volatile Function<Request, Reply> replies = request -> Reply.OK;

  public Backend(Protocol protocol) throws IOException {
    this(protocol, 0, 4 << 20);
  }

  public Backend(Protocol protocol, int wantedPort, int mostBytes) throws IOException {
    this.protocol = protocol;
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), wantedPort);
    if (protocol == Protocol.GRPC) {
      Server server =
          NettyServerBuilder.forAddress(address)
              .executor(threads)
              .maxInboundMessageSize(mostBytes)
              .addService(service("traces", "trace.v1.TraceService"))
              .addService(service("logs", "logs.v1.LogsService"))
              .addService(service("metrics", "metrics.v1.MetricsService"))
              .build()
              .start();
      port = server.getPort();
      stop = server::shutdownNow;
    } else {
      System.setProperty("sun.net.httpserver.nodelay", "true");
      HttpServer server = HttpServer.create(address, 64);
      server.setExecutor(threads);
      server.createContext("/", exchange -> serve(exchange, mostBytes));
      server.start();
      port = server.getAddress().getPort();
      stop = () -> server.stop(0);
    }
  }

  private ServerServiceDefinition service(String signal, String name) {
    String service = "opentelemetry.proto.collector." + name;
    MethodDescriptor<byte[], byte[]> method =
        MethodDescriptor.newBuilder(BYTES, BYTES)
            .setType(MethodDescriptor.MethodType.UNARY)
            .setFullMethodName(service + "/Export")
            .build();
    return ServerServiceDefinition.builder(service)
        .addMethod(
            method,
            (call, metadata) -> {
              call.request(1);
              return new ServerCall.Listener<byte[]>() {
                @Override
                public void onMessage(byte[] body) {
                  Map<String, String> headers = new HashMap<>();
                  metadata
                      .keys()
                      .forEach(
                          key ->
                              headers.put(
                                  key,
                                  metadata.get(
                                      Metadata.Key.of(key, Metadata.ASCII_STRING_MARSHALLER))));
                  Reply reply = take(signal, service, headers, body);
                  Metadata trailers = new Metadata();
                  if (reply.grpc() == Status.Code.OK) {
                    call.sendHeaders(new Metadata());
                    call.sendMessage(reply.response());
                  } else {
                    trailers.put(
                        Metadata.Key.of("grpc-status-details-bin", Metadata.BINARY_BYTE_MARSHALLER),
                        reply.status());
                  }
                  call.close(reply.grpc().toStatus().withDescription(reply.message()), trailers);
                }
              };
            })
        .build();
  }

  private void serve(HttpExchange exchange, int mostBytes) throws IOException {
    try (exchange) {
      Map<String, String> headers = new HashMap<>();
      exchange
          .getRequestHeaders()
          .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), values.get(0)));
      InputStream in = exchange.getRequestBody();
      byte[] body =
          ("gzip".equals(headers.get("content-encoding")) ? new GZIPInputStream(in) : in)
              .readAllBytes();
      String path = exchange.getRequestURI().getPath();
      Reply reply =
          body.length > mostBytes
              ? Reply.TOO_LARGE
              : take(path.substring(path.lastIndexOf('/') + 1), path, headers, body);
      byte[] response = reply.http() == 200 ? reply.response() : reply.status();
      exchange.getResponseHeaders().set("Content-Type", "application/x-protobuf");
      if (reply.retryAfterSeconds() > 0) {
        exchange
            .getResponseHeaders()
            .set("Retry-After", Integer.toString(reply.retryAfterSeconds()));
      }
      exchange.sendResponseHeaders(reply.http(), response.length == 0 ? -1 : response.length);
      exchange.getResponseBody().write(response);
    }
  }

  private Reply take(String signal, String path, Map<String, String> headers, byte[] body) {
    Request request =
        new Request(signal, path, headers, ByteString.copyFrom(body), System.nanoTime());
    requests.add(request);
    Reply reply = replies.apply(request);
    if (reply.http() == 200) {
      accepted.add(request);
    }
    return reply;
  }

  public Backend answer(Function<Request, Reply> next) {
    replies = next;
    return this;
  }

  /** Behaves as Jaeger does. */
  public Backend tracesOnly() {
    return answer(request -> request.signal().equals("traces") ? Reply.OK : Reply.UNSUPPORTED);
  }

  public String url() {
    return "http://127.0.0.1:" + port;
  }

  /** The entry of {@code TLOG_OUTPUT} that leads here. More options can be appended. */
  public String destination() {
    return "otlp?endpoint=" + url() + "&protocol=" + protocol.setting();
  }

  /** Every request for the signal, accepted or not. */
  public List<Request> requests(String signal) {
    return requests.stream().filter(request -> request.signal().equals(signal)).toList();
  }

  public List<ResourceSpans> resourceSpans() {
    return parsed(
        "traces", body -> ExportTraceServiceRequest.parseFrom(body).getResourceSpansList());
  }

  public List<ResourceLogs> resourceLogs() {
    return parsed("logs", body -> ExportLogsServiceRequest.parseFrom(body).getResourceLogsList());
  }

  public List<ResourceMetrics> resourceMetrics() {
    return parsed(
        "metrics", body -> ExportMetricsServiceRequest.parseFrom(body).getResourceMetricsList());
  }

  public List<Span> spans() {
    return Otlp.spans(resourceSpans());
  }

  public List<LogRecord> logs() {
    return Otlp.logs(resourceLogs());
  }

  public List<Metric> metrics() {
    return Otlp.metrics(resourceMetrics());
  }

  /** Reads one request. */
  public interface Parser<T> {
    List<T> parse(ByteString body) throws IOException;
  }

  private <T> List<T> parsed(String signal, Parser<T> parser) {
    List<T> all = new ArrayList<>();
    for (Request request : accepted) {
      try {
        all.addAll(request.signal().equals(signal) ? parser.parse(request.body()) : List.of());
      } catch (IOException e) {
        throw new AssertionError("a request is not protobuf", e);
      }
    }
    return all;
  }

  public void forget() {
    requests.clear();
    accepted.clear();
  }

  @Override
  public void close() {
    stop.run();
    threads.shutdownNow();
  }
}
