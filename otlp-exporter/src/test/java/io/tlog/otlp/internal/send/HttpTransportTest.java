package io.tlog.otlp.internal.send;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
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
}
