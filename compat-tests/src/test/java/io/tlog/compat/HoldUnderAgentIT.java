package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import io.tlog.Id;
import io.tlog.Tlog;
import io.tlog.jdk.TlogHandler;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** A service with only SLF4J calls, under the real agent, sending to the real Jaeger. */
class HoldUnderAgentIT {
  @Test
  void failedAndHangingRequestsHaveTheirDebugLogs(@TempDir Path folder) throws Exception {
    try (Jaeger jaeger = new Jaeger(folder);
        Backend logs = new Backend(Protocol.HTTP);
        Child service =
            Child.of(Service.class)
                .jvm(
                    "-javaagent:"
                        + Project.path(
                            "compat-tests/target/dependency/opentelemetry-javaagent.jar"))
                .env("OTEL_EXPORTER_OTLP_ENDPOINT", jaeger.url(Protocol.HTTP))
                .env("OTEL_EXPORTER_OTLP_LOGS_ENDPOINT", logs.url() + "/v1/logs")
                .env("OTEL_METRICS_EXPORTER", "none")
                .env("OTEL_BSP_SCHEDULE_DELAY", 100)
                .env("TLOG_HOLD", "shop=debug,slow:5s")
                .start()) {
      String url = "http://127.0.0.1:" + service.awaitOutput("listening on (\\d+),").group(1);
      Map<String, String> traces = new LinkedHashMap<>();
      for (String fate : List.of("well", "error", "jul-error", "hangs")) {
        traces.put(fate, Id.random().toString());
        Programs.post(
            url + "/" + fate, "", "traceparent", "00-" + traces.get(fate) + "-00f067aa0ba902b7-01");
      }

      assertThat(events(jaeger, traces.get("well"))).isEmpty();
      assertThat(events(jaeger, traces.get("error")))
          .containsExactly("reading /error", "checked /error", "cannot serve /error");
      assertThat(events(jaeger, traces.get("hangs")))
          .containsExactly("reading /hangs", "checked /hangs");
      service.terminate();
      assertThat(logs.logs())
          .filteredOn(log -> Otlp.toMap(log.getAttributesList()).containsKey("tlog.held"))
          .extracting(log -> log.getBody().getStringValue() + " " + Otlp.hex(log.getTraceId()))
          .containsExactlyElementsOf(
              Stream.of("error", "jul-error", "hangs")
                  .flatMap(
                      fate ->
                          Stream.of("reading", "checked")
                              .map(verb -> verb + " /" + fate + " " + traces.get(fate)))
                  .toList());
      assertThat(service.err()).doesNotContain("reading /well", "outside", "tlog:");
    }
  }

  private static List<String> events(Jaeger jaeger, String trace) {
    return jaeger.trace(trace, 1).values().iterator().next().eventsByTime();
  }

  static final class Service {
    private static final org.slf4j.Logger LOG = LoggerFactory.getLogger("shop.Orders");

    public static void main(String[] arguments) throws IOException {
      // Tomcat, for one, reports a failed request through the JDK's logger.
      TlogHandler.install();
      HttpServer server =
          HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
      server.createContext(
          "/",
          exchange -> {
            try (exchange) {
              serve(exchange.getRequestURI().getPath());
              exchange.sendResponseHeaders(204, -1);
            }
          });
      server.start();
      LOG.debug("outside a request");
      LOG.info(
          "listening on {}, with debug {}",
          server.getAddress().getPort(),
          LOG.isDebugEnabled() ? "on outside" : "off");
    }

    private static void serve(String path) {
      LOG.debug("reading {}", path);
      if (LOG.isDebugEnabled()) {
        LOG.atDebug().log("checked {}", path);
      }
      long released = Tlog.counters().get("hold.released");
      switch (path) {
        case "/error" -> LOG.error("cannot serve {}", path);
        case "/jul-error" -> java.util.logging.Logger.getLogger("container").severe("cannot serve");
        case "/hangs" ->
            await()
                .atMost(Duration.ofMinutes(1))
                .until(() -> Tlog.counters().get("hold.released") == released + 2);
        default -> {}
      }
      LOG.info("served {}", path);
    }
  }
}
