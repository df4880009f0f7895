package io.tlog.otlp.internal.send;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class HttpTransportTest {
  @ParameterizedTest
  @CsvSource({"200, otlp.delivered", "400, otlp.rejected"})
  void statusStandsWhenTheBodyIsCut(int status, String counter) throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1);
    server.createContext(
        "/",
        exchange -> {
          exchange.getRequestBody().readAllBytes();
          exchange.sendResponseHeaders(status, 50);
          exchange.getResponseBody().write(new byte[5]);
          exchange.getResponseBody().flush();
          throw new IOException("the server hangs up");
        });
    server.start();
    try (RootLogger log =
        Tlog.builder()
            .output("otlp?protocol=http&endpoint=http://127.0.0.1:" + server.getAddress().getPort())
            .build()) {
      log.start("span").close();
      assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
      assertThat(log.counters()).containsEntry(counter, 1L);
    } finally {
      server.stop(0);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "200, text/html, <html>Jaeger UI</html>, 16686",
    "200, text/plain, pong, not OTLP",
    "302, text/plain, login, check the endpoint's URL"
  })
  void answerOfAWebServerIsNoDelivery(int status, String type, String body, String advice)
      throws IOException {
    AtomicBoolean corrected = new AtomicBoolean();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1);
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            boolean otlp = corrected.get();
            exchange.getRequestBody().readAllBytes();
            exchange.getResponseHeaders().set("Content-Type", otlp ? "application/json" : type);
            exchange.sendResponseHeaders(otlp ? 200 : status, 0);
            exchange.getResponseBody().write((otlp ? "{}" : body).getBytes(UTF_8));
          }
        });
    server.start();
    try (StandardError err = new StandardError();
        RootLogger log =
            Tlog.builder()
                .output(
                    "otlp?protocol=http&endpoint=http://127.0.0.1:" + server.getAddress().getPort())
                .build()) {
      log.start("span").close();
      await().until(() -> !log.flush(Duration.ZERO) && err.text().contains(advice));
      assertThat(log.counters()).contains(entry("otlp.delivered", 0L), entry("otlp.queued", 1L));
      corrected.set(true);
      assertThat(log.flush()).isTrue();
      assertThat(log.counters()).contains(entry("otlp.delivered", 1L), entry("otlp.queued", 0L));
    } finally {
      server.stop(0);
    }
  }
}
