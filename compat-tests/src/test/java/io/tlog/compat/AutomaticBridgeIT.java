package io.tlog.compat;

import static io.tlog.compat.Jars.CURRENT;
import static io.tlog.compat.Jars.path;
import static io.tlog.compat.Slf4jService.REQUESTS;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Scope;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Tlog;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.internal.automatic.AutomaticBridge;
import io.tlog.otlp.OtlpSink;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Otlp;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** TLOG_BRIDGE under the real Java agent, with Logback under the same agent as the oracle. */
class AutomaticBridgeIT {
  private static final String SERVICE = Programs.classPath(Slf4jService.class);
  private static final String SLF4J = Programs.classPath(org.slf4j.Logger.class);
  private static final String TWICE = "would be sent twice";

  private static List<String> exportedWithLogback;
  private static List<String> printedByLogback;

  private final Backend agents = new Backend(Protocol.HTTP);
  private final Backend ours = new Backend(Protocol.HTTP);

  @TempDir Path folder;

  AutomaticBridgeIT() throws IOException {}

  @BeforeAll
  static void runWithLogback(@TempDir Path folder) throws Exception {
    Path settings =
        Files.writeString(
            folder.resolve("logback.xml"),
            """
            <configuration>
              <appender name="out" class="ch.qos.logback.core.ConsoleAppender">
                <encoder><pattern>%msg|%X{trace_id}|%X{span_id}%n%nopex</pattern></encoder>
              </appender>
              <root level="debug"><appender-ref ref="out"/></root>
            </configuration>""");
    try (Backend backend = new Backend(Protocol.HTTP)) {
      Child service =
          underAgent(
                  service(
                      "-cp",
                      path(SERVICE, SLF4J, Project.path("compat-tests/target/logback") + "/*")),
                  backend)
              .jvm("-Dlogback.configurationFile=" + settings)
              .run();
      exportedWithLogback = exported(backend);
      printedByLogback =
          service
              .out()
              .lines()
              .map(line -> line.split("\\|", -1))
              .map(parts -> parts[0] + " in " + spanOf(backend, parts[1], parts[2]))
              .toList();
    }
    assertThat(exportedWithLogback).hasSize(5 * REQUESTS + 1);
    assertThat(String.join("\n", exportedWithLogback))
        .contains("GET /order", "exception.stacktrace", "Caused by");
  }

  @AfterEach
  void closeBackends() {
    agents.close();
    ours.close();
  }

  @Test
  void swappingLogbackForTlogKeepsTheExportAndTheTraceIds() throws Exception {
    assertAsWithLogback(service("-cp", path(SERVICE, bridged())));
  }

  @Test
  void soItDoesInAFatJar() throws Exception {
    assertAsWithLogback(service("-cp", path(SERVICE, merge(bridged()))));
  }

  @Test
  void soItDoesOnTheModulePath() throws Exception {
    assertAsWithLogback(
        service("-p", bridged(), "--add-modules", "org.slf4j,jdk.httpserver", "-cp", SERVICE));
  }

  @Test
  void soItDoesWithOnlyCoreOnTheModulePath() throws Exception {
    assertAsWithLogback(
        service(
            "-p", CURRENT.of("core"), "--add-modules", "io.tlog", "-cp", path(SERVICE, bridged())));
  }

  @Test
  void theAgentMayLogThroughSlf4jWhileTheBridgeLoads() throws Exception {
    Child service =
        underAgent(service("-cp", path(SERVICE, bridged())), agents)
            .jvm("-Dotel.javaagent.logging=application")
            .env("TLOG_LEVEL", "debug")
            .env("TLOG_OUTPUT", "discard")
            .run();

    assertThat(notices(service)).isEmpty();
    assertThat(exported(agents))
        .filteredOn(log -> log.startsWith("shop."))
        .containsExactlyInAnyOrderElementsOf(exportedWithLogback);
  }

  @Test
  void aMissingBridgeIsNamedOnceUnlessTheSettingIsOff() throws Exception {
    String classPath = path(SERVICE, SLF4J, CURRENT.of("core", "slf4j"));

    assertThat(notices(underAgent(service("-cp", classPath), agents).run()))
        .singleElement()
        .asString()
        .contains("io.tlog:tlog-otel-bridge", "TLOG_BRIDGE=off");
    assertThat(
            notices(underAgent(service("-cp", classPath), agents).env("TLOG_BRIDGE", "off").run()))
        .isEmpty();
  }

  @Test
  void theExtensionsCopyInstallsNothingAndEachLogIsWrittenOnce() throws Exception {
    Path file = folder.resolve("app.tlog");
    Child program =
        steps("log:one", "span")
            .jvm(AgentService.extension())
            .env("OTEL_TRACES_EXPORTER", "tlog")
            .env("OTEL_LOGS_EXPORTER", "tlog,otlp")
            .env("TLOG_OUTPUT", file)
            .run();

    assertThat(notices(program)).isEmpty();
    assertThat(bodies(agents)).containsExactly("one");
    assertThat(EventReader.readAll(file))
        .filteredOn(event -> event.kind() != Event.Kind.SPAN_FINISH)
        .extracting(Event::message)
        .containsExactly("one", "request");
  }

  @Test
  void theCurrentSpanIsTheAgentsBeforeAnyEvent() throws Exception {
    assertThat(steps("span").run().out()).isEqualTo("same span");
  }

  @Test
  void theBridgeStepsBackWhileThereIsAnOtlpDestination() throws Exception {
    Child program =
        steps(
                "log:from the variable",
                "configure:discard",
                "log:bridged",
                "configure:" + ours.destination(),
                "log:configured",
                "configure:discard",
                "log:bridged again",
                "sink:" + ours.url(),
                "log:to a sink")
            .env("TLOG_OUTPUT", ours.destination())
            .run();

    assertThat(bodies(ours)).containsExactly("from the variable", "configured", "to a sink");
    assertThat(bodies(agents)).containsExactly("bridged", "bridged again");
    assertThat(notices(program)).singleElement().asString().contains(TWICE);
  }

  @Test
  void onInstallsInSpiteOfOtlp() throws Exception {
    Child program =
        steps("log:one").env("TLOG_BRIDGE", "on").env("TLOG_OUTPUT", ours.destination()).run();

    assertThat(bodies(ours)).containsExactly("one");
    assertThat(bodies(agents)).containsExactly("one");
    assertThat(notices(program)).isEmpty();
  }

  @Test
  void offInstallsNothingAndSaysNothing() throws Exception {
    Child program =
        steps("log:one", "configure:" + ours.destination(), "log:two")
            .env("TLOG_BRIDGE", "off")
            .run();

    assertThat(bodies(agents)).isEmpty();
    assertThat(notices(program)).isEmpty();
  }

  @Test
  void codeWinsWithNoDuplicateAndNoNotice() throws Exception {
    Child program =
        steps(
                "log:automatic",
                "configure:" + ours.destination(),
                "install",
                "log:by code",
                "close",
                "log:closed",
                "configure:discard",
                "log:still closed")
            .run();

    assertThat(bodies(agents)).containsExactly("automatic", "by code");
    assertThat(bodies(ours)).containsExactly("by code", "closed");
    assertThat(notices(program)).isEmpty();
  }

  @Test
  void theAgentsOfferOutlastsALaterOneButNotAShutdown() throws Exception {
    steps("offer", "log:elsewhere", "close", "log:back", "shutdown", "log:after").run();

    assertThat(bodies(agents)).containsExactly("back");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-Dotel.javaagent.enabled=false", "no agent"})
  void withoutARunningAgentTheGlobalIsLeftUnset(String how) throws Exception {
    Child program = Child.of(Steps.class, "log:one", "set").env("TLOG_BRIDGE", "on");
    if (how.startsWith("-D")) {
      underAgent(program, agents).jvm(how);
    }

    assertThat(program.run().out()).isEqualTo("set");
    assertThat(notices(program)).isEmpty();
  }

  @Test
  void anAgentThatLeavesTheApiAloneIsReportedAndTheGlobalIsLeftUnset() throws Exception {
    Child program =
        steps("log:one", "set").jvm("-Dotel.instrumentation.opentelemetry-api.enabled=false").run();

    assertThat(program.out()).isEqualTo("set");
    assertThat(notices(program)).singleElement().asString().contains("opentelemetry-api.enabled");
  }

  /** Does what its arguments say, in order. */
  static final class Steps {
    public static void main(String[] steps) throws Exception {
      AutoCloseable last = () -> {};
      for (String step : steps) {
        String[] parts = step.split(":", 2);
        switch (parts[0]) {
          case "log" -> Tlog.info(parts[1]);
          case "configure" -> Tlog.configure(parts[1]);
          case "sink" ->
              Tlog.configure(
                  "", OtlpSink.builder().protocol("http/protobuf").endpoint(parts[1]).build());
          case "install" -> last = OtelBridge.install(GlobalOpenTelemetry.get());
          case "offer" -> last = AutomaticBridge.offer(OpenTelemetry.noop());
          case "close" -> last.close();
          case "shutdown" -> Tlog.shutdown();
          case "span" -> compareCurrentSpans();
          case "set" -> {
            GlobalOpenTelemetry.set(OpenTelemetry.noop()); // It throws after any get().
            System.out.print("set");
          }
          default -> throw new IllegalArgumentException(step);
        }
      }
    }

    private static void compareCurrentSpans() {
      Span span = GlobalOpenTelemetry.getTracer("host").spanBuilder("request").startSpan();
      try (Scope scope = span.makeCurrent()) {
        boolean same = Tlog.currentSpan().traceId().equals(span.getSpanContext().getTraceId());
        System.out.print(same ? "same span" : "another span");
      }
      span.end();
    }
  }

  private void assertAsWithLogback(Child service) throws Exception {
    underAgent(service, agents)
        .env("TLOG_LEVEL", "debug")
        .env("TLOG_OUTPUT", "stdout?format=logstash")
        .run();
    List<String> printed = new ArrayList<>();
    for (String line : service.out().lines().toList()) {
      JsonNode log = new ObjectMapper().readTree(line);
      printed.add(
          log.path("message").asText()
              + " in "
              + spanOf(agents, log.path("trace_id").asText(), log.path("span_id").asText()));
    }

    assertThat(notices(service)).isEmpty();
    assertThat(exported(agents)).containsExactlyInAnyOrderElementsOf(exportedWithLogback);
    assertThat(printed).containsExactlyInAnyOrderElementsOf(printedByLogback);
    assertThat(agents.spans()).isNotEmpty().allMatch(span -> span.getEventsCount() == 0);
  }

  /** Each exported log as text, with its span's name in the place of ids that differ by run. */
  private static List<String> exported(Backend backend) {
    List<String> logs = new ArrayList<>();
    for (ResourceLogs resource : backend.resourceLogs()) {
      for (ScopeLogs scope : resource.getScopeLogsList()) {
        for (LogRecord log : scope.getLogRecordsList()) {
          Map<String, Object> attributes = new TreeMap<>(Otlp.toMap(log.getAttributesList()));
          attributes.remove("thread.name"); // tlog adds it when a destination prints the thread.
          logs.add(
              String.join(
                  " | ",
                  scope.getScope().getName(),
                  log.getSeverityNumber().name(),
                  log.getSeverityText(),
                  log.getBody().getStringValue(),
                  spanOf(backend, Otlp.hex(log.getTraceId()), Otlp.hex(log.getSpanId())),
                  "flags " + log.getFlags(),
                  attributes.toString()));
        }
      }
    }
    return logs;
  }

  private static String spanOf(Backend backend, String traceId, String spanId) {
    return backend.spans().stream()
        .filter(span -> Otlp.hex(span.getTraceId()).equals(traceId))
        .filter(span -> Otlp.hex(span.getSpanId()).equals(spanId))
        .map(span -> span.getName())
        .findAny()
        .orElse("no span" + traceId + spanId);
  }

  private static List<String> bodies(Backend backend) {
    return backend.logs().stream().map(log -> log.getBody().getStringValue()).toList();
  }

  private static List<String> notices(Child child) {
    return child.err().lines().filter(line -> line.startsWith("tlog:")).toList();
  }

  private Child steps(Object... steps) {
    return underAgent(Child.of(Steps.class, steps), agents);
  }

  private static Child service(Object... options) {
    return Child.java("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC")
        .arguments(options)
        .arguments(Slf4jService.class.getName());
  }

  private static Child underAgent(Child child, Backend backend) {
    return child
        .jvm(AgentService.agent())
        .env("OTEL_EXPORTER_OTLP_ENDPOINT", backend.url())
        .env("OTEL_METRICS_EXPORTER", "none");
  }

  /** What Maven gives an application that depends on tlog-slf4j and tlog-otel-bridge. */
  private static String bridged() throws IOException {
    return path(
        SLF4J,
        CURRENT.of("core", "slf4j", "otel-bridge"),
        Jars.dependencies("opentelemetry-(api|context|common|sdk-extension-autoconfigure-spi)-1"));
  }

  /** Makes one jar of many in the plainest way: of two files with one name, the first stays. */
  private Path merge(String jars) throws IOException {
    Path fat = folder.resolve("fat.jar");
    Set<String> names = new HashSet<>();
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(fat))) {
      for (String jar : jars.split(File.pathSeparator, -1)) {
        try (ZipFile in = new ZipFile(jar)) {
          for (ZipEntry entry : Collections.list(in.entries())) {
            if (names.add(entry.getName())) {
              out.putNextEntry(new ZipEntry(entry.getName()));
              in.getInputStream(entry).transferTo(out);
            }
          }
        }
      }
    }
    return fat;
  }
}
