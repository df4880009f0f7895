package io.tlog;

import static java.net.http.HttpResponse.BodyHandlers.discarding;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.tlog.jdk.TracingClient;
import io.tlog.jdk.TracingFilter;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ProxySelector;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@link TracingFilter} and {@link TracingClient}, over real connections on loopback. */
@Timeout(30)
class HttpTracingTest {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private static final String KNOWN_METHODS = "otel.instrumentation.http.known.methods";
  private static final String STATUS = "http.response.status_code";

  private final Recorded served = new Recorded();
  private final Recorded called = new Recorded();
  private final Logger clientLog = called.builder().build();
  private final TracingClient client = new TracingClient(HTTP, clientLog);
  private final List<Headers> received = new CopyOnWriteArrayList<>();
  private final InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
  private final HttpServer server = HttpServer.create(new InetSocketAddress(loopback, 0), 0);
  private final long port = server.getAddress().getPort();

  HttpTracingTest() throws IOException {}

  @BeforeEach
  void start() {
    serve("/pay", answering(200));
    server.start();
  }

  @AfterEach
  void stop() {
    server.stop(0);
    assertThat(Tlog.currentSpan().spanId()).isEqualTo("0".repeat(16));
  }

  private void serve(String route, HttpHandler handler) {
    server
        .createContext(route, handler)
        .getFilters()
        .add(new TracingFilter(served.builder().build()));
  }

  private HttpHandler answering(int status) {
    return exchange -> {
      received.add(exchange.getRequestHeaders());
      exchange.sendResponseHeaders(status, -1);
      exchange.close();
    };
  }

  private HttpRequest.Builder request(String path) {
    return HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + path));
  }

  /** Sends what the JDK's client would refuse to, and checks that it is still served. */
  private void sendRaw(String requestLine, String... headers) throws IOException {
    try (Socket socket = new Socket(loopback, (int) port)) {
      String head = requestLine + "\r\nConnection: close\r\n" + String.join("\r\n", headers);
      socket.getOutputStream().write((head + "\r\n\r\n").getBytes(ISO_8859_1));
      assertThat(new String(socket.getInputStream().readAllBytes(), ISO_8859_1))
          .startsWith("HTTP/1.1 200");
    }
  }

  /** Waits for the one span to finish, and returns the fields of its start and its finish. */
  private static Map<String, @Nullable Object> fields(Recorded events) {
    await()
        .pollInterval(Duration.ofMillis(2))
        .until(() -> events.all().stream().anyMatch(e -> e.kind() == Event.Kind.SPAN_FINISH));
    assertThat(events.all()).hasSize(2);
    Map<String, @Nullable Object> fields = new HashMap<>();
    events.all().forEach(event -> fields.putAll(event.fields()));
    return fields;
  }

  @Test
  void bothSidesAreOneTraceWithTheConventionalAttributesAndNoCredentials() throws Exception {
    URI uri = URI.create("http://ann:hunter2@127.0.0.1:" + port + "/pay/a%20b?k=hunter2#hunter2");
    client.send(HttpRequest.newBuilder(uri).header("User-Agent", "shop/1").build(), discarding());
    Map<String, Object> shared =
        Map.ofEntries(
            entry("http.request.method", "GET"),
            entry("server.address", "127.0.0.1"),
            entry("server.port", port),
            entry("network.protocol.version", "1.1"),
            entry(STATUS, 200L));
    assertThat(fields(called))
        .containsAllEntriesOf(shared)
        .containsEntry("url.full", "http://127.0.0.1:" + port + "/pay/a%20b")
        .doesNotContainKeys("error.type", "http.request.method_original");
    assertThat(fields(served))
        .containsAllEntriesOf(shared)
        .containsEntry("http.route", "/pay")
        .containsEntry("url.scheme", "http")
        .containsEntry("url.path", "/pay/a%20b")
        .containsEntry("client.address", "127.0.0.1")
        .containsEntry("network.peer.address", "127.0.0.1")
        .containsEntry("user_agent.original", "shop/1")
        .containsKey("network.peer.port")
        .doesNotContainKeys("error.type", "http.request.method_original");
    assertThat(served.named("GET /pay").parentSpanId()).isEqualTo(called.named("GET").spanId());
    assertThat(called.all() + " " + served.all()).doesNotContain("hunter2");
  }

  @ParameterizedTest
  @CsvSource({"304,,", "400,400,", "499,499,", "500,500,500"})
  void statusDecidesWhichSideFails(
      int status, @Nullable String clientError, @Nullable String serverError) {
    serve("/status", answering(status));
    client.sendAsync(request("/status").build(), discarding()).join();
    assertThat(called.last().kind()).as("before join returns").isEqualTo(Event.Kind.SPAN_FINISH);
    assertThat(fields(called).get("error.type")).isEqualTo(clientError);
    assertThat(fields(served).get("error.type")).isEqualTo(serverError);
    assertThat(called.last().failed()).isEqualTo(clientError != null);
    assertThat(served.last().failed()).isEqualTo(serverError != null);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void exceptionIsTheErrorTypeAndAStatusThatWasSentIsKept(boolean afterHeaders) {
    serve(
        "/broken",
        exchange -> {
          if (afterHeaders) {
            exchange.sendResponseHeaders(200, 10);
            exchange.getResponseBody().flush();
          }
          throw new IllegalStateException("broken");
        });
    // The JDK's client would retry a GET.
    HttpRequest post = request("/broken").POST(HttpRequest.BodyPublishers.noBody()).build();
    Throwable thrown = catchThrowable(() -> client.send(post, discarding()));
    assertThat(thrown).isInstanceOf(IOException.class);
    assertThat(fields(called)).containsEntry("error.type", thrown.getClass().getName());
    assertThat(fields(served)).containsEntry("error.type", "java.lang.IllegalStateException");
    assertThat(fields(served).get(STATUS)).isEqualTo(afterHeaders ? 200L : null);
    assertThat(List.of(called.last(), served.last())).allMatch(Event::failed);
  }

  @Test
  void clientKeepsTheStatusWhenTheBodyFails() {
    HttpResponse.BodyHandler<Void> refusing =
        info -> {
          throw new IllegalStateException("refused");
        };
    assertThatThrownBy(client.sendAsync(request("/pay").build(), refusing)::join)
        .hasCauseInstanceOf(IllegalStateException.class);
    assertThat(fields(called))
        .containsEntry(STATUS, 200L)
        .containsEntry("error.type", "java.lang.IllegalStateException");
  }

  @ParameterizedTest
  @CsvSource({
    "'',PURGE,false",
    "'',get,false",
    "'',QUERY,true",
    "'PURGE, PUT',PURGE,true",
    "PURGE,GET,false"
  })
  void onlyKnownMethodsNameASpan(String setting, String method, boolean known) throws Exception {
    System.setProperty(KNOWN_METHODS, setting);
    try {
      serve("/any", answering(200));
      new TracingClient(HTTP, clientLog)
          .send(
              request("/any").method(method, HttpRequest.BodyPublishers.noBody()).build(),
              discarding());
    } finally {
      System.clearProperty(KNOWN_METHODS);
    }
    for (Recorded side : List.of(called, served)) {
      assertThat(fields(side)).containsEntry("http.request.method", known ? method : "_OTHER");
      assertThat(fields(side).get("http.request.method_original")).isEqualTo(known ? null : method);
    }
    String name = known ? method : "HTTP";
    assertThat(called.messages()).startsWith(name);
    assertThat(served.messages()).startsWith(name + " /any");
  }

  @ParameterizedTest
  @CsvSource({
    "my_shop:8080,my_shop,8080",
    "shop.test,shop.test,80",
    "shop.test:,shop.test,80",
    "[::1]:8080,::1,8080",
    "[::1],::1,80",
    "'',,",
    "[::1,,",
    "shop:65536,,",
    "shop:99999999999999999999,,",
    "shop:-1,,",
    "ann:hunter2@shop,,",
    "shop/<b>é,,"
  })
  void hostHeaderIsRecordedOnlyIfWellFormed(
      String header, @Nullable String address, @Nullable Long expectedPort) throws IOException {
    sendRaw("GET /pay HTTP/1.1", "Host: " + header);
    assertThat(fields(served).get("server.address")).isEqualTo(address);
    assertThat(fields(served).get("server.port")).isEqualTo(expectedPort);
  }

  @Test
  void requestWithNoHostAndAnUnknownProtocolIsRecordedWithoutThem() throws IOException {
    sendRaw("GET /pay junk", "Accept: */*");
    assertThat(fields(served))
        .containsEntry(STATUS, 200L)
        .doesNotContainKeys("server.address", "network.protocol.version", "user_agent.original");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "For=\"[2001:db8::1]:9\";host=\"a.test:81\";proto=http, for=b | 2001:db8::1 | a.test | 81 | http",
        "for=unknown;host=[;proto=gopher | 2001:db8::2 | b.test | 443 | https"
      })
  void proxyHeadersNameTheOriginalRequest(
      String forwarded, String clientAddress, String host, long expectedPort, String scheme)
      throws IOException {
    sendRaw(
        "GET /pay HTTP/1.1",
        "Host: inner:1",
        "Forwarded: " + forwarded,
        "X-Forwarded-For: 2001:db8::2, 192.0.2.1",
        "X-Forwarded-Host: b.test",
        "X-Forwarded-Proto: HTTPS");
    assertThat(fields(served))
        .containsEntry("client.address", clientAddress)
        .containsEntry("server.address", host)
        .containsEntry("server.port", expectedPort)
        .containsEntry("url.scheme", scheme)
        .containsEntry("network.peer.address", "127.0.0.1");
  }

  @ParameterizedTest
  @CsvSource({"http://[::1]:81/pay,::1,81", "http://localhost/pay,localhost,80"})
  void clientRecordsTheServerOfTheUrl(String url, String address, long expectedPort)
      throws Exception {
    // The test's own server is the proxy, so nothing connects to these addresses.
    HttpClient proxied =
        HttpClient.newBuilder().proxy(ProxySelector.of(server.getAddress())).build();
    new TracingClient(proxied, clientLog)
        .send(HttpRequest.newBuilder(URI.create(url)).build(), discarding());
    assertThat(fields(called))
        .containsEntry("url.full", url)
        .containsEntry("server.address", address)
        .containsEntry("server.port", expectedPort);
  }

  @ParameterizedTest
  @CsvSource({",'a=1,b=2'", "own=1,own=1", "'',''"})
  void baggageCrossesAServiceUnlessTheRequestHasItsOwn(@Nullable String own, String expected)
      throws IOException {
    HttpRequest.Builder onward = request("/pay");
    if (own != null) {
      onward.header("Baggage", own);
    }
    serve(
        "/front",
        exchange -> {
          // The server has one thread, which must be free to take the onward request.
          exchange.sendResponseHeaders(200, 0);
          var unused =
              client
                  .sendAsync(onward.build(), discarding())
                  .whenComplete((response, error) -> exchange.close());
        });
    sendRaw("GET /front HTTP/1.1", "baggage: a=1,bad=\1é", "Baggage: b=2");
    assertThat(received).hasSize(1);
    assertThat(received.get(0).get("baggage")).containsExactly(expected);
  }

  @ParameterizedTest
  @CsvSource({
    "cancel,",
    "cancelDependent,",
    "cancelWithoutInterrupt,",
    "complete,",
    "completeExceptionally,java.lang.IllegalStateException",
    "orTimeout,java.util.concurrent.TimeoutException"
  })
  void spanFinishesOnceWhenTheCallerEndsTheFuture(String how, @Nullable String errorType)
      throws Exception {
    HttpResponse<Void> fallback = HTTP.send(request("/missing").build(), discarding());
    try (ServerSocket silent = new ServerSocket(0, 1, loopback)) {
      URI uri = URI.create("http://127.0.0.1:" + silent.getLocalPort());
      CompletableFuture<HttpResponse<Void>> future =
          client.sendAsync(HttpRequest.newBuilder(uri).build(), discarding());
      try (Socket connection = silent.accept()) {
        connection.setSoTimeout(10_000);
        assertThat(connection.getInputStream().read()).isEqualTo('G');
        Object unused =
            switch (how) {
              case "cancel" -> future.cancel(true);
              case "cancelDependent" -> future.thenApply(HttpResponse::statusCode).cancel(true);
              case "cancelWithoutInterrupt" -> future.cancel(false);
              case "complete" -> future.complete(fallback);
              case "completeExceptionally" ->
                  future.completeExceptionally(new IllegalStateException());
              default -> future.orTimeout(1, MILLISECONDS);
            };
        assertThat(fields(called).get("error.type")).isEqualTo(errorType);
        if (!how.equals("cancel") && !how.equals("cancelDependent")) {
          String late = "HTTP/1.1 500 Late\r\nConnection: close\r\nContent-Length: 0\r\n\r\n";
          connection.getOutputStream().write(late.getBytes(ISO_8859_1));
        }
        // This returns once the client has closed the connection, so a cancellation has to.
        assertThat(connection.getInputStream().readAllBytes()).isNotEmpty();
      }
    }
    assertThat(fields(called)).doesNotContainKey(STATUS);
    assertThat(called.last().failed()).isEqualTo(errorType != null);
  }

  @Test
  void laterStagesRunInTheCallersSpan() throws Exception {
    CompletableFuture<Boolean> chained = new CompletableFuture<>();
    serve(
        "/slow",
        exchange -> {
          chained.join();
          answering(200).handle(exchange);
        });
    serve(
        "/hang-up",
        exchange -> {
          chained.join();
          exchange.close();
        });
    ExecutorService pool = Executors.newSingleThreadExecutor();
    List<CompletableFuture<String>> stages;
    String caller;
    try (Span span = clientLog.start("caller")) {
      caller = span.spanId();
      var response = client.sendAsync(request("/slow").build(), discarding());
      stages =
          List.of(
              response.thenApply(any -> Tlog.currentSpan().spanId()),
              response.thenApplyAsync(any -> any).thenApply(any -> Tlog.currentSpan().spanId()),
              response.thenApplyAsync(any -> Tlog.currentSpan().spanId(), Tlog.wrap(pool)),
              response
                  .thenCompose(any -> client.sendAsync(request("/pay").build(), discarding()))
                  .thenApply(any -> Tlog.currentSpan().spanId()),
              client
                  .sendAsync(request("/hang-up").build(), discarding())
                  .handle(
                      (none, error) -> error == null ? "no error" : Tlog.currentSpan().spanId()));
    }
    chained.complete(true);

    // A thread that joins may run a stage itself, so this one only watches.
    await().until(() -> stages.stream().allMatch(CompletableFuture::isDone));
    assertThat(stages).extracting(CompletableFuture::join).containsOnly(caller);
    assertThat(pool.submit(() -> Tlog.currentSpan().spanId()).get()).isEqualTo("0".repeat(16));
    pool.shutdown();
  }
}
