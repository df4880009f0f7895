package io.tlog.compat;

import static io.tlog.compat.BootApplications.get;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.metrics.v1.HistogramDataPoint;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.trace.v1.Span;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The example service, with its logs, traces and metrics in the real Collector. */
class WholeServiceIT {
  @TempDir Path folder;

  private Child shop(String name, RealCollector collector, Object... arguments) throws IOException {
    return BootApplications.in(
            folder,
            name,
            "--tlog.output=otlp?endpoint=" + collector.url(Protocol.GRPC) + "&protocol=grpc")
        .arguments(arguments)
        .arguments("--logging.file.name=shop.log")
        .start();
  }

  /** The console is replaced, so the port is in the file. */
  private String awaitUrl(int starts) {
    Pattern started =
        Pattern.compile("(?s)Tomcat started on port (\\d+) .*?Started ShopApplication");
    Path log = folder.resolve("shop.log");
    return "http://127.0.0.1:"
        + await()
            .atMost(Duration.ofMinutes(2))
            .ignoreExceptions()
            .until(
                () ->
                    started
                        .matcher(Files.readString(log))
                        .results()
                        .toList()
                        .get(starts - 1)
                        .group(1),
                Objects::nonNull);
  }

  private static List<HistogramDataPoint> purchases(RealCollector collector) throws IOException {
    return collector.metrics().stream()
        .filter(metric -> metric.getName().equals("http.server.requests"))
        .flatMap(metric -> metric.getHistogram().getDataPointsList().stream())
        .filter(point -> Otlp.toMap(point.getAttributesList()).containsValue("/purchases/{item}"))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void sendsAllThreeSignalsWithOneResource(String name) throws Exception {
    try (RealCollector collector = new RealCollector(folder, "");
        Child shop = shop(name, collector)) {
      String url = awaitUrl(1);
      assertThat(get(url + "/actuator/health").statusCode()).isEqualTo(200);
      Programs.post(url + "/purchases/tea", "");
      shop.terminate();
      collector.stop();

      Span request = Otlp.named(collector.spans(), "POST /purchases/{item}");
      assertThat(collector.spans())
          .filteredOn(span -> span.getKind() == Span.SpanKind.SPAN_KIND_SERVER)
          .containsExactly(request);
      assertThat(collector.spans())
          .filteredOn(
              span ->
                  span.getTraceId().equals(request.getTraceId())
                      && span.getKind() == Span.SpanKind.SPAN_KIND_CLIENT)
          .anyMatch(
              span ->
                  Otlp.toMap(span.getAttributesList()).toString().contains("insert into purchase"));
      assertThat(collector.logs())
          .filteredOn(log -> log.getBody().getStringValue().startsWith("bought tea"))
          .extracting(LogRecord::getTraceId)
          .containsExactly(request.getTraceId());
      assertThat(collector.metrics())
          .extracting(Metric::getName)
          .contains(
              "jvm.memory.used",
              "jvm.threads.live",
              "hikaricp.connections.acquire",
              "logback.events");
      assertThat(purchases(collector)).extracting(HistogramDataPoint::getCount).endsWith(1L);
      assertThat(collector.resources()).singleElement().asString().contains("shop");
      assertThat(BootApplications.notices(shop)).isEmpty();
    }
  }

  @Test
  void requestCountOutlivesAnOutageAndAKill() throws Exception {
    String spool = "--tlog.spool=" + folder.resolve("spool");
    try (RealCollector collector = new RealCollector(folder, "")) {
      int sure;
      int made;
      try (Child shop = shop("shop-4", collector, spool, "--otel.metric.export.interval=1h")) {
        String url = awaitUrl(1);
        Programs.post(url + "/purchases/tea", "");
        collector.stop();
        List<Long> answeredAt = new ArrayList<>(List.of(System.nanoTime()));
        while (System.nanoTime() - answeredAt.get(0) < Duration.ofSeconds(5).toNanos()) {
          Programs.post(url + "/purchases/tea", "");
          answeredAt.add(System.nanoTime());
        }
        long killedAt = System.nanoTime();
        shop.close();
        made = answeredAt.size();
        // A checkpoint begins each second, and a busy machine needs a moment to write it.
        sure =
            (int)
                answeredAt.stream()
                    .filter(time -> killedAt - time > Duration.ofMillis(1500).toNanos())
                    .count();
      }
      collector.start();
      try (Child shop = shop("shop-4", collector, spool)) {
        awaitUrl(2);
        shop.terminate();
      }
      collector.stop();

      assertThat(sure).isGreaterThan(10);
      assertThat(
              purchases(collector).stream()
                  .mapToLong(HistogramDataPoint::getCount)
                  .max()
                  .orElseThrow())
          .isBetween((long) sure, (long) made);
    }
  }
}
