package io.tlog.compat;

import static io.tlog.compat.BootApplications.get;
import static io.tlog.compat.BootApplications.notices;
import static io.tlog.compat.BootApplications.urlOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.proto.trace.v1.Status;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The spans that the starter makes of requests, on Boot 3.5 and 4 and on both web stacks. */
class BootTracingIT {
  private static final String TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
  private static final String PARENT = "00-" + TRACE + "-00f067aa0ba902b7-01";

  @TempDir Path folder;
  private Backend backend;
  private HttpServer echo;

  @BeforeEach
  void startServers() throws IOException {
    backend = new Backend(Protocol.HTTP);
    echo = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    echo.createContext(
        "/",
        exchange -> {
          try (exchange) {
            exchange.sendResponseHeaders(200, 0);
            exchange
                .getResponseBody()
                .write(new TreeMap<>(exchange.getRequestHeaders()).toString().getBytes(UTF_8));
          }
        });
    echo.start();
  }

  @AfterEach
  void stopServers() {
    echo.stop(0);
    backend.close();
  }

  private Child probe(String name, Object... arguments) throws IOException {
    return BootApplications.in(
            folder, name, "--tlog.output=stdout?only=logs," + backend.destination())
        .arguments(arguments)
        .start();
  }

  /** Returns the headers that the application's own call carried. */
  private String passedOn(Child probe, String... headers) throws Exception {
    return get(urlOf(probe) + "/call?port=" + echo.getAddress().getPort(), headers).body();
  }

  private List<LogRecord> logs(String start) {
    return backend.logs().stream()
        .filter(log -> log.getBody().getStringValue().startsWith(start))
        .toList();
  }

  @ParameterizedTest
  @CsvSource({"probe-3, servlet", "probe-3, reactive", "probe-4, servlet", "probe-4, reactive"})
  void onlyAServersErrorFailsARequest(String name, String stack) throws Exception {
    try (Child probe =
        probe(
            name,
            "--spring.main.web-application-type=" + stack,
            "--tlog.hold=io.tlog.probe=debug,org.springframework.security=debug")) {
      String url = urlOf(probe);
      assertThat(
              List.of(
                  get(url + "/nowhere"),
                  get(url + "/refuse/409"),
                  get(url + "/secret"),
                  get(url + "/secret", "Authorization", basic("user:wrong")),
                  get(url + "/secret", "Authorization", basic("user:tea"))))
          .extracting(HttpResponse::statusCode)
          .containsExactly(404, 409, 401, 401, 403);
      assertThat(get(url + "/broken", "traceparent", PARENT).statusCode()).isEqualTo(500);
      assertThat(
              passedOn(
                  probe,
                  "traceparent",
                  PARENT.replace(TRACE, "1".repeat(32)),
                  "tracestate",
                  "a=1",
                  "tracestate",
                  "b=2",
                  "baggage",
                  "user=ann",
                  "baggage",
                  "cart=7",
                  "X-Forwarded-Proto",
                  "https",
                  "X-Forwarded-For",
                  "192.0.2.7"))
          .contains("Tracestate=[a=1,b=2]", "Baggage=[user=ann,cart=7]");
      probe.terminate();

      assertThat(backend.spans())
          .filteredOn(span -> span.getStatus().getCode() == Status.StatusCode.STATUS_CODE_ERROR)
          .extracting(span -> Otlp.hex(span.getTraceId()))
          .containsOnly(TRACE);
      assertThat(backend.logs())
          .filteredOn(log -> Otlp.toMap(log.getAttributesList()).containsKey("tlog.held"))
          .extracting(log -> Otlp.hex(log.getTraceId()))
          .containsOnly(TRACE);
      assertThat(logs("about to"))
          .extracting(log -> log.getBody().getStringValue())
          .containsExactly("about to break");
      assertThat(fields("GET /broken"))
          .containsEntry("error.type", "java.lang.IllegalStateException");
      assertThat(fields("GET /refuse/{status}"))
          .containsEntry("http.response.status_code", 409L)
          .doesNotContainKey("error.type");
      assertThat(fields("GET /call"))
          .containsAllEntriesOf(
              Map.of(
                  "url.scheme",
                  "https",
                  "server.address",
                  "127.0.0.1",
                  "server.port",
                  (long) URI.create(url).getPort(),
                  "client.address",
                  "192.0.2.7",
                  "network.peer.address",
                  "127.0.0.1"));
      assertThat(backend.spans())
          .filteredOn(span -> span.getKind() == Span.SpanKind.SPAN_KIND_CLIENT)
          .singleElement()
          .satisfies(
              call ->
                  assertThat(Otlp.toMap(call.getAttributesList()))
                      .containsEntry("server.port", (long) echo.getAddress().getPort()));
      assertThat(notices(probe)).isEmpty();
    }
  }

  private static String basic(String credentials) {
    return "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8));
  }

  private Map<String, Object> fields(String span) {
    return Otlp.toMap(Otlp.named(backend.spans(), span).getAttributesList());
  }

  @ParameterizedTest
  @ValueSource(strings = {"probe-3", "probe-4"})
  void containersLineForAnUncaughtExceptionHasItsRequestsTrace(String name) throws Exception {
    try (Child probe =
        probe(
            name,
            "--server.tomcat.threads.max=1",
            "--server.tomcat.threads.min-spare=1",
            "--logging.expect-correlation-id=true",
            "--management.tracing.sampling.probability=0")) {
      get(urlOf(probe) + "/broken", "traceparent", PARENT);
      get(urlOf(probe) + "/broken");
      assertThat(passedOn(probe, "traceparent", PARENT)).containsPattern(TRACE + "-\\w{16}-01");
      assertThat(passedOn(probe))
          .as("a new trace is not sampled")
          .containsPattern("Traceparent=\\[00-\\w{32}-\\w{16}-0[02]");
      probe.terminate();

      assertThat(logs("Servlet.service()"))
          .extracting(log -> Otlp.hex(log.getTraceId()))
          .satisfiesExactly(
              first -> assertThat(first).isEqualTo(TRACE),
              second -> assertThat(second).hasSize(32).isNotEqualTo(TRACE));
      assertThat(probe.out()).containsPattern(TRACE + ".*Servlet.service");
      assertThat(backend.spans())
          .extracting(span -> Otlp.hex(span.getTraceId()))
          .containsOnly(TRACE);
    }
  }

  @ParameterizedTest
  @CsvSource({"probe-3, enabled", "probe-4, export.enabled"})
  void tracingCanBeSwitchedOff(String name, String property) throws Exception {
    try (Child probe = probe(name, "--management.tracing." + property + "=false")) {
      assertThat(passedOn(probe, "traceparent", PARENT, "baggage", "user=ann"))
          .contains("Host")
          .doesNotContain("Traceparent", "Baggage");
      probe.terminate();

      assertThat(backend.spans()).isEmpty();
      assertThat(logs("Started")).hasSize(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "probe-3, propagation.produce=b3, B3=[, Traceparent",
    "probe-4, propagation.produce=B3_MULTI, X-b3-traceid=[, Traceparent",
    "probe-4, baggage.enabled=false, Traceparent=[00-, B3="
  })
  void sendsTheHeadersThatBootIsSetTo(String name, String property, String sent, String notSent)
      throws Exception {
    try (Child probe = probe(name, "--management.tracing." + property)) {
      assertThat(passedOn(probe, "traceparent", PARENT, "baggage", "user=ann"))
          .contains(sent + TRACE)
          .doesNotContain(notSent, "Baggage");
    }
  }
}
