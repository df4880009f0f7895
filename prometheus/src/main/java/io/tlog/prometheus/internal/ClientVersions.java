package io.tlog.prometheus.internal;

import io.opentelemetry.api.common.Attributes;
import io.prometheus.metrics.exporter.common.PrometheusHttpExchange;
import io.prometheus.metrics.exporter.common.PrometheusHttpRequest;
import io.prometheus.metrics.exporter.common.PrometheusHttpResponse;
import io.prometheus.metrics.exporter.common.PrometheusScrapeHandler;
import io.prometheus.metrics.model.registry.MultiCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.tlog.otel.internal.sdk.JarVersions;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Checks that the Prometheus client's jars work together, before a scrape finds that they do not.
 * Jars of different versions often do, so a mix is tried out and not just rejected.
 */
final class ClientVersions {
  private static final List<String> JARS =
      List.of(
          "model",
          "config",
          "exposition-textformats",
          "exposition-formats",
          "exporter-common",
          "exporter-httpserver");

  private ClientVersions() {}

  /** Throws IllegalStateException, which names the jars and the fix, if they cannot work. */
  static void check() throws IOException {
    JarVersions found = new JarVersions();
    for (String jar : JARS) {
      String artifact = "prometheus-metrics-" + jar;
      found.addByResource(
          artifact, "META-INF/maven/io.prometheus/" + artifact + "/pom.properties", "version");
    }
    if (found.areMixed()) {
      try {
        TrialScrape.run();
      } catch (LinkageError e) {
        throw JarVersions.unusable(
            found.describeMix("the Prometheus client", "io.prometheus:prometheus-metrics-bom"), e);
      }
    }
  }

  /** A scrape of one series of each kind, with no server, whose page is thrown away. */
  private static final class TrialScrape
      implements PrometheusHttpExchange, PrometheusHttpRequest, PrometheusHttpResponse {
    static void run() throws IOException {
      Point.Figures figures = new Point.Figures(1, 1, List.of(), List.of(1L), List.of(), List.of());
      List<Point> points =
          Stream.of(Point.Kind.values())
              .map(kind -> new Point("", kind.name(), "", "s", kind, Attributes.empty(), figures))
              .toList();
      MultiCollector collector = () -> new Families().arrange(points, Attributes.empty());
      PrometheusRegistry registry = new PrometheusRegistry();
      registry.register(collector);
      new PrometheusScrapeHandler(registry).handleRequest(new TrialScrape());
    }

    @Override
    public PrometheusHttpRequest getRequest() {
      return this;
    }

    @Override
    public PrometheusHttpResponse getResponse() {
      return this;
    }

    @Override
    public String getMethod() {
      return "GET";
    }

    @Override
    public String getRequestPath() {
      return "/metrics";
    }

    @Override
    public String getQueryString() {
      return "";
    }

    @Override
    public Enumeration<String> getHeaders(String name) {
      return Collections.emptyEnumeration();
    }

    @Override
    public void setHeader(String name, String value) {}

    @Override
    public OutputStream sendHeadersAndGetBody(int status, int length) {
      return OutputStream.nullOutputStream();
    }

    @Override
    public void handleException(IOException e) throws IOException {
      throw e;
    }

    @Override
    public void handleException(RuntimeException e) {
      throw e;
    }

    @Override
    public void close() {}
  }
}
