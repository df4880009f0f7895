package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrometheusIT {
  @Test
  void realPrometheusAnswersAQuery(@TempDir Path folder) throws Exception {
    int ours = Project.freePort();
    int theirs = Project.freePort();
    Path config =
        Files.writeString(
            folder.resolve("prometheus.yml"),
            "scrape_configs: [{job_name: shop, scrape_interval: 1s, static_configs: [{targets: ['127.0.0.1:"
                + ours
                + "']}]}]");
    try (RootLogger log = Tlog.builder().output("prometheus://127.0.0.1:" + ours).build();
        Child prometheus =
            Child.command(
                    "prometheus",
                    "--config.file=" + config,
                    "--storage.tsdb.path=" + folder.resolve("data"),
                    "--web.listen-address=127.0.0.1:" + theirs)
                .start()) {
      log.counter("orders", "Orders placed").observe(40, "region", "eu");
      log.counter("orders", "Orders placed").observe(2, "region", "us");
      prometheus.awaitOutput("Server is ready");
      await()
          .atMost(60, SECONDS)
          .untilAsserted(
              () ->
                  assertThat(
                          Programs.getJson(
                                  "http://127.0.0.1:"
                                      + theirs
                                      + "/api/v1/query?query=sum(orders_total)")
                              .at("/data/result/0/value/1")
                              .asText())
                      .isEqualTo("42"));
    }
  }
}
