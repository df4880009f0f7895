package io.tlog.benchmarks;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.trace.Tracer;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Span;
import io.tlog.SpanKind;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * What every side records: a message with two text and two integer fields. They are not final, so
 * that the compiler cannot fold them away.
 */
@State(Scope.Thread)
public class Work {
  static final String PATTERN = "request served method={} path={} status={} bytes={}";
  private static final AttributeKey<String> METHOD = AttributeKey.stringKey("method");
  private static final AttributeKey<String> PATH = AttributeKey.stringKey("path");
  private static final AttributeKey<Long> STATUS = AttributeKey.longKey("status");
  private static final AttributeKey<Long> BYTES = AttributeKey.longKey("bytes");

  private static final AttributeKey<String> HTTP_REQUEST_METHOD =
      AttributeKey.stringKey("http.request.method");
  private static final AttributeKey<String> URL_PATH = AttributeKey.stringKey("url.path");
  private static final AttributeKey<String> URL_SCHEME = AttributeKey.stringKey("url.scheme");
  private static final AttributeKey<String> SERVER_ADDRESS =
      AttributeKey.stringKey("server.address");
  private static final AttributeKey<Long> SERVER_PORT = AttributeKey.longKey("server.port");
  private static final AttributeKey<String> CLIENT_ADDRESS =
      AttributeKey.stringKey("client.address");
  private static final AttributeKey<String> NETWORK_PEER_ADDRESS =
      AttributeKey.stringKey("network.peer.address");
  private static final AttributeKey<Long> NETWORK_PEER_PORT =
      AttributeKey.longKey("network.peer.port");
  private static final AttributeKey<String> NETWORK_PROTOCOL_VERSION =
      AttributeKey.stringKey("network.protocol.version");
  private static final AttributeKey<String> USER_AGENT_ORIGINAL =
      AttributeKey.stringKey("user_agent.original");
  private static final AttributeKey<String> HTTP_ROUTE = AttributeKey.stringKey("http.route");
  private static final AttributeKey<Long> HTTP_RESPONSE_STATUS_CODE =
      AttributeKey.longKey("http.response.status_code");

  String method = "GET";
  String path = "/api/orders/6081";
  int status = 200;
  int bytes = 53_211;

  String scheme = "https";
  String host = "shop.example.com";
  int port = 8443;
  String client = "203.0.113.24";
  int clientPort = 51_724;
  String protocol = "1.1";
  String agent = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";
  String route = "/api/orders/{id}";

  void typed(Logger log) {
    typed(log, Level.INFO);
  }

  void typed(Logger log, Level level) {
    log.at(level)
        .put("method", method)
        .put("path", path)
        .put("status", status)
        .put("bytes", bytes)
        .log("request served");
  }

  void pairs(Logger log) {
    log.printw("request served", "method", method, "path", path, "status", status, "bytes", bytes);
  }

  Span span(Logger log) {
    return log.span("request")
        .put("method", method)
        .put("path", path)
        .put("status", status)
        .put("bytes", bytes)
        .start();
  }

  io.opentelemetry.api.trace.Span span(Tracer tracer) {
    return tracer
        .spanBuilder("request")
        .setAttribute(METHOD, method)
        .setAttribute(PATH, path)
        .setAttribute(STATUS, (long) status)
        .setAttribute(BYTES, (long) bytes)
        .startSpan();
  }

  /** An HTTP server's span, which learns its route and status only at its end. */
  void serverSpan(Logger log) {
    log.span("GET")
        .kind(SpanKind.SERVER)
        .put("http.request.method", method)
        .put("url.path", path)
        .put("url.scheme", scheme)
        .put("server.address", host)
        .put("server.port", port)
        .put("client.address", client)
        .put("network.peer.address", client)
        .put("network.peer.port", clientPort)
        .put("network.protocol.version", protocol)
        .put("user_agent.original", agent)
        .start()
        .finish("http.route", route, "http.response.status_code", status);
  }

  void serverSpan(Tracer tracer) {
    tracer
        .spanBuilder("GET")
        .setSpanKind(io.opentelemetry.api.trace.SpanKind.SERVER)
        .setAttribute(HTTP_REQUEST_METHOD, method)
        .setAttribute(URL_PATH, path)
        .setAttribute(URL_SCHEME, scheme)
        .setAttribute(SERVER_ADDRESS, host)
        .setAttribute(SERVER_PORT, (long) port)
        .setAttribute(CLIENT_ADDRESS, client)
        .setAttribute(NETWORK_PEER_ADDRESS, client)
        .setAttribute(NETWORK_PEER_PORT, (long) clientPort)
        .setAttribute(NETWORK_PROTOCOL_VERSION, protocol)
        .setAttribute(USER_AGENT_ORIGINAL, agent)
        .startSpan()
        .setAttribute(HTTP_ROUTE, route)
        .setAttribute(HTTP_RESPONSE_STATUS_CODE, (long) status)
        .end();
  }

  void inMessage(org.slf4j.Logger log) {
    log.info(PATTERN, method, path, status, bytes);
  }

  void otel(io.opentelemetry.api.logs.Logger log) {
    log.logRecordBuilder()
        .setSeverity(Severity.INFO)
        .setBody("request served")
        .setAttribute(METHOD, method)
        .setAttribute(PATH, path)
        .setAttribute(STATUS, (long) status)
        .setAttribute(BYTES, (long) bytes)
        .emit();
  }

  /** Log4j's garbage-free way, which leaves the fields inside the message. */
  void inMessage(org.apache.logging.log4j.Logger log) {
    log.info(
        PATTERN,
        method,
        path,
        org.apache.logging.log4j.util.Unbox.box(status),
        org.apache.logging.log4j.util.Unbox.box(bytes));
  }

  void asFields(org.apache.logging.log4j.Logger log) {
    log.info(
        new org.apache.logging.log4j.message.StringMapMessage(5)
            .with("message", "request served")
            .with("method", method)
            .with("path", path)
            .with("status", status)
            .with("bytes", bytes));
  }

  void logback(org.slf4j.Logger log) {
    logback(log.atInfo());
  }

  void logback(org.slf4j.spi.LoggingEventBuilder event) {
    event
        .addKeyValue("method", method)
        .addKeyValue("path", path)
        .addKeyValue("status", status)
        .addKeyValue("bytes", bytes)
        .log("request served");
  }

  /** No side may win by dropping events. */
  static void check(long recorded, long arrived) {
    if (recorded != arrived || recorded == 0) {
      throw new IllegalStateException(recorded + " recorded, but " + arrived + " arrived");
    }
  }
}
