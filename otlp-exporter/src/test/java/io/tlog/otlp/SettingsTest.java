package io.tlog.otlp;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.tlog.Destination;
import io.tlog.Level;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.SpanContext;
import io.tlog.Tlog;
import io.tlog.internal.support.Environment;
import io.tlog.internal.wire.Cbor;
import io.tlog.internal.wire.EventWriter;
import io.tlog.internal.wire.Key;
import io.tlog.otlp.internal.Exporter;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.ExportResult;
import io.tlog.otlp.internal.send.Transports;
import io.tlog.testing.Allocation;
import io.tlog.testing.Backend;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SettingsTest {
  private final StandardError err = new StandardError();

  @AfterEach
  void stop() {
    err.close();
  }

  /** Variables as name=value, where a name that starts with _ has the exporter's prefix. */
  private static ExportSettings settings(String... variables) {
    return new ExportSettings(
        new Environment(
            Stream.of(variables)
                .map(pair -> pair.replaceFirst("^_", "OTEL_EXPORTER_OTLP_").split("=", 2))
                .collect(toMap(pair -> pair[0], pair -> pair[1]))));
  }

  private static RootLogger open(Backend backend, Protocol protocol, String... variables) {
    ExportSettings settings = settings(variables);
    settings.apply(
        Destination.parse("otlp?endpoint=" + backend.url() + "&protocol=" + protocol.setting()));
    return Tlog.builder().sink(Exporter.start(settings, Transports::open)).build();
  }

  @ParameterizedTest
  @CsvSource({
    "_TIMEOUT=1, http://localhost:4317",
    "_PROTOCOL=HTTP/Protobuf, http://localhost:4318/v1/traces",
    "_PROTOCOL=http/protobuf _ENDPOINT=https://host/base/, https://host/base/v1/traces",
    "_TRACES_PROTOCOL=http/protobuf _ENDPOINT=http://a _TRACES_ENDPOINT=http://b/own, http://b/own",
    "_ENDPOINT=host:4317, https://host:4317",
    "_ENDPOINT=dns:///host:4317 _INSECURE=true _TRACES_INSECURE=no, https://host:4317",
    "_ENDPOINT=host:4318 _INSECURE=true _PROTOCOL=http/protobuf, https://host:4318/v1/traces",
    "_ENDPOINT=http://host:/, http://host/",
    "_ENDPOINT=http://otel_collector:4318 _PROTOCOL=http/protobuf, http://otel_collector:4318/v1/traces",
    "_ENDPOINT=host:4317 _INSECURE=true, http://host:4317",
    "_ENDPOINT=https://host _INSECURE=true, https://host"
  })
  void endpointFollowsThePathRule(String variables, String url) {
    assertThat(settings(variables.split(" ")).endpoint(OtlpSink.Signal.TRACES).uri())
        .hasToString(url);
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void sendsHeadersResourceAndGzipAndNeverShowsAHeader(Protocol protocol) throws IOException {
    try (Backend backend = new Backend(protocol);
        RootLogger log =
            open(
                backend,
                protocol,
                "_HEADERS=authorization=Bearer%20hunter2,b=x=y",
                "_COMPRESSION=gzip",
                "OTEL_RESOURCE_ATTRIBUTES=service.name=loses,team=a%2Cb",
                "OTEL_SERVICE_NAME=shop")) {
      log.start("span").close();
      Books.settled(log);
      assertThat(backend.requests("traces").get(0).headers())
          .contains(
              entry("authorization", "Bearer hunter2"),
              entry("b", "x=y"),
              entry(protocol == Protocol.GRPC ? "grpc-encoding" : "content-encoding", "gzip"));
      assertThat(Otlp.toMap(backend.resourceSpans().get(0).getResource().getAttributesList()))
          .contains(entry("service.name", "shop"), entry("team", "a,b"));
      backend.answer(
          request ->
              new Reply(401, io.grpc.Status.Code.UNAUTHENTICATED, 0, 0, "bad token hunter2"));
      log.start("span").close();
      await().until(() -> !log.flush(Duration.ZERO) && err.text().contains("bad token"));
      backend.answer(request -> Reply.OK);
      Books.settled(log);
      assertThat(err.text()).doesNotContain("hunter2");
    }
  }

  @Test
  void noticeOfAMalformedHeaderDoesNotShowIt() {
    settings("_HEADERS=a=1,Bearer hunter2");
    assertThat(err.notices())
        .singleElement()
        .asString()
        .contains("is left out: entry 2 is not name=value")
        .doesNotContain("hunter2");
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void retriesRequestThatTimesOut(Protocol protocol) throws IOException {
    try (Backend backend = new Backend(protocol);
        RootLogger log = open(backend, protocol, "_TIMEOUT=500")) {
      backend.answer(
          request -> {
            await().until(() -> backend.requests("traces").size() > 1);
            return Reply.OK;
          });
      log.start("span").close();
      assertThat(Books.settled(log).get("otlp.retried")).isPositive();
    }
  }

  @Test
  void appliesLimits() throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      try (RootLogger log =
          open(
              backend,
              Protocol.GRPC,
              "OTEL_ATTRIBUTE_COUNT_LIMIT=1",
              "OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT=2",
              "OTEL_ATTRIBUTE_VALUE_LENGTH_LIMIT=2")) {
        log.run(
            "span", span -> span.info("long body", "a", "😀é!", "b", 2), "a", 1, "b", 2, "c", 3);
      }
      assertThat(backend.spans().get(0).getDroppedAttributesCount()).isEqualTo(1);
      assertThat(Otlp.toMap(backend.logs().get(0).getAttributesList()))
          .containsOnly(entry("a", "😀é"));
      assertThat(backend.logs().get(0).getBody().getStringValue()).isEqualTo("long body");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "OTEL_TRACES_SAMPLER=always_off, ''",
    "OTEL_TRACES_SAMPLER=parentbased_traceidratio OTEL_TRACES_SAMPLER_ARG=0, child",
    "OTEL_SDK_DISABLED=TRUE, ''",
    "OTEL_TRACES_SAMPLER=nonsense, root child"
  })
  void followsSamplerAndSwitch(String variables, String expected) throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      try (RootLogger log = open(backend, Protocol.GRPC, variables.split(" "))) {
        log.start("root").close();
        log.span("child")
            .parent(SpanContext.of("1".repeat(32), "2".repeat(16), true))
            .start()
            .close();
      }
      assertThat(backend.spans().stream().map(span -> span.getName()).collect(joining(" ")))
          .isEqualTo(expected);
    }
  }

  @Test
  void shrunkRecordsKeepToTheLimits() throws IOException {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      Sink sink =
          OtlpSink.builder(Map.of("OTEL_SPAN_ATTRIBUTE_COUNT_LIMIT", "4"))
              .endpoint(backend.url())
              .build();
      try (RootLogger log = Tlog.builder().sink(sink).build()) {
        String large = "x".repeat(950 << 10);
        log.start("span", "a", large, "b", large).finish("c", large, "d", large, "e", 1, "f", 2);
        EventWriter event = new EventWriter();
        event.beginLog(0);
        event.key(Key.BODY).head(Cbor.ARRAY, 1_500_000);
        event.add(new byte[1_500_000]);
        event.end();
        sink.write(event.array(), 0, event.size());
      }
      assertThat(Otlp.toMap(backend.spans().get(0).getAttributesList()))
          .containsOnlyKeys("a", "b", "c", "tlog.truncated");
      assertThat(backend.logs().get(0).getBody().getStringValue()).startsWith("[0,0,");
    }
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void headerThatCannotBeSentCostsNoOther(Protocol protocol) throws IOException {
    try (Backend backend = new Backend(protocol);
        RootLogger log =
            open(
                backend,
                protocol,
                "_HEADERS=team=caf%C3%A9,key=1,bare,cut=100%,user-agent=shop/2")) {
      log.start("span").close();
      Books.settled(log);
      Map<String, String> headers = backend.requests("traces").get(0).headers();
      assertThat(headers).containsEntry("key", "1").doesNotContainKey("team");
      assertThat(headers.get("user-agent")).startsWith("shop/2 tlog-OTLP-Exporter-Java/");
    }
  }

  @Test
  void whatIsSampledOutAtOnceIsNeverSeenAsQueued() {
    Sink sink = Exporter.start(settings("OTEL_TRACES_SAMPLER=always_off"), Transports::open);
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      CompletableFuture<Void> recording =
          CompletableFuture.runAsync(
              () -> IntStream.range(0, 200_000).forEach(i -> log.start("span").close()));
      while (!recording.isDone()) {
        assertThat(log.counters().get("otlp.queued")).isZero();
      }
      assertThat(Books.settled(log)).containsEntry("otlp.sampled_out", 200_000L);
    }
  }

  @Test
  void builderSendsEachSignalToItsOwnEndpoint() throws IOException {
    try (Backend traces = new Backend(Protocol.GRPC);
        Backend logs = new Backend(Protocol.HTTP)) {
      Sink sink =
          OtlpSink.builder()
              .signal(
                  OtlpSink.Signal.LOGS,
                  own ->
                      own.protocol("http/protobuf")
                          .endpoint(logs.url() + "/own/logs")
                          .header("key", "value"))
              .endpoint(traces.url())
              .protocol("grpc")
              .build();
      try (RootLogger log = Tlog.builder().sink(sink).build()) {
        log.run("span", span -> span.info("log"));
      }
      assertThat(traces.spans()).hasSize(1);
      assertThat(logs.logs()).hasSize(1);
      assertThat(logs.requests("logs"))
          .allMatch(
              request ->
                  request.path().equals("/own/logs") && request.headers().containsKey("key"));
    }
    assertThatThrownBy(() -> OtlpSink.builder().endpoint("http://ann:hunter2@host"))
        .hasMessageNotContaining("hunter2")
        .hasMessageContaining("in a header");
  }

  @Test
  void exportAllocatesWithinItsBudget() {
    Sink sink =
        Exporter.start(
            settings("TLOG_OTEL_LOGS=records"),
            endpoint -> (request, length, done) -> done.accept(ExportResult.accepted(new byte[0])));
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      assertThat(
              Allocation.perCallInAllThreads(
                  () -> log.at(Level.INFO).put("path", "/orders").put("status", 200).log("served"),
                  log::flush,
                  31))
          .isLessThan(32);
      assertThat(
              Allocation.perCallInAllThreads(
                  () ->
                      log.span("served").put("path", "/orders").put("status", 200).start().close(),
                  log::flush,
                  199))
          .isLessThan(200);
      assertThat(Books.settled(log)).containsEntry("otlp.dropped", 0L);
    }
  }

  @Test
  void hidesEveryHeadersValueWhateverTheOthersAre() {
    Endpoint endpoint =
        settings("_HEADERS=tenant=1,a=Bearer%20abc1defghi,b=Basic%20abc")
            .endpoint(OtlpSink.Signal.LOGS);
    assertThat(endpoint.headers.redact("401: abc1defghi, abc, tenant 1"))
        .isEqualTo("401: <hidden>, <hidden>, tenant <hidden>");
  }

  @Test
  void namesWhatCannotWork() {
    assertThatThrownBy(() -> OtlpSink.builder().endpoint("unix:/run/otlp.sock"))
        .hasMessageContaining("a URL such as");
    assertThat(settings("OTEL_RESOURCE_ATTRIBUTES=a=b,team=%FF").resource)
        .doesNotContainKeys("a", "team");
    assertThat(err.text()).contains("not UTF-8");
  }
}
