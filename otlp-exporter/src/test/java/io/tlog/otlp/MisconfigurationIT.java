package io.tlog.otlp;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.awaitility.Awaitility.await;

import io.grpc.Status;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.trace.v1.Span;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.RootLogger;
import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.internal.seam.StandaloneSinks;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Protocol;
import io.tlog.testing.Reply;
import io.tlog.testing.StandardError;
import java.io.File;
import java.io.IOException;
import java.net.IDN;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A wrong token or URL is an outage, and what a backend rejects can be sent later. */
@ParameterizedClass
@EnumSource(Protocol.class)
class MisconfigurationIT {
  private static final Reply UNAUTHORIZED = Reply.of(401, Status.Code.UNAUTHENTICATED);

  private final Protocol protocol;
  private final StandardError err = new StandardError();
  private Backend backend;
  @TempDir Path folder;

  MisconfigurationIT(Protocol protocol) {
    this.protocol = protocol;
  }

  @BeforeEach
  void start() throws IOException {
    backend = new Backend(protocol);
  }

  @AfterEach
  void stop() {
    backend.close();
    err.close();
  }

  private RootLogger open(String options) {
    return Tlog.builder().output(backend.destination() + options).build();
  }

  private OtlpSink.Builder builder() {
    return OtlpSink.builder(Map.of("OTEL_SERVICE_NAME", "shop"))
        .endpoint(backend.url())
        .protocol(protocol.setting());
  }

  private void awaitNotice(RootLogger log, String words) {
    await()
        .pollInterval(Duration.ofMillis(10))
        .until(() -> !log.flush(Duration.ofMillis(20)) && err.text().contains(words));
  }

  @Test
  void refusedTokenKeepsWhatTheSpoolHolds() {
    backend.answer(request -> UNAUTHORIZED);
    try (RootLogger log = open("&spool=" + folder)) {
      IntStream.range(0, 40_000).forEach(i -> log.start("span").close());
    }
    try (RootLogger log = open("&spool=" + folder)) {
      assertThat(log.flush(Duration.ofMillis(300))).isFalse();
      backend.answer(request -> Reply.OK);
      assertThat(Books.settled(log)).containsEntry("otlp.delivered", 40_000L);
    }
    assertThat(backend.spans()).hasSize(40_000);
    assertThat(err.text()).contains("check the credentials");
  }

  @Test
  void tokenFileIsReadAgainAndEachCauseGetsALine() throws IOException {
    Path file = Files.writeString(folder.resolve("headers"), "authorization=Bearer expired\n");
    backend.answer(request -> Reply.UNAVAILABLE);
    try (RootLogger log = open("&headersfile=" + file)) {
      log.start("span").close();
      awaitNotice(log, protocol == Protocol.GRPC ? "UNAVAILABLE" : "503");
      backend.answer(
          request ->
              request.headers().get("authorization").equals("Bearer fresh==")
                  ? Reply.OK
                  : new Reply(401, Status.Code.UNAUTHENTICATED, 0, 0, "not expired"));
      awaitNotice(log, "not <hidden>");
      Files.writeString(file, "\uFEFF# rotated\r\n Authorization: Bearer fresh== \r\n", UTF_16LE);
      assertThat(Books.settled(log)).containsEntry("otlp.delivered", 1L);
    }
    assertThat(err.notices()).hasSize(2);
  }

  @Test
  void supplierIsAskedForEachRequestAndItsFailureIsAnOutage() {
    AtomicInteger asked = new AtomicInteger();
    Sink sink =
        builder()
            .headers(
                () -> {
                  if (asked.incrementAndGet() == 2) {
                    throw new IllegalStateException("the vault is sealed");
                  }
                  return Map.of("token", "t" + asked);
                })
            .build();
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      for (int i = 0; i < 2; i++) {
        log.start("span").close();
        Books.settled(log);
      }
    }
    assertThat(backend.requests("traces"))
        .extracting(request -> request.headers().get("token"))
        .containsExactly("t1", "t3");
    assertThat(err.text()).contains("the vault is sealed");
  }

  @Test
  void wrongPathKeepsEverySignal() {
    backend.answer(request -> Reply.UNSUPPORTED);
    try (RootLogger log = open("")) {
      log.info("m");
      log.gauge("gauge", "").observe(1);
      awaitNotice(log, "check the endpoint's URL");
      backend.answer(request -> Reply.OK);
      assertThat(Books.settled(log)).containsEntry("otlp.rejected", 0L);
    }
    assertThat(List.of(backend.logs(), backend.metrics())).allMatch(got -> got.size() == 1);
  }

  @Test
  void notFoundForASignalThatOnceWorkedLosesNothing() {
    try (RootLogger log = open("")) {
      log.info("m");
      Books.settled(log);
      backend.answer(request -> Reply.UNSUPPORTED);
      log.info("m");
      awaitNotice(log, "will retry");
      backend.answer(request -> Reply.OK);
      assertThat(Books.settled(log)).containsEntry("otlp.delivered", 2L);
    }
  }

  @Test
  @Timeout(30)
  void tracesThatALogsOnlyBackendNeverTakesCrowdOutNoLogAndDelayNoFlush() {
    backend.answer(request -> request.signal().equals("logs") ? Reply.OK : Reply.UNSUPPORTED);
    RootLogger log = open("&queue=1MB&block=60s");
    for (int i = 0; i < 3000; i++) {
      log.run("span", span -> span.info("m"), "ballast", "x".repeat(1000));
    }
    assertThat(log.flush(Duration.ofHours(1))).isFalse();
    log.close();
    assertThat(backend.logs()).hasSize(3000);
    assertThat(err.text()).contains("leave them out", "the backend accepts no traces");
  }

  @ParameterizedTest
  @ValueSource(ints = {400, 500})
  void rejectedBatchIsKeptAndCanBeSentLater(int status) throws IOException {
    backend.answer(
        request ->
            Reply.of(status, status == 400 ? Status.Code.INVALID_ARGUMENT : Status.Code.INTERNAL));
    try (RootLogger log = Tlog.builder().sink(builder().spool(folder).build()).build()) {
      log.run("span", span -> span.set("late", 2).info("m"), "early", 1);
      log.counter("orders", "").observe(1);
      assertThat(Books.settled(log))
          .contains(entry("otlp.rejected", 3L), entry("otlp.set_aside", 3L));
    }
    assertThat(err.text()).contains("tlog ship can send them");
    backend.answer(request -> Reply.OK);
    try (Sink sink = StandaloneSinks.open(backend.destination())) {
      for (File file : folder.resolve("rejected").toFile().listFiles()) {
        for (Event event : EventReader.readAll(file.toPath())) {
          event.writeTo(sink);
        }
      }
    }
    assertThat(Otlp.toMap(Otlp.named(backend.spans(), "span").getAttributesList()))
        .containsOnlyKeys("early", "late");
    assertThat(Otlp.toMap(backend.resourceSpans().get(0).getResource().getAttributesList()))
        .containsEntry("service.name", "shop");
    assertThat(List.of(backend.logs(), backend.metrics())).allMatch(got -> got.size() == 1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"both", "span-events", "records"})
  void rejectedSpanIsShippedAsItWasFirstSent(String logs) throws IOException {
    backend.answer(request -> Reply.BAD_REQUEST);
    Map<String, String> randomFlag =
        Map.of("traceparent", "00-0af7651916cd43dd8448eb211c80319c-b7ad6b7169203331-03");
    try (RootLogger log = open("&logs=" + logs + "&spool=" + folder)) {
      for (Map<String, String> headers : List.of(Map.<String, String>of(), randomFlag)) {
        try (io.tlog.Span span = log.span("span").continueFrom(headers::get).start()) {
          span.info("step", "n", 1);
        }
      }
    }
    List<Span> first = new ArrayList<>();
    for (Backend.Request request : backend.requests("traces")) {
      first.addAll(
          Otlp.spans(ExportTraceServiceRequest.parseFrom(request.body()).getResourceSpansList()));
    }
    backend.answer(request -> Reply.OK);
    try (Sink sink = StandaloneSinks.open(backend.destination())) {
      for (File file : folder.resolve("rejected").toFile().listFiles()) {
        for (Event event : EventReader.readAll(file.toPath())) {
          event.writeTo(sink);
        }
      }
    }
    assertThat(first)
        .hasSize(2)
        .allMatch(span -> span.getEventsCount() == (logs.equals("records") ? 0 : 1));
    assertThat(backend.spans()).containsExactlyElementsOf(first);
  }

  @Test
  void rejectedFilesStayWithinTheSpoolsSize() {
    backend.answer(request -> Reply.BAD_REQUEST);
    try (RootLogger log = open("&spoolsize=1MB&spool=" + folder)) {
      for (int i = 0; i < 20; i++) {
        log.info("m", "ballast", "x".repeat(40_000));
        Books.settled(log);
      }
      assertThat(log.counters().get("otlp.spool_bytes")).isLessThanOrEqualTo(1 << 20);
    }
    assertThat(
            Stream.of(folder.resolve("rejected").toFile().listFiles())
                .mapToLong(File::length)
                .sum())
        .isBetween(200_000L, 256L << 10);
    assertThat(err.text()).contains("to keep newer rejected events");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"otel_collector", "otlp.1234-ns", "_otlp.svc-.local", "b\u00fccher.example"})
  void anyHostNameThatResolvesWorks(String name) throws Exception {
    Path hosts =
        Files.writeString(folder.resolve("hosts"), "127.0.0.1 " + IDN.toASCII(name) + "\n");
    Child child =
        Producer.of("otlp", 3, "return")
            .env(
                "TLOG_CONFIG",
                Files.writeString(
                    folder.resolve("tlog.properties"),
                    "otel.exporter.otlp.endpoint=" + backend.url().replace("127.0.0.1", name)))
            .env("OTEL_EXPORTER_OTLP_PROTOCOL", protocol.setting())
            .jvm("-Djdk.net.hosts.file=" + hosts)
            .run();
    assertThat(child.err()).isEmpty();
    assertThat(backend.spans()).hasSize(3);
    if (protocol == Protocol.HTTP) {
      assertThat(backend.requests("traces").get(0).headers().get("host"))
          .startsWith(IDN.toASCII(name) + ":");
    }
  }

  @Test
  void endpointThatCannotBeUsedSendsNowhereElse() {
    Sink sink =
        OtlpSink.builder(
                Map.of(
                    "OTEL_EXPORTER_OTLP_ENDPOINT",
                    backend.url(),
                    "OTEL_EXPORTER_OTLP_PROTOCOL",
                    protocol.setting(),
                    "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT",
                    "unix:/run/otlp.sock"))
            .spool(folder)
            .build();
    try (RootLogger log = Tlog.builder().sink(sink).build()) {
      log.start("span").close();
      awaitNotice(log, "OTEL_EXPORTER_OTLP_TRACES_ENDPOINT cannot be used");
    }
    assertThat(backend.requests("traces")).isEmpty();
    try (RootLogger log = open("&spool=" + folder)) {
      assertThat(Books.settled(log)).containsEntry("otlp.delivered", 1L);
    }
  }
}
