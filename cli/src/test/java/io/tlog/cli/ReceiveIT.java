package io.tlog.cli;

import static io.tlog.cli.Cli.gzip;
import static io.tlog.cli.Cli.tlog;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.Message;
import io.opentelemetry.exporter.otlp.http.logs.OtlpHttpLogRecordExporter;
import io.opentelemetry.exporter.otlp.http.metrics.OtlpHttpMetricExporter;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.exporter.otlp.logs.OtlpGrpcLogRecordExporter;
import io.opentelemetry.exporter.otlp.metrics.OtlpGrpcMetricExporter;
import io.opentelemetry.exporter.otlp.trace.OtlpGrpcSpanExporter;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.SdkLoggerProviderBuilder;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.SdkTracerProviderBuilder;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.tlog.EventReader;
import io.tlog.internal.support.Environment;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.Endpoint;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.ExportResult;
import io.tlog.otlp.internal.send.Transport;
import io.tlog.otlp.internal.send.Transports;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import io.tlog.testing.RandomTelemetry;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collection;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ReceiveIT {
  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private Path file;
  private Child receiver;
  private String grpcUrl;
  private String httpUrl;

  @BeforeAll
  void start(@TempDir Path folder) throws Exception {
    file = folder.resolve("received.tlog");
    receiver =
        Child.of(Main.class, "receive", "--grpc-port=0", "--http-port=0", "-o", file)
            .jvm("-Xmx512m")
            .start();
    Matcher ports =
        receiver.awaitOutput("listening on 127.0.0.1: gRPC port (\\d+), HTTP port (\\d+)\n");
    grpcUrl = "http://127.0.0.1:" + ports.group(1);
    httpUrl = "http://127.0.0.1:" + ports.group(2);
  }

  @BeforeEach
  void empty() throws IOException {
    Files.write(file, new byte[0]);
  }

  @AfterAll
  void stop() throws InterruptedException {
    receiver.terminate();
    assertThat(receiver.err().lines())
        .allMatch(line -> line.startsWith("tlog: ") || line.startsWith("WARNING: "));
  }

  private HttpResponse<String> post(String path, String type, byte[] body) throws Exception {
    return http.send(
        HttpRequest.newBuilder(URI.create(httpUrl + path))
            .header("Content-Type", type)
            .header("Content-Encoding", "gzip")
            .POST(HttpRequest.BodyPublishers.ofByteArray(gzip(body)))
            .build(),
        HttpResponse.BodyHandlers.ofString());
  }

  private static List<String> flat(Backend backend) {
    return Stream.of(backend.resourceSpans(), backend.resourceLogs(), backend.resourceMetrics())
        .flatMap(resources -> Otlp.flatten(resources).stream())
        .toList();
  }

  private static List<String> shipped(Path events) throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      tlog("ship", events, "--endpoint", backend.url()).run();
      return flat(backend);
    }
  }

  /** Protobuf's own JSON parser is the judge. It needs the ids in base64. */
  private static <B extends Message.Builder> B parse(String json, B request) throws IOException {
    com.google.protobuf.util.JsonFormat.parser()
        .merge(
            Pattern.compile("(Id\": ?\")(\\p{XDigit}+)")
                .matcher(json)
                .replaceAll(
                    id ->
                        "$1"
                            + Base64.getEncoder()
                                .encodeToString(HexFormat.of().parseHex(id.group(2)))),
            request);
    return request;
  }

  private static List<String> flatJson(String json) throws IOException {
    return Otlp.flatten(
        json.contains("resourceSpans")
            ? parse(json, ExportTraceServiceRequest.newBuilder()).getResourceSpansList()
            : json.contains("resourceLogs")
                ? parse(json, ExportLogsServiceRequest.newBuilder()).getResourceLogsList()
                : parse(json, ExportMetricsServiceRequest.newBuilder()).getResourceMetricsList());
  }

  @ParameterizedTest
  @CsvSource({"trace, traces", "logs, logs", "events, logs", "metrics, metrics"})
  void examplesOfTheSpecificationComeOutAsTheyWentIn(String name, String signal) throws Exception {
    Path example = Project.fixture("otlp/" + name + ".json");
    assertThat(
            post("/v1/" + signal, "application/json; charset=utf-8", Files.readAllBytes(example))
                .body()
                .strip())
        .isEqualTo("{}");
    assertThat(shipped(file))
        .isNotEmpty()
        .isEqualTo(flatJson(Files.readString(example)))
        .isEqualTo(flatJson(tlog("cat", example, "--format=otlp-json").run().out()));
  }

  @ParameterizedTest
  @EnumSource(Protocol.class)
  void officialExportersTrafficComesOutAsItWentIn(Protocol protocol) throws Exception {
    boolean grpc = protocol == Protocol.GRPC;
    try (Backend expected = new Backend(protocol)) {
      SdkTracerProviderBuilder traces = SdkTracerProvider.builder();
      SdkLoggerProviderBuilder logs = SdkLoggerProvider.builder();
      List<MetricExporter> metrics = new ArrayList<>();
      for (String url : List.of(expected.url(), grpc ? grpcUrl : httpUrl)) {
        traces.addSpanProcessor(
            BatchSpanProcessor.builder(
                    grpc
                        ? OtlpGrpcSpanExporter.builder()
                            .setEndpoint(url)
                            .setCompression("gzip")
                            .build()
                        : OtlpHttpSpanExporter.builder().setEndpoint(url + "/v1/traces").build())
                .build());
        logs.addLogRecordProcessor(
            BatchLogRecordProcessor.builder(
                    grpc
                        ? OtlpGrpcLogRecordExporter.builder().setEndpoint(url).build()
                        : OtlpHttpLogRecordExporter.builder().setEndpoint(url + "/v1/logs").build())
                .build());
        metrics.add(
            grpc
                ? OtlpGrpcMetricExporter.builder().setEndpoint(url).build()
                : OtlpHttpMetricExporter.builder().setEndpoint(url + "/v1/metrics").build());
      }
      InMemoryMetricReader reader = InMemoryMetricReader.create();
      try (OpenTelemetrySdk sdk =
          OpenTelemetrySdk.builder()
              .setTracerProvider(traces.build())
              .setLoggerProvider(logs.build())
              .setMeterProvider(SdkMeterProvider.builder().registerMetricReader(reader).build())
              .build()) {
        RandomTelemetry random = new RandomTelemetry(grpc ? 1 : 2);
        for (int i = 0; i < 40; i++) {
          random.span(sdk);
          random.log(sdk);
          random.metric(sdk);
        }
        Collection<MetricData> points = reader.collectAllMetrics();
        metrics.forEach(
            exporter -> {
              exporter.export(points).join(30, SECONDS);
              exporter.close();
            });
      }
      assertThat(shipped(file)).hasSizeGreaterThan(80).isEqualTo(flat(expected));
    }
  }

  @Test
  void takesRequestsUpTo64Mebibytes() throws Exception {
    assertThat(
            post(
                    "/v1/logs",
                    "application/json",
                    (" ".repeat((64 << 20) - 2) + "{}").getBytes(UTF_8))
                .statusCode())
        .isEqualTo(200);
    assertThat(
            post(
                    "/v1/logs",
                    "application/json",
                    (" ".repeat((64 << 20) - 1) + "{}").getBytes(UTF_8))
                .statusCode())
        .isEqualTo(413);
    Endpoint endpoint =
        new ExportSettings(
                new Environment(
                    Map.of(
                        "OTEL_EXPORTER_OTLP_ENDPOINT",
                        grpcUrl,
                        "OTEL_EXPORTER_OTLP_COMPRESSION",
                        "gzip")))
            .endpoint(OtlpSink.Signal.LOGS);
    Transport grpc = Transports.open(endpoint);
    CompletableFuture<ExportResult> answer = new CompletableFuture<>();
    grpc.send(new byte[(64 << 20) + 1], (64 << 20) + 1, answer::complete);
    assertThat(answer.get().message()).startsWith("RESOURCE_EXHAUSTED");
    grpc.close();
  }

  @Test
  void sizeLimitIsAnOption() throws Exception {
    try (Child small =
        tlog("receive", "--grpc-port=0", "--http-port=0", "--max-request=1KB").start()) {
      String port = small.awaitOutput("HTTP port (\\d+)\n").group(1);
      HttpResponse<String> response =
          http.send(
              HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port + "/v1/logs"))
                  .header("Content-Type", "application/json")
                  .POST(HttpRequest.BodyPublishers.ofString(" ".repeat(1023) + "{}"))
                  .build(),
              HttpResponse.BodyHandlers.ofString());
      assertThat(response.statusCode()).isEqualTo(413);
      assertThat(response.body()).contains("limit of 1024 bytes");
    }
  }

  @Test
  void saysWhatIsWrongWithARequest() throws Exception {
    assertThat(post("/", "application/json", new byte[0]).statusCode()).isEqualTo(404);
    assertThat(post("/v1/logs", "text/plain", new byte[0]).statusCode()).isEqualTo(415);
    assertThat(post("/v1/logs", "application/x-protobuf", new byte[] {10, 99}).statusCode())
        .isEqualTo(400);
    String spans =
        "{\"resourceSpans\":[{\"later\":1,\"scopeSpans\":[{\"spans\":[{\"name\":\"no ids\"},{\"traceId\":\"%s\",\"spanId\":\"%s\"}]}]}]}";
    assertThat(
            post("/v1/traces", "application/json", spans.formatted("not hex", "").getBytes(UTF_8))
                .body())
        .contains("traceId, which is hex");
    assertThat(
            post(
                    "/v1/traces",
                    "application/json",
                    spans.formatted("1".repeat(32), "1".repeat(16)).getBytes(UTF_8))
                .body())
        .contains("\"rejectedSpans\":\"1\"");
    assertThat(EventReader.readAll(file)).hasSize(2);
  }

  @Test
  @EnabledOnOs(org.junit.jupiter.api.condition.OS.LINUX)
  void doesNotAcknowledgeWhatItCannotWrite() throws Exception {
    try (Child full =
        tlog("receive", "--grpc-port=0", "--http-port=0", "-o", "/dev/full?format=tlog").start()) {
      URI uri =
          URI.create(
              "http://127.0.0.1:" + full.awaitOutput("HTTP port (\\d+)\n").group(1) + "/v1/logs");
      assertThat(
              http.send(
                      HttpRequest.newBuilder(uri)
                          .header("Content-Type", "application/json")
                          .POST(
                              HttpRequest.BodyPublishers.ofString(
                                  "{\"resourceLogs\":[{\"scopeLogs\":[{\"logRecords\":[{}]}]}]}"))
                          .build(),
                      HttpResponse.BodyHandlers.discarding())
                  .statusCode())
          .isEqualTo(503);
    }
  }

  @Test
  void rejectsPointsWithNoTimeOrNoValueAndKeepsTheRest() throws Exception {
    String metrics =
        "{\"resourceMetrics\":[{\"scopeMetrics\":[{\"metrics\":[{\"name\":\"g\",\"gauge\":{\"dataPoints\":[%s]}}]}]}]}";
    String good =
        "{\"timeUnixNano\":\"1\",\"flags\":1,\"exemplars\":[{\"traceId\":\""
            + "1".repeat(32)
            + "\"}]}";
    String all = metrics.formatted("{\"asInt\":\"1\"},{\"timeUnixNano\":\"1\"}," + good);
    assertThat(post("/v1/metrics", "application/json", all.getBytes(UTF_8)).body())
        .contains("\"rejectedDataPoints\":\"2\"");
    assertThat(flatJson(tlog("cat", file, "--format=otlp-json").run().out()))
        .singleElement()
        .asString()
        .contains("flags=1", "trace_id=1111")
        .doesNotContain("span_id");
  }

  @Test
  void clientThatIsStillSendingGetsItsRefusal() throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(URI.create(httpUrl + "/nowhere"))
            .POST(HttpRequest.BodyPublishers.ofByteArray(new byte[32 << 20]))
            .build();
    assertThat(http.send(request, HttpResponse.BodyHandlers.discarding()).statusCode())
        .isEqualTo(404);
  }

  @Test
  void keepsDroppedCountsAndRefusesIntegersOutOfRange() throws Exception {
    String logs =
        "{\"resourceLogs\":[{\"resource\":{\"droppedAttributesCount\":3},\"scopeLogs\":[{\"scope\":{\"droppedAttributesCount\":4},\"logRecords\":[{\"body\":{\"intValue\":\"922337203685477580%d\"}}]}]}]}";
    assertThat(post("/v1/logs", "application/json", logs.formatted(8).getBytes(UTF_8)).statusCode())
        .isEqualTo(400);
    assertThat(post("/v1/logs", "application/json", logs.formatted(7).getBytes(UTF_8)).statusCode())
        .isEqualTo(200);
    assertThat(shipped(file)).isEqualTo(flatJson(logs.formatted(7)));
  }
}
