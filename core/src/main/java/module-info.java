/** Logs, traces and metrics through one API. It needs only {@code java.base}. */
@SuppressWarnings("module") // The modules that get the seam are compiled after this one.
module io.tlog {
  // Not transitive: a program that uses io.tlog.jdk has to require these itself, or it would
  // compile and then find them missing at run time.
  requires static java.logging;
  requires static java.management;
  requires static java.net.http;
  requires static jdk.httpserver;
  requires static org.jspecify;

  exports io.tlog;
  exports io.tlog.jdk;
  exports io.tlog.spi;

  // The seam. Libraries exports the same packages to those of our jars that are on the class path.
  exports io.tlog.internal.access to
      io.tlog.junit,
      io.tlog.otel,
      io.tlog.otlp,
      io.tlog.prometheus,
      io.tlog.slf4j,
      io.tlog.spring;
  exports io.tlog.internal.seam to
      io.tlog.junit,
      io.tlog.logback,
      io.tlog.otel,
      io.tlog.slf4j,
      io.tlog.spring,
      io.tlog.spring.common,
      io.tlog.spring.logback;
  exports io.tlog.internal.support to
      io.tlog.junit,
      io.tlog.logback,
      io.tlog.otel,
      io.tlog.otlp,
      io.tlog.prometheus,
      io.tlog.slf4j,
      io.tlog.spring,
      io.tlog.spring.common,
      io.tlog.spring.logback;
  exports io.tlog.internal.wire to
      io.tlog.junit,
      io.tlog.logback,
      io.tlog.otel,
      io.tlog.otlp,
      io.tlog.prometheus,
      io.tlog.slf4j,
      io.tlog.spring,
      io.tlog.spring.common;
  exports io.tlog.internal.span to
      io.tlog.logback,
      io.tlog.otel,
      io.tlog.otlp,
      io.tlog.spring,
      io.tlog.spring.common;
  exports io.tlog.internal.http to
      io.tlog.spring.common;
  exports io.tlog.internal.export to
      io.tlog.logback,
      io.tlog.otlp,
      io.tlog.prometheus;
  exports io.tlog.internal.metric to
      io.tlog.otel,
      io.tlog.otlp,
      io.tlog.prometheus,
      io.tlog.spring.common;
  exports io.tlog.internal.encode to
      io.tlog.otel,
      io.tlog.otlp;
  exports io.tlog.internal.hide to
      io.tlog.otel,
      io.tlog.otlp;
  exports io.tlog.internal.read to
      io.tlog.logback,
      io.tlog.otel;
  exports io.tlog.internal.text to
      io.tlog.logback,
      io.tlog.otel;

  uses io.tlog.SinkProvider;
  uses io.tlog.internal.span.Propagation.Formats;
  uses io.tlog.internal.span.Host.OfAgent;
}
