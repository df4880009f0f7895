package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.proto.metrics.v1.Metric;
import io.tlog.Tlog;
import io.tlog.otlp.OtlpSink;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The destinations under the versions of OpenTelemetry, gRPC and the rest that a host chooses. */
class HostVersionsIT {
  private static final String BOOT = "org.springframework.boot:spring-boot-dependencies:";
  private static final String OTEL = "io.opentelemetry:opentelemetry-";
  private static final int SPANS = 64;

  @TempDir static Path folder;
  private static Consumers consumers;

  /** Records each signal, and prints the pages at the URLs that it is given. */
  static final class Shop {
    public static void main(String[] pages) throws IOException {
      for (int i = 0; i < SPANS; i++) {
        Tlog.run("checkout", span -> Tlog.summary("size", "").unit("By").observe(3));
      }
      Tlog.info("sold");
      Tlog.counter("orders", "").observe(2, "region", "eu");
      Tlog.gauge("depth", "").observe(7);
      System.out.println("flushed " + Tlog.flush(Duration.ofMinutes(1)));
      for (String page : pages) {
        URLConnection scrape = URI.create(page).toURL().openConnection();
        scrape.setRequestProperty("Accept", "application/openmetrics-text");
        try (InputStream in = scrape.getInputStream()) {
          System.out.print(new String(in.readAllBytes(), UTF_8));
        }
      }
      Tlog.configure("discard");
      System.out.println("configured " + Tlog.flush());
    }
  }

  static final class InCode {
    public static void main(String[] endpoint) throws IOException {
      try {
        OtlpSink.builder().endpoint(endpoint[0]).build().close();
      } catch (IllegalStateException e) {
        System.out.print(e.getMessage());
      }
    }
  }

  @BeforeAll
  static void resolve() throws Exception {
    consumers =
        new Consumers(folder)
            .withBom("boot-3.5", BOOT + "3.5.16")
            .withBom("boot-4.0", BOOT + "4.0.10")
            .withBom("boot-4.2", BOOT + "4.2.0")
            .withBom("oldest", OTEL + "bom:1.42.0")
            .withBom("newest", OTEL + "bom:1.68.0")
            .withBom("too-old", OTEL + "bom:1.38.0")
            .withOwn("old-api", OTEL + "api:1.49.0")
            .withOwn(
                "harmless-mix", OTEL + "api:1.68.0", OTEL + "sdk:1.67.0", "io.grpc:grpc-api:1.85.0")
            .withOwn("shaded-grpc", "io.grpc:grpc-stub:1.68.1", "io.grpc:grpc-netty-shaded:1.68.1")
            .withOwn("old-stub", "io.grpc:grpc-stub:1.68.1")
            .withOwn("old-netty", "io.netty:netty-transport:4.1.135.Final")
            .withOwn("old-client", "io.prometheus:prometheus-metrics-config:1.3.10")
            .resolve();
  }

  @ParameterizedTest
  @CsvSource({
    "boot-3.5, opentelemetry-sdk-1.49.0 prometheus-metrics-model-1.3.10 netty-transport-4.1",
    "boot-4.0, opentelemetry-sdk-1.55.0 prometheus-metrics-model-1.4.3",
    "boot-4.2, opentelemetry-sdk-1.68.0 prometheus-metrics-model-1.10.0 grpc-netty-1.84.1",
    "oldest, opentelemetry-sdk-1.42.0",
    "newest, opentelemetry-sdk-1.68.0 prometheus-metrics-model-1.8.0 grpc-netty-1.85.1",
    "harmless-mix, opentelemetry-api-1.68.0 opentelemetry-sdk-1.67.0 grpc-api-1.85.0",
    "shaded-grpc, grpc-api-1.68.1 grpc-core-1.68.1 grpc-netty-1.85.1"
  })
  void everySignalArrivesByEveryRoute(String consumer, String jars) throws Exception {
    assertThat(consumers.dependencies(consumer))
        .contains(jars.split(" ", -1))
        .doesNotContain("protobuf-java");
    String points = "127.0.0.1:" + Project.freePort();
    String values = "127.0.0.1:" + Project.freePort();
    try (Backend grpc = new Backend(Protocol.GRPC);
        Backend http = new Backend(Protocol.HTTP)) {
      // With metrics=values the sink adds them up, as it does those of a shipped file.
      Child shop =
          consumers
              .program(consumer, Shop.class)
              .arguments("http://" + points + "/metrics", "http://" + values + "/metrics")
              .env(
                  "TLOG_OUTPUT",
                  String.join(
                      ",",
                      grpc.destination(),
                      http.destination() + "&metrics=values",
                      "prometheus://" + points,
                      "prometheus://" + values + "?metrics=values"))
              .env("OTEL_TRACES_SAMPLER", "parentbased_traceidratio")
              .env("OTEL_TRACES_SAMPLER_ARG", 0.5)
              .env("OTEL_METRICS_EXEMPLAR_FILTER", "always_on")
              .run();
      assertThat(shop.err()).isEmpty();
      assertThat(shop.out()).contains("flushed true");
      for (Backend backend : List.of(grpc, http)) {
        assertThat(backend.spans()).hasSizeBetween(1, SPANS - 1);
        assertThat(backend.logs())
            .extracting(log -> log.getBody().getStringValue())
            .containsExactly("sold");
        assertThat(metric(backend, "size").getHistogram().getDataPoints(0).getSum())
            .isEqualTo(3.0 * SPANS);
        assertThat(metric(backend, "depth").getGauge().getDataPoints(0).getAsDouble()).isEqualTo(7);
        var orders = metric(backend, "orders").getSum().getDataPoints(0);
        assertThat(orders.getAsDouble()).isEqualTo(2);
        assertThat(orders.getExemplarsList()).singleElement().matches(e -> e.getSpanId().isEmpty());
      }
      assertThat(List.of(shop.out().split("# EOF\n", -1)).subList(0, 2))
          .allSatisfy(
              page ->
                  assertThat(page)
                      .contains(
                          "orders_total{otel_scope_name=\"io.tlog\",region=\"eu\"} 2.0\n",
                          "depth{otel_scope_name=\"io.tlog\"} 7.0\n",
                          "size_bytes_count{otel_scope_name=\"io.tlog\"} " + SPANS,
                          "target_info{service_name=")
                      .containsPattern("size_bytes_bucket.* # .*trace_id="));
    }
  }

  private static Metric metric(Backend backend, String name) {
    return backend.metrics().stream()
        .filter(metric -> metric.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @ParameterizedTest
  @CsvSource({
    "too-old, otlp, opentelemetry-api 1.38.0, needs OpenTelemetry 1.42.0, opentelemetry-bom",
    "too-old, prometheus, opentelemetry-api 1.38.0, needs OpenTelemetry 1.42.0, opentelemetry-bom",
    "old-api, otlp, opentelemetry-api 1.49.0, such as 1.68.0, opentelemetry-bom",
    "old-stub, otlp, grpc-api 1.68.1, grpc-netty 1.85.1, grpc-bom",
    "old-netty, otlp, netty-transport 4.1.135.Final, such as 4.2, netty-bom",
    "old-client, prometheus, metrics-config 1.3.10, such as 1.8.0, prometheus-metrics-bom"
  })
  void versionsThatCannotWorkGetOneMessageAndAFalseFlush(
      String consumer, String scheme, String found, String needed, String fix) throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      Child shop =
          consumers
              .program(consumer, Shop.class)
              .env(
                  "TLOG_OUTPUT",
                  scheme.equals("otlp")
                      ? backend.destination() + "&keep=ratio:0.5"
                      : "prometheus://127.0.0.1:" + Project.freePort())
              .run();
      assertThat(shop.err().lines().filter(line -> line.startsWith("tlog:")))
          .singleElement()
          .asString()
          .contains(found, needed, fix)
          .doesNotContain("mistake", "Error");
      assertThat(shop.err()).contains("sold");
      assertThat(shop.out().lines()).containsExactly("flushed false", "configured true");
    }
  }

  @ParameterizedTest
  @CsvSource({"too-old, opentelemetry-api 1.38.0", "old-stub, grpc-api 1.68.1"})
  void builderThrowsTheSameMessage(String consumer, String found) throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      assertThat(consumers.program(consumer, InCode.class).arguments(backend.url()).run().out())
          .contains(found, "-bom");
    }
  }

  @ParameterizedTest
  @CsvSource({"old-stub, HTTP", "old-api, GRPC"})
  void mixDoesNotStopADestinationThatHasNoUseForTheBrokenPart(String consumer, Protocol protocol)
      throws Exception {
    try (Backend backend = new Backend(protocol)) {
      Child shop =
          consumers.program(consumer, Shop.class).env("TLOG_OUTPUT", backend.destination()).run();
      assertThat(shop.err()).isEmpty();
      assertThat(backend.spans()).hasSize(SPANS);
      assertThat(backend.logs()).hasSize(1);
      assertThat(backend.metrics()).extracting(Metric::getName).contains("size", "orders", "depth");
    }
  }
}
