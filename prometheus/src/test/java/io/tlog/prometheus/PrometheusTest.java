package io.tlog.prometheus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tlog.Metric;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import org.junit.jupiter.api.Test;

class PrometheusTest {
  @Test
  void servesEachKindAndFreesItsPort() throws Exception {
    int port = Project.freePort();
    String destination = "prometheus://127.0.0.1:" + port;
    try (RootLogger log =
        Tlog.builder().output(destination).labels("service", "shop").spanMetrics(true).build()) {
      Metric orders = log.counter("orders", "Orders placed");
      orders.observe(1, "region", "eu");
      orders.observe(2, "region", "eu");
      log.gauge("depth", "").observe(7);
      log.summary("size", "").unit("By").observe(30);
      log.start("checkout").close();
      String page =
          HttpClient.newHttpClient()
              .send(
                  HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/metrics"))
                      .build(),
                  HttpResponse.BodyHandlers.ofString())
              .body();
      assertThat(page)
          .contains("# HELP orders_total Orders placed", "service_name=\"shop\"")
          .containsPattern("orders_total\\{.*region=\"eu\".*} 3")
          .containsPattern("depth\\{.*} 7")
          .containsPattern("size_bytes_sum\\{.*} 30")
          .containsPattern("tlog_span_duration_ms_count\\{.*span=\"checkout\".*} 1");
      assertThatThrownBy(() -> Tlog.builder().output(destination).build())
          .hasMessageContaining("cannot listen");
    }
    Tlog.builder().output(destination).build().close();
  }

  static final class Returns {
    public static void main(String[] arguments) {
      Tlog.counter("n", "").observe(1);
    }
  }

  @Test
  void doesNotKeepTheProcessAlive() throws Exception {
    assertThat(
            Child.of(Returns.class)
                .env("TLOG_OUTPUT", "prometheus://127.0.0.1:" + Project.freePort())
                .run()
                .err())
        .isEmpty();
  }
}
