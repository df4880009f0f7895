package io.tlog.compat;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsExchange;
import com.sun.net.httpserver.HttpsServer;
import io.tlog.RootLogger;
import io.tlog.Tlog;
import io.tlog.otlp.OtlpSink;
import io.tlog.testing.Project;
import io.tlog.testing.StandardError;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import javax.net.ssl.ExtendedSSLSession;
import javax.net.ssl.SNIHostName;
import javax.net.ssl.SNIServerName;
import okhttp3.tls.HandshakeCertificates;
import okhttp3.tls.HeldCertificate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** OTLP over HTTP through the JVM's proxy, plain and in a tunnel, and to a server by its name. */
class ProxyTest {
  private static final InetSocketAddress ANY_PORT =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

  private final ProxySelector before = ProxySelector.getDefault();
  private final List<String> requests = new CopyOnWriteArrayList<>();
  private final List<SNIServerName> serverNames = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();
  @TempDir Path folder;

  @AfterEach
  void stop() {
    ProxySelector.setDefault(before);
    threads.shutdownNow();
  }

  private <S extends HttpServer> S started(S server) {
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.getRequestBody().readAllBytes();
            if (exchange instanceof HttpsExchange secure
                && secure.getSSLSession() instanceof ExtendedSSLSession session) {
              serverNames.addAll(session.getRequestedServerNames());
            }
            requests.add(
                exchange.getRequestURI()
                    + " "
                    + exchange.getRequestHeaders().getFirst("authorization")
                    + " "
                    + exchange.getRequestHeaders().getFirst("proxy-authorization"));
            exchange.sendResponseHeaders(200, -1);
          }
        });
    server.start();
    return server;
  }

  private static OtlpSink.Builder sink(String url) {
    return OtlpSink.builder(Map.of())
        .protocol("http/protobuf")
        .endpoint(url)
        .header("authorization", "server")
        .header("proxy-authorization", "proxy");
  }

  private static void export(OtlpSink.Builder sink) {
    try (RootLogger log = Tlog.builder().sink(sink.build()).build()) {
      log.start("span").close();
      assertThat(log.flush(Duration.ofSeconds(60))).isTrue();
    }
  }

  @Test
  void plainRequestNamesTheServerToTheProxy() throws IOException {
    HttpServer proxy = started(HttpServer.create(ANY_PORT, 1));
    String url = "http://127.0.0.1:" + Project.freePort();
    ProxySelector.setDefault(ProxySelector.of(proxy.getAddress()));
    try {
      export(sink(url));
    } finally {
      proxy.stop(0);
    }
    assertThat(requests).containsExactly(url + "/v1/traces server proxy");
  }

  private HttpsServer secureServer(String name) throws IOException {
    HeldCertificate certificate =
        new HeldCertificate.Builder().addSubjectAlternativeName(name).build();
    Files.writeString(folder.resolve("ca.pem"), certificate.certificatePem());
    HttpsServer server = HttpsServer.create(ANY_PORT, 1);
    server.setHttpsConfigurator(
        new HttpsConfigurator(
            new HandshakeCertificates.Builder().heldCertificate(certificate).build().sslContext()));
    return started(server);
  }

  @Test
  void tunnelKeepsEachSidesCredentialsFromTheOther() throws Exception {
    HttpsServer server = secureServer("127.0.0.1");
    String authority = "127.0.0.1:" + server.getAddress().getPort();
    try (ServerSocket proxy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      ProxySelector.setDefault(ProxySelector.of((InetSocketAddress) proxy.getLocalSocketAddress()));
      Future<List<String>> head = threads.submit(() -> tunnel(proxy.accept(), server.getAddress()));
      export(sink("https://" + authority).trustedCertificates(folder.resolve("ca.pem")));
      assertThat(head.get())
          .containsExactly(
              "CONNECT " + authority + " HTTP/1.1",
              "host: " + authority,
              "proxy-authorization: proxy");
      assertThat(requests).containsExactly("/v1/traces server null");
    } finally {
      server.stop(0);
    }
  }

  /** Relays until the client hangs up, and returns the lines that asked for it. */
  private List<String> tunnel(Socket client, InetSocketAddress server) throws IOException {
    try (client;
        Socket onward = new Socket(server.getAddress(), server.getPort())) {
      List<String> head =
          new BufferedReader(new InputStreamReader(client.getInputStream(), UTF_8))
              .lines()
              .takeWhile(line -> !line.isEmpty())
              .toList();
      client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(UTF_8));
      Future<Long> back =
          threads.submit(() -> onward.getInputStream().transferTo(client.getOutputStream()));
      client.getInputStream().transferTo(onward.getOutputStream());
      back.cancel(true);
      return head;
    }
  }

  @Test
  void certificateForAnotherNameGetsNothing() throws IOException {
    HttpsServer server = secureServer("shop.example");
    try (StandardError err = new StandardError();
        RootLogger log =
            Tlog.builder()
                .sink(
                    sink("https://127.0.0.1:" + server.getAddress().getPort())
                        .trustedCertificates(folder.resolve("ca.pem"))
                        .spool(folder.resolve("spool"))
                        .build())
                .build()) {
      log.start("span").close();
      await()
          .until(
              () ->
                  !log.flush(Duration.ZERO) && err.text().contains("No subject alternative names"));
      assertThat(requests).isEmpty();
    } finally {
      server.stop(0);
    }
  }

  @Test
  void nameWithoutADotIsToldToTheServerToo() throws IOException {
    HttpsServer server = secureServer("localhost");
    try {
      export(
          sink("https://localhost:" + server.getAddress().getPort())
              .trustedCertificates(folder.resolve("ca.pem")));
    } finally {
      server.stop(0);
    }
    assertThat(serverNames).containsExactly(new SNIHostName("localhost"));
  }
}
