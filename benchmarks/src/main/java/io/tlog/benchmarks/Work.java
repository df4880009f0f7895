package io.tlog.benchmarks;

import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.trace.Tracer;
import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.Span;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/**
 * What every side records: a message with two text and two integer fields. They are not final, so
 * that the compiler cannot fold them away.
 */
@State(Scope.Thread)
public class Work {
  private static final AttributeKey<String> METHOD = AttributeKey.stringKey("method");
  private static final AttributeKey<String> PATH = AttributeKey.stringKey("path");
  private static final AttributeKey<Long> STATUS = AttributeKey.longKey("status");
  private static final AttributeKey<Long> BYTES = AttributeKey.longKey("bytes");
  String method = "GET";
  String path = "/api/orders/6081";
  int status = 200;
  int bytes = 53_211;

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
        "request served method={} path={} status={} bytes={}",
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
