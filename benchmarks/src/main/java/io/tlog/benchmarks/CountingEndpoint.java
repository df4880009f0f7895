package io.tlog.benchmarks;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;

/** Takes OTLP over HTTP on loopback, and counts what the Boot application's orders caused. */
final class CountingEndpoint implements AutoCloseable {
  final AtomicLong spans = new AtomicLong();

  /** Only those with a trace id, since a log without one has cost less. */
  final AtomicLong logs = new AtomicLong();

  final Set<String> metrics = ConcurrentHashMap.newKeySet();

  private final HttpServer http;

  CountingEndpoint() throws IOException {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    http = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    http.createContext("/", this::answer);
    http.start();
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      count(exchange.getRequestURI().getPath(), exchange.getRequestBody().readAllBytes());
      exchange.getResponseHeaders().set("Content-Type", "application/x-protobuf");
      exchange.sendResponseHeaders(200, -1);
    }
  }

  private void count(String path, byte[] body) throws IOException {
    switch (path) {
      case "/v1/traces" ->
          spans.addAndGet(
              ExportTraceServiceRequest.parseFrom(body).getResourceSpansList().stream()
                  .flatMap(resource -> resource.getScopeSpansList().stream())
                  .flatMap(scope -> scope.getSpansList().stream())
                  .filter(span -> span.getName().contains("/orders/"))
                  .count());
      case "/v1/logs" ->
          logs.addAndGet(
              ExportLogsServiceRequest.parseFrom(body).getResourceLogsList().stream()
                  .flatMap(resource -> resource.getScopeLogsList().stream())
                  .flatMap(scope -> scope.getLogRecordsList().stream())
                  .filter(log -> log.getBody().getStringValue().startsWith("order "))
                  .filter(log -> !log.getTraceId().isEmpty())
                  .count());
      case "/v1/metrics" ->
          ExportMetricsServiceRequest.parseFrom(body).getResourceMetricsList().stream()
              .flatMap(resource -> resource.getScopeMetricsList().stream())
              .flatMap(scope -> scope.getMetricsList().stream())
              .forEach(metric -> metrics.add(metric.getName()));
      default -> throw new IOException("no signal goes to " + path);
    }
  }

  String url() {
    return "http://127.0.0.1:" + http.getAddress().getPort();
  }

  @Override
  public void close() {
    http.stop(0);
  }
}
