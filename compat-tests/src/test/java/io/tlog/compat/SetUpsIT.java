package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.trace.v1.Span;
import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizer;
import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizerProvider;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.examples.AllThree;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** One service in each way of having OpenTelemetry, against the real Collector. */
class SetUpsIT {
  private static final List<String> LOGS =
      List.of(
          "started",
          "slf4j well",
          "otel well",
          "tlog well",
          "held error",
          "slf4j error",
          "otel error",
          "tlog error",
          "failed");

  enum SetUp {
    CODE("code"),
    AUTOCONFIGURE("configured"),
    YAML("configured"),
    AGENT("agent"),
    EXTENSION("agent"),
    EXTENSION_WITH_YAML("agent");

    final String source;

    SetUp(String source) {
      this.source = source;
    }
  }

  @TempDir Path folder;

  private static final String OTEL_APPENDER =
      "io.opentelemetry.instrumentation.logback.appender.v1_0.OpenTelemetryAppender";

  /** Who is SLF4J's provider. */
  enum Provider {
    TLOG,
    LOGBACK,
    LOGBACK_WITH_OTEL_APPENDER
  }

  private Provider provider = Provider.TLOG;

  private Child program(String source) throws IOException {
    if (provider == Provider.TLOG) {
      return Child.of(MixedService.class, source);
    }
    boolean appender = provider == Provider.LOGBACK_WITH_OTEL_APPENDER;
    Path xml =
        Files.writeString(
            folder.resolve("logback.xml"),
            """
     <configuration>
       <appender name="FILE" class="ch.qos.logback.core.FileAppender">
         <file>%s/logback.log</file><append>false</append>
         <encoder><pattern>%%m|%%X{trace_id}|%%X{trace_flags}%%n</pattern></encoder>
       </appender>
       <appender name="OTEL" class="%s"/>
       <root level="INFO"><appender-ref ref="FILE"/><appender-ref ref="OTEL"/></root>
     </configuration>
     """
                .formatted(
                    folder, appender ? OTEL_APPENDER : "ch.qos.logback.core.helpers.NOPAppender"));
    Child program =
        Child.java(
            "-XX:TieredStopAtLevel=1",
            "-Dlogback.configurationFile=" + xml,
            "-cp",
            Jars.path(
                Jars.withLogbackAsProvider(),
                appender ? Jars.copied("opentelemetry-logback-appender-1.0") : folder),
            MixedService.class.getName(),
            source);
    return appender ? program.jvm("-Dotel.appender=" + OTEL_APPENDER) : program;
  }

  private Child service(SetUp setUp, String exporters, String url, Object... fates)
      throws IOException {
    Child service =
        program(setUp.source)
            .arguments(fates)
            .env("OTEL_SERVICE_NAME", "shop")
            .env("OTEL_RESOURCE_ATTRIBUTES", "team=tea")
            .env("OTEL_EXPORTER_OTLP_ENDPOINT", url)
            .env("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf")
            .env("TLOG_HOLD", "shop=debug");
    Stream.of("TRACES", "LOGS", "METRICS")
        .forEach(signal -> service.env("OTEL_" + signal + "_EXPORTER", exporters));
    if (setUp.name().endsWith("YAML")) {
      service.env(
          "OTEL_CONFIG_FILE",
          Files.writeString(folder.resolve("otel.yaml"), MixedService.yaml(exporters, url)));
    }
    if (setUp.source.equals("agent")) {
      service.jvm(AgentService.agent());
    }
    return setUp.name().startsWith("EXTENSION") ? service.jvm(AgentService.extension()) : service;
  }

  @ParameterizedTest
  @EnumSource
  void eachEventArrivesOnceInOneTraceWithOneResource(SetUp setUp) throws Exception {
    String beside = setUp == SetUp.AGENT ? "otlp" : "tlog,otlp";
    List<String> ofStockExporter = run(setUp, beside, false);
    assertThat(run(setUp, beside, true)).isEqualTo(ofStockExporter);
    if (setUp != SetUp.AGENT) {
      assertThat(run(setUp, "tlog", true)).isEqualTo(ofStockExporter);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "LOGBACK, AUTOCONFIGURE, tlog, true",
    "LOGBACK, CODE, 'tlog,otlp', false",
    "LOGBACK_WITH_OTEL_APPENDER, CODE, tlog, true",
    "LOGBACK_WITH_OTEL_APPENDER, AUTOCONFIGURE, 'tlog,otlp', true",
    "LOGBACK, AGENT, otlp, false",
    "LOGBACK, AGENT, otlp, true",
    "LOGBACK, EXTENSION, tlog, true",
    "LOGBACK, EXTENSION, 'tlog,otlp', false"
  })
  void besideLogbackEachEventArrivesOnceThereToo(
      Provider provider, SetUp setUp, String exporters, boolean otlp) throws Exception {
    this.provider = provider;
    run(setUp, exporters, otlp);

    List<String> lines = Files.readAllLines(folder.resolve("logback.log"));
    assertThat(lines)
        .extracting(line -> line.split("\\|", 2)[0])
        .filteredOn(message -> !message.startsWith("otel"))
        .containsExactly(
            "started",
            "slf4j well",
            "tlog well",
            "slf4j error",
            "tlog error",
            "held error",
            "failed");
    assertThat(lines.subList(1, lines.size()))
        .allMatch(
            line ->
                line.matches(
                    ".*\\|\\p{XDigit}{32}\\|" + (setUp.source.equals("agent") ? "0[13]" : "")));
  }

  /** Returns what the SDK recorded, without the ids and times that differ from run to run. */
  private List<String> run(SetUp setUp, String exporters, boolean otlp) throws Exception {
    Path own = Files.createTempDirectory(folder, "run");
    Path file = own.resolve("app.tlog");
    try (RealCollector collector = new RealCollector(own, "")) {
      Child service =
          service(setUp, exporters, collector.url(Protocol.HTTP), "well", "error")
              .env(
                  "TLOG_OUTPUT",
                  (provider == Provider.TLOG ? "" : "logback,") + file + (otlp ? ",otlp" : ""))
              .run();
      collector.stop();
      String which = exporters + (otlp ? " with otlp" : "");
      assertThat(service.err()).as(which).doesNotContain("tlog:");
      assertTraces(which, collector.spans(), collector.logs());
      assertThat(collector.resources())
          .as(which)
          .singleElement()
          .asString()
          .contains("shop", "tea");
      for (Map.Entry<String, Double> counter : Map.of("orders", 4.0, "requests", 2.0).entrySet()) {
        assertThat(totals(collector.resourceMetrics(), counter.getKey()))
            .as(which)
            .containsExactly(counter.getValue());
      }
      if (setUp != SetUp.AGENT) {
        assertFile(which, EventReader.readAll(file));
      }
      return recordedBySdk(collector);
    }
  }

  private static void assertTraces(String which, List<Span> spans, List<LogRecord> logs) {
    assertThat(logs)
        .as(which)
        .extracting(log -> log.getBody().getStringValue())
        .containsExactlyInAnyOrderElementsOf(LOGS);
    assertThat(spans)
        .as(which)
        .hasSize(6)
        .allMatch(span -> span.getEventsCount() == 0 && span.getDroppedEventsCount() == 0);
    for (String fate : List.of("well", "error")) {
      Span request =
          spans.stream()
              .filter(span -> Otlp.toMap(span.getAttributesList()).containsValue("/" + fate))
              .findFirst()
              .orElseThrow();
      Span load = childOf(request, spans);
      assertThat(load.getName()).isEqualTo("load");
      assertThat(childOf(load, spans).getName()).startsWith("SELECT");
      assertThat(logs)
          .filteredOn(log -> log.getBody().getStringValue().endsWith(fate))
          .as(which)
          .allMatch(log -> log.getTraceId().equals(request.getTraceId()));
    }
  }

  private static Span childOf(Span parent, List<Span> spans) {
    List<Span> children =
        spans.stream()
            .filter(
                span ->
                    span.getParentSpanId().equals(parent.getSpanId())
                        && span.getTraceId().equals(parent.getTraceId()))
            .toList();
    assertThat(children).hasSize(1);
    return children.get(0);
  }

  /**
   * Returns the last value of the counter in each scope, so that a second way to the backend shows.
   */
  private static Collection<Double> totals(List<ResourceMetrics> resources, String name) {
    Map<Object, Double> byScope = new HashMap<>();
    resources.stream()
        .flatMap(resource -> resource.getScopeMetricsList().stream())
        .forEach(
            scope ->
                scope.getMetricsList().stream()
                    .filter(metric -> metric.getName().equals(name))
                    .map(metric -> metric.getSum().getDataPoints(0))
                    .forEach(
                        point ->
                            byScope.put(
                                List.of(scope.getScope(), point.getStartTimeUnixNano()),
                                point.getAsDouble() + (double) point.getAsInt())));
    return byScope.values();
  }

  private static void assertFile(String which, List<Event> events) {
    assertThat(events)
        .filteredOn(event -> event.kind() == Event.Kind.LOG)
        .as(which)
        .extracting(Event::message)
        .containsExactlyInAnyOrderElementsOf(LOGS);
    assertThat(events)
        .filteredOn(event -> event.kind() == Event.Kind.SPAN_FINISH)
        .as(which)
        .hasSize(6)
        .noneMatch(event -> event.toString().contains("slf4j"));
    assertThat(events).as(which).allMatch(event -> "tea".equals(event.labels().get("team")));
  }

  private static List<String> recordedBySdk(RealCollector collector) throws IOException {
    return Stream.concat(
            Otlp.flatten(collector.resourceSpans()).stream(),
            Otlp.flatten(collector.resourceLogs()).stream())
        .filter(record -> record.contains("shop.http") || record.contains("jdbc"))
        .map(
            record ->
                record
                    .replaceAll("\\w*(_id|_nano)=\\w+", "")
                    // The protocol has not made these stable, and tlog is documented to leave them
                    // out.
                    .replaceAll("entity_refs=\\[.*?}] ", "")
                    .replaceAll("key=(service.instance.id|process.pid) value=\\{[^}]*}", ""))
        .sorted()
        .toList();
  }

  private static List<String> bodies(Backend backend) {
    return backend.logs().stream().map(log -> log.getBody().getStringValue()).toList();
  }

  @ParameterizedTest
  @CsvSource({
    "AUTOCONFIGURE, tlog",
    "EXTENSION, tlog",
    "EXTENSION, otlp",
    "EXTENSION_WITH_YAML, otlp"
  })
  void spanThatFailsWithNoErrorLogReleasesTheHoldEvenIfNotSampled(SetUp setUp, String exporters)
      throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Child service =
          service(setUp, exporters, backend.url(), "well", "500")
              .env("TLOG_OUTPUT", "otlp")
              .env("OTEL_TRACES_SAMPLER", "always_off");
      Files.writeString(
          folder.resolve("otel.yaml"),
          MixedService.yaml(exporters, backend.url())
              .replace("tracer_provider: {", "tracer_provider: {sampler: {always_off: {}}, "));

      assertThat(service.run().err()).doesNotContain("tlog:");
      assertThat(bodies(backend)).containsOnlyOnce("held 500").doesNotContain("held well");
      assertThat(backend.logs()).allMatch(log -> (log.getFlags() & 1) == 0);
      assertThat(backend.spans()).isEmpty();
    }
  }

  @ParameterizedTest
  @EnumSource
  void skipLeavesOutARequestsSpansAndKeepsItsLogs(SetUp setUp) throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Path file = folder.resolve("app.tlog");
      Child service =
          service(setUp, "otlp", backend.url(), "well", "500")
              .env("TLOG_OUTPUT", file)
              .env("TLOG_SKIP", "url.path=/we*")
              .env("OTEL_TRACES_SAMPLER", "always_on");
      if (setUp == SetUp.AUTOCONFIGURE || setUp == SetUp.YAML) {
        service =
            service(setUp, "tlog,otlp", backend.url(), "well", "500")
                .env("TLOG_OUTPUT", file)
                .env("TLOG_SKIP", "url.path=/we*");
      }
      service.run();
      if (setUp == SetUp.AGENT) {
        assertThat(service.err())
            .containsOnlyOnce("tlog: TLOG_SKIP applies only to tlog's own spans");
        return;
      }
      assertThat(backend.spans()).hasSize(3).noneMatch(span -> span.toString().contains("well"));
      assertThat(bodies(backend)).contains("slf4j well", "tlog well");
      assertThat(EventReader.readAll(file))
          .filteredOn(event -> event.kind() == Event.Kind.SPAN_START)
          .isNotEmpty()
          .noneMatch(event -> event.fields().toString().contains("well"));
    }
  }

  @ParameterizedTest
  @CsvSource({"TLOG_BRIDGE, on", "TLOG_AGENT_OUTPUT, otlp", "OTEL_LOGS_EXPORTER, none"})
  void furtherSettingsBesideTheExtensionChangeNothing(String variable, String value)
      throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      service(SetUp.EXTENSION, "tlog", backend.url(), "well", "error")
          .env("TLOG_OUTPUT", variable.equals("TLOG_AGENT_OUTPUT") ? "stdout" : "otlp")
          .env(variable, value)
          .env("TLOG_OTEL_LOGS", value.equals("none") ? "records" : "auto")
          .run();

      assertThat(bodies(backend))
          .containsExactlyInAnyOrderElementsOf(
              LOGS.stream()
                  .filter(log -> !value.equals("none") || !log.startsWith("otel"))
                  .toList());
      assertThat(backend.spans()).hasSize(6).allMatch(span -> span.getEventsCount() == 0);
      assertThat(
              Otlp.resources(
                  backend.resourceSpans(), backend.resourceLogs(), backend.resourceMetrics()))
          .hasSize(1);
    }
  }

  @Test
  void bothCopiesOfTlogFollowTheAgentsConfigurationFile() throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Path settings =
          Files.writeString(
              folder.resolve("agent.properties"),
              "otel.exporter.otlp.endpoint=%s\notel.exporter.otlp.headers=x-team=tea\notel.exporter.otlp.timeout=20s\notel.traces.exporter=tlog\notel.logs.exporter=none\notel.metrics.exporter=tlog"
                  .formatted(backend.url()));
      Child service =
          Child.of(MixedService.class, "agent", "well")
              .jvm(
                  AgentService.agent(),
                  AgentService.extension(),
                  "-Dotel.javaagent.configuration-file=" + settings)
              .env("TLOG_OUTPUT", "otlp")
              .run();

      assertThat(service.err()).doesNotContain("tlog:");
      assertThat(backend.spans()).hasSize(3);
      assertThat(bodies(backend)).containsExactlyInAnyOrder("started", "slf4j well", "tlog well");
      assertThat(Stream.of("traces", "logs").flatMap(signal -> backend.requests(signal).stream()))
          .allMatch(request -> "tea".equals(request.headers().get("x-team")));
    }
  }

  @Test
  void extensionLeavesTheAgentsBackendToItInAnApplicationWithoutABridge() throws Exception {
    try (Backend backend = new Backend(Protocol.HTTP)) {
      service(SetUp.EXTENSION, "tlog,otlp", backend.url(), "well")
          .env("TLOG_OUTPUT", "discard")
          .env("TLOG_AGENT_OUTPUT", "otlp")
          .env("TLOG_BRIDGE", "off")
          .run();
      assertThat(backend.spans()).hasSize(2);
    }
  }

  @Test
  void extensionGivesJaegerTheLogsOfTheAgentsSpans() throws Exception {
    try (Backend jaeger = new Backend(Protocol.HTTP).tracesOnly()) {
      service(SetUp.EXTENSION, "tlog", jaeger.url(), "error").env("TLOG_OUTPUT", "otlp").run();

      assertThat(
              jaeger.spans().stream()
                  .flatMap(span -> span.getEventsList().stream())
                  .map(Span.Event::getName))
          .containsExactlyInAnyOrder(
              "held error", "slf4j error", "otel error", "tlog error", "failed");
    }
  }

  /** An extension of the service's own, as a team writes one to scrub what it exports. */
  public static final class Scrubber implements AutoConfigurationCustomizerProvider {
    @Override
    public void customize(AutoConfigurationCustomizer sdk) {
      sdk.addLogRecordExporterCustomizer((exporter, config) -> new WithoutSlf4j(exporter));
    }
  }

  record WithoutSlf4j(LogRecordExporter inner) implements LogRecordExporter {
    @Override
    public CompletableResultCode export(Collection<LogRecordData> logs) {
      return inner.export(
          logs.stream()
              .filter(log -> !String.valueOf(log.getBodyValue()).contains("slf4j"))
              .toList());
    }

    @Override
    public CompletableResultCode flush() {
      return inner.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return inner.shutdown();
    }
  }

  @Test
  void customizerInTheAgentAppliesToTheApplicationsOwnLogs() throws Exception {
    // One jar, because the agent gives each extension a class loader of its own.
    Path jar =
        Files.copy(
            Project.path("agent-extension/target/tlog-agent-extension.jar"),
            folder.resolve("both.jar"));
    try (var files = java.nio.file.FileSystems.newFileSystem(jar)) {
      for (Class<?> type : List.of(Scrubber.class, WithoutSlf4j.class)) {
        String name = type.getName().replace('.', '/') + ".class";
        Files.createDirectories(files.getPath(name).getParent());
        Files.copy(Path.of(Programs.classPath(type), name), files.getPath(name));
      }
      Files.writeString(
          files.getPath("META-INF/services/" + AutoConfigurationCustomizerProvider.class.getName()),
          "\n" + Scrubber.class.getName(),
          StandardOpenOption.APPEND);
    }
    Path file = folder.resolve("app.tlog");
    try (Backend backend = new Backend(Protocol.HTTP)) {
      service(SetUp.AGENT, "tlog", backend.url(), "well")
          .jvm("-Dotel.javaagent.extensions=" + jar)
          .env("TLOG_OUTPUT", file + ",otlp")
          .run();

      assertThat(bodies(backend)).containsExactlyInAnyOrder("started", "otel well", "tlog well");
      assertThat(EventReader.readAll(file))
          .filteredOn(event -> event.kind() == Event.Kind.LOG)
          .extracting(Event::message)
          .containsExactlyInAnyOrderElementsOf(bodies(backend));
    }
  }

  @Test
  void exampleWithAllThreeUsesIsOneTraceInJaeger() throws Exception {
    try (Jaeger jaeger = new Jaeger(folder)) {
      String id =
          Child.of(AllThree.class)
              .env("TLOG_OUTPUT", "stderr,otlp")
              .env("OTEL_EXPORTER_OTLP_ENDPOINT", jaeger.url(Protocol.GRPC))
              .run()
              .out()
              .strip();

      Map<String, Jaeger.Found> trace = jaeger.trace(id, 3);
      Jaeger.assertChain(trace, "POST /orders", "checkout", "INSERT orders");
      assertThat(trace.values()).extracting(Jaeger.Found::service).containsOnly("shop");
      assertThat(trace.get("POST /orders").eventsByTime()).containsExactly("order received");
      assertThat(trace.get("checkout").eventsByTime()).containsExactly("order stored");
    }
  }
}
