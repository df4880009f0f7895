package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Span;
import io.tlog.SpanKind;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import io.tlog.testing.MovableClock;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class JaegerIT {
  private static Jaeger jaeger;

  @BeforeAll
  static void start(@TempDir Path folder) throws Exception {
    jaeger = new Jaeger(folder);
  }

  @AfterAll
  static void stop() {
    jaeger.close();
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void hasTheDemosTrace(Protocol protocol) throws Exception {
    String sent =
        Programs.tlog("demo", "--endpoint", jaeger.url(protocol), "--protocol", protocol.setting())
            .run()
            .out()
            .strip();
    Map<String, Jaeger.Found> trace = jaeger.trace(sent.substring(sent.length() - 32), 6);
    Jaeger.assertChain(trace, "checkout", "POST", "POST /charge", "charge_card", "SELECT limits");
    assertThat(List.of(trace.get("checkout").service(), trace.get("charge_card").service()))
        .containsExactly("storefront", "payments");
    assertThat(trace.get("checkout").attribute("order")).hasToString("{\"intValue\":\"1003\"}");
    assertThat(trace.get("checkout").attribute("paid")).hasToString("{\"boolValue\":false}");
    assertThat(trace.get("charge_card").failed()).isTrue();
    assertThat(trace.get("checkout").events())
        .containsExactlyInAnyOrder(
            "cart priced", "looking in warehouse", "order not placed", "exception");
  }

  @Test
  void itsDownloadAndItsApisAnswerAreReadAsTheTraceThatWasSent(@TempDir Path folder)
      throws Exception {
    Path sent = folder.resolve("sent.tlog");
    String id;
    // Jaeger's download has microseconds.
    MovableClock clock =
        new MovableClock(Instant.now().truncatedTo(ChronoUnit.SECONDS).toString(), "UTC");
    try (RootLogger log =
            Tlog.builder().output(sent.toString()).clock(clock).labels("service", "shop").build();
        Span root = log.span("request").kind(SpanKind.SERVER).start()) {
      id = root.traceId();
      clock.advance(Duration.ofMillis(2));
      Span child = root.spawn("charge", "cents", 1250);
      clock.advance(Duration.ofMillis(5));
      child.fail("declined").close();
      clock.advance(Duration.ofMillis(1));
    }
    Programs.tlog("ship", sent, "--endpoint", jaeger.url(Protocol.GRPC), "--traces-only").run();
    jaeger.trace(id, 2);
    for (String json : List.of(jaeger.download(id), jaeger.otlp(id))) {
      Path file = Files.writeString(folder.resolve("trace.json"), json);
      assertThat(Programs.tlog("trace", file, "--id", id).run().out())
          .isEqualTo(Programs.tlog("trace", sent, "--id", id).run().out())
          .contains("FAILED cents=1250");
      assertThat(Programs.tlog("cat", file, "--fields=_K,_S.message").run().out().lines())
          .map(line -> line.replace("internal", "-"))
          .contains("server\t-", "-\tdeclined");
    }
  }

  @ParameterizedTest
  @CsvSource({"v0.26.1, current", "v0.25.1, go-0.25", "v0.21.4, go-0.21"})
  void hasTheTracesOfGosFiles(String release, String dialect, @TempDir Path folder)
      throws Exception {
    Path file = Project.fixture("go-tlog/" + release + "/service.tlog");
    // Two of the files have the same ids, so each needs its own Jaeger.
    try (Jaeger own = new Jaeger(folder)) {
      Programs.tlog(
              "ship",
              file,
              "--dialect",
              dialect,
              "--endpoint",
              own.url(Protocol.GRPC),
              "--traces-only")
          .run();
      List<Map<String, Jaeger.Found>> traces =
          EventReader.readAll(file).stream()
              .map(Event::traceId)
              .filter(id -> !id.isEmpty())
              .distinct()
              .map(id -> own.trace(id, 4))
              .toList();
      assertThat(traces)
          .hasSize(3)
          .allSatisfy(
              trace -> Jaeger.assertChain(trace, "http_request", "charge_card", "call_gateway"));
      assertThat(traces)
          .filteredOn(trace -> trace.values().stream().anyMatch(Jaeger.Found::failed))
          .hasSize(1);
      assertThat(traces.get(0).get("charge_card").attribute("balance_delta"))
          .hasToString("{\"intValue\":\"-24060\"}");
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void hasReceivedLogsAsSpanEvents(Protocol protocol, @TempDir Path folder) throws Exception {
    Path file = folder.resolve("received.tlog");
    String trace = (protocol == Protocol.GRPC ? "1" : "2").repeat(32);
    String ids = "\"traceId\":\"" + trace + "\",\"spanId\":\"" + "a".repeat(16) + "\"";
    long now = System.currentTimeMillis() * 1_000_000;
    String log =
        """
        {"resourceLogs":[{"scopeLogs":[{"logRecords":[
          {%s,"timeUnixNano":"%d","body":{"stringValue":"%s"}}]}]}]}""";
    String span =
        """
        {"resourceSpans":[{
          "resource":{"attributes":[{"key":"service.name","value":{"stringValue":"cart"}}]},
          "scopeSpans":[{"spans":[
            {%s,"name":"add","startTimeUnixNano":"%d","endTimeUnixNano":"%d"}]}]}]}""";
    try (Child receiver =
        Programs.tlog("receive", "--grpc-port=0", "--http-port=0", "-o", file).start()) {
      String url = "http://127.0.0.1:" + receiver.awaitOutput("HTTP port (\\d+)\n").group(1);
      post(url + "/v1/logs", log.formatted(ids, now + 1000, "early"));
      post(url + "/v1/logs", log.formatted(ids.replace("aaaa", "bbbb"), now, "no span"));
      post(url + "/v1/traces", span.formatted(ids, now, now + 3000));
      post(url + "/v1/logs", log.formatted(ids, now + 2000, "late"));
    }
    Child ship =
        Programs.tlog(
            "ship",
            file,
            "--traces-only",
            "--endpoint",
            jaeger.url(protocol),
            "--protocol",
            protocol.setting());
    assertThat(ship.run().err()).contains("3 delivered, 1 left out");
    assertThat(jaeger.trace(trace, 1).get("add").events()).containsExactly("early", "late");
  }

  private static void post(String url, String json) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(url))
            .version(HttpClient.Version.HTTP_1_1)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString(json))
            .build();
    assertThat(
            HttpClient.newHttpClient()
                .send(request, HttpResponse.BodyHandlers.ofString())
                .statusCode())
        .isEqualTo(200);
  }

  @Test
  void hasOneTraceFromTheAgentAndTlog() throws Exception {
    String id =
        AgentService.underAgent()
            .env("OTEL_EXPORTER_OTLP_ENDPOINT", jaeger.url(Protocol.HTTP))
            .run()
            .out()
            .strip();
    Map<String, Jaeger.Found> trace = jaeger.trace(id, 4);
    Jaeger.assertChain(
        trace,
        "GET",
        "GET /order",
        "load_order",
        trace.keySet().stream().filter(name -> name.startsWith("SELECT")).findAny().orElseThrow());
    assertThat(trace.get("load_order").events())
        .containsExactlyInAnyOrder("through tlog", "through slf4j", "through jul");
  }
}
