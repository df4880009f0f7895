package io.tlog.cli.page;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LiveViewTest {
  private static String since(RowWindow window, long from) throws IOException {
    return new String(window.since(from), UTF_8);
  }

  @Test
  void fullWindowDropsTheOldestAndSaysSo() throws IOException {
    RowWindow window = new RowWindow(10, 1 << 20);
    try (StandardError err = new StandardError();
        RootLogger log = Tlog.builder().sink(window).labels("service", "shop").build()) {
      for (int i = 0; i < 25; i++) {
        log.info("log " + i + ".");
        assertThat(since(window, i))
            .contains("log " + i + ".", "shop")
            .doesNotContain("log " + (i - 1) + ".");
      }
      assertThat(since(window, 0))
          .contains("\"dropped\":15", "\"oldest\":15", "log 15.")
          .doesNotContain("log 14.");
      assertThat(err.notices())
          .singleElement()
          .asString()
          .contains("oldest events are being dropped");
    }
  }

  @Test
  void openSpanIsShownOnceAndThenAgainAtItsFinish() throws IOException {
    RowWindow window = new RowWindow();
    try (RootLogger log = Tlog.builder().sink(window).build()) {
      Span span = log.start("hangs");
      assertThat(since(window, 0)).contains("\"hangs\",\"unfinished\"");
      assertThat(since(window, 1)).doesNotContain("hangs");
      span.fail("no").close();
      assertThat(since(window, 1)).contains("\"hangs\",\"failed\"");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "localhost:80, 200",
    "127.0.0.1, 200",
    "rebound.example, 403",
    "localhost.example:80, 403",
    "127.0.0.1.example, 403"
  })
  void answersOnlyToLocalNames(String host, int status) throws IOException {
    try (PageServer server = new PageServer(0, new RowWindow())) {
      URI url = URI.create(server.url());
      for (String path : List.of("/", "/rows?from=0")) {
        try (Socket socket = new Socket(InetAddress.getByName(url.getHost()), url.getPort())) {
          socket
              .getOutputStream()
              .write(
                  ("GET " + path + " HTTP/1.1\r\nHost: " + host + "\r\nConnection: close\r\n\r\n")
                      .getBytes(UTF_8));
          assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
              .startsWith("HTTP/1.1 " + status);
        }
      }
    }
  }
}
