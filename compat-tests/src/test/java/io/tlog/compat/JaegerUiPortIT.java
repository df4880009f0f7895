package io.tlog.compat;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.GoBackends;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import io.tlog.testing.StandardError;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The port that a user knows from the browser answers every path with 200 and a page. */
class JaegerUiPortIT {
  private static final int SPANS = 27;

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void takesNothingAndTheSpansWaitForTheRightPort(Protocol protocol, @TempDir Path folder)
      throws Exception {
    String ui = "127.0.0.1:" + Project.freePort();
    String otlp = "127.0.0.1:" + Project.freePort();
    String configuration =
        """
        service:
          extensions: [jaeger_storage, jaeger_query]
          pipelines: {traces: {receivers: [otlp], exporters: [jaeger_storage_exporter]}}
          telemetry: {metrics: {level: none}}
        extensions:
          jaeger_storage: {backends: {memory: {memory: {max_traces: 100}}}}
          jaeger_query: {storage: {traces: memory}, http: {endpoint: "%s"}, grpc: {endpoint: "127.0.0.1:%d"}}
        receivers: {otlp: {protocols: {%s: {endpoint: "%s"}}}}
        exporters: {jaeger_storage_exporter: {trace_storage: memory}}
        """
            .formatted(ui, Project.freePort(), protocol == Protocol.GRPC ? "grpc" : "http", otlp);
    String destination =
        "otlp?protocol=%s&spool=%s&endpoint=http://"
            .formatted(protocol.setting(), folder.resolve("spool"));
    try (Child jaeger = GoBackends.start("jaeger", folder, configuration)) {
      String trace;
      try (StandardError err = new StandardError();
          RootLogger log = Tlog.builder().output(destination + ui).build()) {
        try (Span root = log.start("root")) {
          trace = root.traceId();
          for (int i = 1; i < SPANS; i++) {
            log.start("child").close();
          }
        }
        assertThat(log.flush(Duration.ofSeconds(2))).isFalse();
        await().atMost(30, SECONDS).until(() -> err.text().contains(ui));
        assertThat(log.counters())
            .containsEntry("otlp.delivered", 0L)
            .containsEntry("otlp.queued", (long) SPANS);
        // To gRPC the port is a server of the other protocol, and the page is never seen.
        assertThat(err.text())
            .containsPattern(protocol == Protocol.GRPC ? "PROTOCOL" : "(?i)\\b(page|html|ui)\\b");
      }

      try (RootLogger log = Tlog.builder().output(destination + otlp).build()) {
        assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
        assertThat(Books.settled(log.counters())).containsEntry("otlp.delivered", (long) SPANS);
      }
      String query = "http://" + ui + "/api/v3/traces/" + trace;
      await()
          .atMost(30, SECONDS)
          .untilAsserted(
              () -> assertThat(Programs.getJson(query).findValues("spanId")).hasSize(SPANS));
    }
  }
}
