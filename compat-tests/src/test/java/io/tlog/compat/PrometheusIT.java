package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;
import static org.awaitility.Awaitility.await;

import io.tlog.Metric;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A real Prometheus scrapes two replicas. The packaged version has no OTLP receiver. */
class PrometheusIT {
  private final List<Child> children = new ArrayList<>();
  private int port;
  @TempDir Path folder;

  /** Serves a thousand requests for each line of its input, each as slow as its argument says. */
  static final class Replica {
    public static void main(String[] arguments) throws IOException {
      Metric orders = Tlog.counter("orders", "Orders placed");
      Metric latency = Tlog.summary("latency", "").unit("s");
      BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
      for (int requests = 1; ; requests = 1000) {
        for (int i = 0; i < requests; i++) {
          orders.observe(1, "region", "eu");
          latency.observe(Double.parseDouble(arguments[0]));
        }
        if (input.readLine() == null) {
          return;
        }
      }
    }
  }

  @AfterEach
  void stopAll() {
    children.forEach(Child::close);
  }

  @Test
  void rateAndQuantilesAreRightAcrossAnOutageAndARestart() throws Exception {
    int fastPort = Project.freePort();
    int slowPort = Project.freePort();
    port = Project.freePort();
    Files.writeString(
        folder.resolve("prometheus.yml"),
        "scrape_configs: [{job_name: shop, scrape_interval: 200ms, static_configs: [{targets: ['127.0.0.1:%d', '127.0.0.1:%d']}]}]"
            .formatted(fastPort, slowPort));
    Child fast = replica(fastPort, 0.02);
    Child slow = replica(slowPort, 0.9);
    Child prometheus = prometheus();
    awaitValue("sum(orders_total)", 2);
    long began = System.currentTimeMillis();
    awaitValue("count(timestamp(orders_total) * 1000 > " + began + ")", 2);

    serve(fast, slow);
    awaitValue("sum(latency_seconds_count)", 2002);

    prometheus.terminate();
    serve(fast, slow);
    prometheus();
    awaitValue("sum(latency_seconds_count)", 4002);

    slow.close();
    serve(fast, replica(slowPort, 0.9));

    awaitValue("sum(resets(orders_total[1h]))", 1);
    awaitValue("sum(orders_total)", 3001 + 1001);

    // Prometheus extrapolates from the first and last scrape to the ends of the range.
    long ended = System.currentTimeMillis();
    String range = "[%dms] @ %d.%03d".formatted(ended - began, ended / 1000, ended % 1000);
    assertThat(query("sum(rate(orders_total" + range + "))"))
        .isCloseTo(6000 * 1000.0 / (ended - began), withinPercentage(10));
    String buckets = "sum by (le) (rate(latency_seconds_bucket" + range + "))";
    assertThat(query("histogram_quantile(0.25, " + buckets + ")"))
        .isCloseTo((0.01 + 0.025) / 2, withinPercentage(5));
    assertThat(query("histogram_quantile(0.75, " + buckets + ")"))
        .isCloseTo((0.75 + 1) / 2, withinPercentage(5));
  }

  private Child replica(int at, double seconds) throws IOException {
    return start(
        Child.of(Replica.class, seconds)
            .env("TLOG_OUTPUT", "prometheus://127.0.0.1:" + at)
            .env("OTEL_SERVICE_NAME", "shop"));
  }

  private Child prometheus() throws IOException, InterruptedException {
    Child prometheus =
        start(
            Child.command(
                "prometheus",
                "--config.file=" + folder.resolve("prometheus.yml"),
                "--storage.tsdb.path=" + folder.resolve("data"),
                "--web.listen-address=127.0.0.1:" + port));
    prometheus.awaitOutput("Server is ready");
    return prometheus;
  }

  private Child start(Child child) throws IOException {
    children.add(child.within(Duration.ofMinutes(3)).start());
    return child;
  }

  private static void serve(Child... replicas) throws IOException {
    for (Child replica : replicas) {
      replica.process().outputWriter(UTF_8).append('\n').flush();
    }
  }

  private void awaitValue(String expression, double value) {
    await()
        .atMost(Duration.ofMinutes(1))
        .untilAsserted(() -> assertThat(query(expression)).as(expression).isEqualTo(value));
  }

  private double query(String expression) throws Exception {
    return Programs.getJson(
            "http://127.0.0.1:"
                + port
                + "/api/v1/query?query="
                + URLEncoder.encode(expression, UTF_8))
        .at("/data/result/0/value/1")
        .asDouble(Double.NaN);
  }
}
