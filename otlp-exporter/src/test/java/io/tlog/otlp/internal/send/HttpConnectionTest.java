package io.tlog.otlp.internal.send;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.testing.StandardError;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The exporter against a server that answers with bytes that a test gives it. */
class HttpConnectionTest {
  private final ServerSocket server = new ServerSocket(0, 5, InetAddress.getLoopbackAddress());
  private final AtomicInteger connections = new AtomicInteger();
  private final AtomicInteger hangUps = new AtomicInteger();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  private final StandardError err = new StandardError();

  private interface Script {
    void run(Socket socket, BufferedReader in) throws Exception;
  }

  HttpConnectionTest() throws IOException {}

  @AfterEach
  void stop() throws IOException {
    server.close();
    threads.shutdownNow();
    err.close();
  }

  private RootLogger connect(String options, Script script) {
    threads.execute(
        () -> {
          try {
            while (true) {
              Socket socket = server.accept();
              connections.incrementAndGet();
              threads.execute(() -> serve(socket, script));
            }
          } catch (IOException e) {
            // The test is over.
          }
        });
    return Tlog.builder()
        .output("otlp?protocol=http&endpoint=http://127.0.0.1:" + server.getLocalPort() + options)
        .build();
  }

  private void serve(Socket socket, Script script) {
    try (socket) {
      script.run(
          socket, new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1)));
    } catch (Exception e) {
      // The client has hung up, or the test is over.
    }
    hangUps.incrementAndGet();
  }

  private static int readHead(BufferedReader in) throws IOException {
    int length = 0;
    for (String line = in.readLine(); !line.isEmpty(); line = in.readLine()) {
      length = line.startsWith("content-length: ") ? Integer.parseInt(line.substring(16)) : length;
    }
    return length;
  }

  private static void answer(Socket socket, BufferedReader in, String response) throws IOException {
    assertThat(in.skip(readHead(in))).isPositive();
    socket.getOutputStream().write(response.replace("|", "\r\n").getBytes(ISO_8859_1));
  }

  private static void sendSpan(RootLogger log) {
    log.start("span").close();
    assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HTTP/1.1 400 Bad Request|Content-Length: 9||no tenant",
        "HTTP/1.1 400|transfer-encoding: Chunked||3;x=y|no |6|tenant|0|Trailer: 1||",
        "HTTP/1.1 100 Continue||HTTP/1.1 103 Early Hints|Link: a||HTTP/1.1 400 x|CONTENT-LENGTH:9||no tenant"
      })
  void eachFormOfResponseIsReadToItsEndAndTheConnectionKept(String response) {
    try (RootLogger log =
        connect(
            "",
            (socket, in) -> {
              while (true) {
                answer(socket, in, response);
              }
            })) {
      sendSpan(log);
      sendSpan(log);
      assertThat(log.counters()).containsEntry("otlp.rejected", 2L);
      assertThat(err.text()).contains("HTTP 400: no tenant");
      assertThat(connections).hasValue(1);
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "HTTP/1.1 200 OK|Content-Length: 0||",
        "HTTP/1.0 200 OK||",
        "HTTP/1.1 204 No Content|Connection: close||"
      })
  void connectionThatTheServerHasClosedCostsNoFailure(String response) {
    try (RootLogger log = connect("", (socket, in) -> answer(socket, in, response))) {
      sendSpan(log);
      await().until(() -> hangUps.get() == 1);
      sendSpan(log);
      assertThat(log.counters())
          .containsEntry("otlp.delivered", 2L)
          .containsEntry("otlp.retried", 0L);
      assertThat(err.notices()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "HTTP/1.1 200 OK|Slow: "})
  void timeoutEndsARequestThatIsNotReadOrNotAnswered(String beginning) {
    Script stallsOnce =
        (socket, in) -> {
          if (connections.get() == 1) {
            socket.getOutputStream().write(beginning.replace("|", "\r\n").getBytes(ISO_8859_1));
            new CountDownLatch(1).await();
          }
          answer(socket, in, "HTTP/1.1 200 OK|Content-Length: 0||");
        };
    try (RootLogger log = connect("&timeout=500ms", stallsOnce)) {
      String large = "x".repeat(900_000);
      log.start("large", "a", large, "b", large).finish("c", large, "d", large);
      assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
      assertThat(log.counters()).containsEntry("otlp.delivered", 1L);
      assertThat(err.text()).contains("no answer within 500ms");
    }
  }

  @Test
  void headersWithoutEndAreRefused() {
    Script endless =
        (socket, in) ->
            answer(
                socket,
                in,
                connections.get() == 1
                    ? "HTTP/1.1 200 OK|" + "A: b|".repeat(20_000)
                    : "HTTP/1.1 200 OK||");
    try (RootLogger log = connect("", endless)) {
      sendSpan(log);
      assertThat(err.text()).contains("headers are over 64 KiB");
    }
  }

  @Test
  void connectionIsNotTrustedAfterHalfAMinuteOfIdling() throws IOException {
    connect(
            "",
            (socket, in) -> {
              answer(socket, in, "HTTP/1.1 200 OK|Content-Length: 0||");
              new CountDownLatch(1).await();
            })
        .close();
    HttpConnection connection = new HttpConnection();
    try {
      URI uri = URI.create("http://127.0.0.1:" + server.getLocalPort());
      assertThat(connection.post(uri, null, Map.of(), new byte[1], 1, 10).status()).isEqualTo(200);
      long now = System.nanoTime();
      assertThat(connection.isReusableAt(now)).isTrue();
      assertThat(connection.isReusableAt(now + Duration.ofSeconds(31).toNanos())).isFalse();
    } finally {
      connection.close();
    }
  }
}
