package io.tlog.compat;

import static io.tlog.compat.BootApplications.get;
import static io.tlog.compat.BootApplications.jar;
import static io.tlog.compat.BootApplications.notices;
import static io.tlog.compat.BootApplications.urlOf;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Id;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Fat jars on the oldest and the newest Spring Boot, with only their dependencies changed. */
class SpringBootIT {

  private static final String CONTROLLER = "io.tlog.examples.spring.ShopController";

  private static final String HOLD = "--tlog.hold=io.tlog.spring.relay=debug";

  @TempDir static Path folder;
  private static Jaeger jaeger;

  @BeforeAll
  static void startJaeger() throws Exception {
    jaeger = new Jaeger(folder);
  }

  @AfterAll
  static void stopJaeger() {
    jaeger.close();
  }

  private static Child application(String name, Object... arguments) {
    return BootApplications.in(folder, name, arguments);
  }

  private static String relaysTraceId(Path file) throws IOException {
    return EventReader.readAll(file).stream()
        .filter(event -> event.message().equals("3 in stock"))
        .map(Event::traceId)
        .findAny()
        .orElseThrow();
  }

  private static void assertHoldsDebugLogs(Child relay) throws Exception {
    Programs.get(urlOf(relay) + "/broken");
    relay.awaitOutput("about to break .*tlog.held=true");
    assertThat(relay.out()).doesNotContain("counting");
  }

  /**
   * Runs the shop through a purchase, a failure and two changes of a level, and returns its log.
   */
  private static List<String> shopsLog(String name, String traceId, Object... arguments)
      throws Exception {
    Path file = folder.resolve(name + ".json");
    try (Child shop =
        application(
                name, "--logging.file.name=" + file, "--logging.structured.format.file=logstash")
            .arguments(arguments)
            .start()) {
      String url = urlOf(shop);
      String level = url + "/actuator/loggers/" + CONTROLLER;
      assertThat(Programs.getJson(level).get("effectiveLevel").asText()).isEqualTo("INFO");
      Programs.post(url + "/purchases/cups", "");
      Programs.post(url + "/actuator/loggers/io.tlog.examples", "{\"configuredLevel\":\"DEBUG\"}");
      assertThat(
              Programs.getJson(url + "/actuator/loggers")
                  .at("/loggers/" + CONTROLLER + "/effectiveLevel")
                  .asText())
          .isEqualTo("DEBUG");
      Programs.post(
          url + "/purchases/tea", "", "traceparent", "00-" + traceId + "-00f067aa0ba902b7-01");
      Programs.post(url + "/actuator/loggers/io.tlog.examples", "{}");
      Programs.get(url + "/purchases/99");
      assertThat(Programs.get(url + "/actuator/logfile")).contains("bought tea");
      shop.terminate();
      // Jaeger takes no logs outside spans, and the exporter says so.
      assertThat(notices(shop)).allMatch(notice -> notice.contains("does not accept"));
    }
    return new ObjectMapper()
        .readerFor(JsonNode.class).<JsonNode>readValues(file.toFile()).readAll().stream()
            .map(
                line ->
                    Stream.of("level", "logger_name", "thread_name", "message", "stack_trace")
                        .map(
                            key ->
                                key.equals("stack_trace")
                                    ? line.path(key).asText().lines().findFirst().orElse("")
                                    : line.path(key).asText())
                        .collect(joining(" | "))
                        // Paths, ids, ports, addresses of objects and times differ from run to run.
                        .replaceAll(
                            "\\(/.*\\.jar started by|\\p{XDigit}{8}(-\\p{XDigit}+){4}|@\\p{XDigit}+|\\d+|Application v\\S+|Application(?= using)",
                            "#"))
            .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void logsWhatLogbackDoesAndItsTraceIsInJaeger(String name) throws Exception {
    String traceId = Id.random().toString();
    List<String> logback = shopsLog(name + "-logback", traceId);
    List<String> tlog =
        shopsLog(
            name,
            traceId,
            "--spring.profiles.active=jaeger",
            "--otel.exporter.otlp.endpoint=" + jaeger.url(Protocol.GRPC));

    assertThat(logback)
        .hasSizeGreaterThan(30)
        .anyMatch(line -> line.contains("buying tea"))
        .noneMatch(line -> line.contains("buying cups") || line.contains("looking for"));
    // At the exit the JDK removes Logback's handler for java.util.logging, so tlog has more there.
    Predicate<String> alike = line -> !line.contains("profile") && !line.contains("ShutdownHook");
    assertThat(tlog).filteredOn(alike).isEqualTo(logback.stream().filter(alike).toList());
    assertThat(tlog)
        .containsSubsequence(
            logback.stream().filter(line -> line.contains("ShutdownHook")).toList());
    // The other two spans fetch an id and insert the purchase.
    Jaeger.Found request = jaeger.trace(traceId, 3).get("POST /purchases/{item}");
    assertThat(request.service()).isEqualTo("shop");
    assertThat(request.events())
        .contains("buying tea", "bought tea as purchase 2")
        .anyMatch(event -> event.startsWith("insert into purchase"));
  }

  /** Returns the console's lines and the file's, without what differs from run to run. */
  private static List<String> shopsLines(String name, Object... arguments) throws Exception {
    Path file = Files.createTempFile(folder, name, ".log");
    try (Child shop =
        application(
                name,
                "--logging.file.name=" + file,
                "--spring.output.ansi.enabled=always",
                "--spring.main.banner-mode=off",
                "--server.tomcat.threads.min-spare=1",
                "--server.tomcat.threads.max=1")
            .arguments(arguments)
            .start()) {
      String url = urlOf(shop);
      Programs.post(url + "/purchases/cups", "");
      Programs.get(url + "/purchases/99");
      // With one thread, the next answer shows that the failure has been logged.
      Programs.get(url + "/actuator/health");
      assertThat(notices(shop)).isEmpty();
      return (shop.out() + Files.readString(file))
          .lines()
          // A message's further lines stand behind a bar here.
          .map(line -> line.replaceFirst("^ {4}\\| ", "").replace("\t", "    "))
          // The tracing API that the database's spans bring has Boot keep a place for ids, which
          // only tlog fills.
          .map(
              line ->
                  line.replaceAll(
                      "\\[\\p{XDigit}{32}-\\p{XDigit}{16}]", "[" + " ".repeat(49) + "]"))
          .map(
              line ->
                  line.replaceAll(
                      "\\(/.*\\.jar started by|\\p{XDigit}{8}(-\\p{XDigit}+){4}|@\\p{XDigit}+|(?<=port |in |for |PID )[\\d.]+|Application v\\S+|Application(?= using)|(?<=~\\[!/:)[^]]*",
                      "#"))
          .map(
              line ->
                  line.replace(Long.toString(shop.process().pid()), "PID")
                      .replaceAll("\\d\\d:\\d\\d:\\d\\d\\.\\d{3}", "TIME")
                      .replaceAll("\\d{4}-\\d\\d-\\d\\d", "DATE"))
          .toList();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void consoleAndFileHaveBootsOwnLines(String name) throws Exception {
    List<String> logback = shopsLines(name + "-logback");

    assertThat(logback)
        .anyMatch(line -> line.contains("\033[32m INFO"))
        .anyMatch(line -> line.contains("~[spring-web"));
    assertThat(shopsLines(name)).containsExactlyElementsOf(logback);
  }

  @Test
  void bootsPropertiesChangeTheLinesAsOnLogback() throws Exception {
    Object[] properties = {
      "--logging.pattern.console=%clr(%-5p){} ${LOG_DATEFORMAT_PATTERN} %c{20} ${spring.application.name} %m %n%wex{2}",
      "--logging.pattern.dateformat=HH:mm:ss.SSS",
      "--logging.pattern.level=%.-1p",
      "--logging.pattern.correlation=<%X{none:-}> ",
      "--logging.exception-conversion-word=%rEx{3}",
      "--spring.application.group=tea (100%)"
    };

    assertThat(shopsLines("shop-4", properties))
        .containsExactlyElementsOf(shopsLines("shop-4-logback", properties));
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3-beside", "shop-4-beside"})
  void besideLogbackAFailedRequestsDebugLogsAreInItsFileAndInJaeger(String name) throws Exception {
    String traceId = Id.random().toString();
    Path file = folder.resolve(name + ".log");
    try (Child shop =
        application(
                name,
                "--logging.file.name=" + file,
                "--logging.pattern.file=%p %X{traceId} %m%n%nopex",
                "--tlog.hold=io.tlog.examples=debug",
                "--tlog.level=org.hibernate.SQL=warn",
                "--tlog.output=logback,otlp",
                "--otel.exporter.otlp.endpoint=" + jaeger.url(Protocol.GRPC),
                "--management.endpoints.web.exposure.include=metrics,loggers")
            .start()) {
      String url = urlOf(shop);
      Map<String, Long> before = logCounts(url);
      Programs.post(url + "/purchases/cups", "");
      HttpClient.newHttpClient()
          .send(
              HttpRequest.newBuilder(URI.create(url + "/purchases/99"))
                  .header("traceparent", "00-" + traceId + "-00f067aa0ba902b7-01")
                  .build(),
              HttpResponse.BodyHandlers.discarding());

      Jaeger.Found request = jaeger.trace(traceId, 1).get("GET /purchases/{id}");
      assertThat(request.service()).isEqualTo("shop");
      assertThat(request.events()).containsOnlyOnce("looking for purchase 99");
      assertThat(file)
          .content()
          .containsOnlyOnce("DEBUG " + traceId + " looking for purchase 99")
          .containsOnlyOnce("bought cups")
          .doesNotContain("buying cups", "insert into");
      assertThat(logCounts(url).get("info")).isEqualTo(before.get("info") + 1);

      Programs.post(url + "/actuator/loggers/org.hibernate.SQL", "{\"configuredLevel\":\"DEBUG\"}");
      Programs.post(url + "/purchases/tea", "");
      assertThat(file).content().as("the actuator wins over tlog.level").contains("insert into");
      shop.terminate();
      assertThat(notices(shop)).allMatch(notice -> notice.contains("does not accept"));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"shop-3", "shop-4"})
  void countsLogsByLevelAsMicrometerDoesForLogback(String name) throws Exception {
    Map<String, Long> logback = logsCountedInPurchases(name + "-logback");

    assertThat(logback).containsEntry("info", 2L).containsEntry("error", 1L);
    assertThat(logback.get("debug")).isPositive();
    assertThat(logsCountedInPurchases(name, "--tlog.hold=io.tlog.examples=debug"))
        .isEqualTo(logback);
  }

  private static Map<String, Long> logsCountedInPurchases(String name, Object... arguments)
      throws Exception {
    try (Child shop =
        application(name, "--management.endpoints.web.exposure.include=metrics")
            .arguments(arguments)
            .start()) {
      String url = urlOf(shop);
      Map<String, Long> before = logCounts(url);
      Programs.post(url + "/purchases/cups", "");
      Programs.post(url + "/purchases/tea", "");
      Programs.get(url + "/purchases/99");
      Map<String, Long> after = logCounts(url);
      after.replaceAll((level, count) -> count - before.get(level));
      return after;
    }
  }

  private static Map<String, Long> logCounts(String url) throws Exception {
    String metric = url + "/actuator/metrics/logback.events";
    Map<String, Long> counts = new TreeMap<>();
    for (JsonNode level : Programs.getJson(metric).at("/availableTags/0/values")) {
      JsonNode series = Programs.getJson(metric + "?tag=level:" + level.asText());
      assertThat(series.get("baseUnit").asText()).isEqualTo("events");
      counts.put(level.asText(), series.at("/measurements/0/value").asLong());
    }
    return counts;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "relay-4",
        "relay-4-otel-starter",
        "relay-4-otel-starter-beside",
        "relay-4-boot-otel",
        "relay-3-boot-otel"
      })
  void joinsWhicheverTracerThereIs(String name) throws Exception {
    String http = jaeger.url(Protocol.HTTP);
    Path file = folder.resolve(name + ".tlog");
    try (Backend logs = new Backend(Protocol.HTTP);
        Child relay =
            application(
                    name,
                    "--spring.application.name=relay",
                    HOLD,
                    "--logging.pattern.console=%m %kvp{NONE}%n",
                    "--tlog.output="
                        + (name.endsWith("beside") ? "logback," : "stdout,")
                        + file
                        + (name.equals("relay-4") ? ",otlp?only=spans;logs" : ""),
                    "--otel.exporter.otlp.endpoint=" + http,
                    "--otel.exporter.otlp.protocol=http/protobuf",
                    "--otel.bsp.schedule.delay=100",
                    "--otel.metrics.exporter=none",
                    "--management.tracing.sampling.probability=1",
                    "--management.otlp.metrics.export.enabled=false",
                    name.contains("3")
                        ? "--management.otlp.tracing.endpoint=" + http + "/v1/traces"
                        : "--management.opentelemetry.tracing.export.otlp.endpoint="
                            + http
                            + "/v1/traces",
                    name.contains("3")
                        ? "--management.otlp.logging.endpoint=" + logs.url() + "/v1/logs"
                        : "--management.opentelemetry.logging.export.otlp.endpoint="
                            + logs.url()
                            + "/v1/logs",
                    "--otel.exporter.otlp.logs.endpoint=" + logs.url() + "/v1/logs")
                .start()) {
      Programs.get(urlOf(relay) + "/orders/7");
      String traceId = relaysTraceId(file);
      Map<String, Jaeger.Found> trace = jaeger.trace(traceId, 4);
      assertHoldsDebugLogs(relay);
      relay.terminate();

      String get = name.contains("boot-otel") ? "http get" : "GET";
      Jaeger.assertChain(trace, get + " /orders/{id}", "load_order");
      // Micrometer Tracing looks for a parent only among its own spans.
      Jaeger.assertChain(
          trace,
          name.contains("boot-otel") ? get + " /orders/{id}" : "load_order",
          get,
          get + " /stock");
      assertThat(trace.values()).extracting(Jaeger.Found::service).containsOnly("relay");
      assertThat(logs.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsOnlyOnce("asking the stock", "3 in stock")
          .filteredOn(body -> body.startsWith("Starting RelayApplication"))
          .hasSize(1);
      // With no SDK, nothing reads the settings that are meant for one.
      assertThat(notices(relay))
          .hasSize(name.equals("relay-4") ? 1 : 0)
          .allMatch(notice -> notice.contains("OTEL_BSP_SCHEDULE_DELAY"));
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void saysWhatToExcludeWhenLogbackIsLeftIn(boolean logbackFirst, @TempDir Path unpacked)
      throws Exception {
    Child.java(
            "-Djarmode=tools",
            "-jar",
            jar("relay-4"),
            "extract",
            "--force",
            "--destination",
            unpacked)
        .run();
    String logback = Project.path("compat-tests/target/logback") + "/*";
    Path own = unpacked.resolve("app.jar");
    try (Child relay =
        Child.java(
                "-XX:TieredStopAtLevel=1",
                "-cp",
                logbackFirst ? Jars.path(logback, own) : Jars.path(own, logback),
                "io.tlog.spring.relay.RelayApplication",
                "--server.address=127.0.0.1",
                "--server.port=0")
            .start()) {
      Programs.get(urlOf(relay) + "/stock");
      assertThat(relay.out()).containsPattern("INFO .*3 in stock");
      assertThat(notices(relay))
          .singleElement()
          .asString()
          .contains("exclude org.springframework.boot:spring-boot-starter-logging");
    }
  }

  @Test
  void underTheAgentTheAgentTraces() throws Exception {
    Path file = folder.resolve("agent.tlog");
    try (Child relay =
        application("relay-4", HOLD, "--tlog.output=stdout," + file)
            .jvm(
                "-javaagent:"
                    + Project.path("compat-tests/target/dependency/opentelemetry-javaagent.jar"))
            .env("OTEL_EXPORTER_OTLP_ENDPOINT", jaeger.url(Protocol.HTTP))
            .env("OTEL_LOGS_EXPORTER", "none")
            .env("OTEL_METRICS_EXPORTER", "none")
            .env("OTEL_BSP_SCHEDULE_DELAY", 100)
            .start()) {
      Programs.get(urlOf(relay) + "/orders/7");
      String traceId = relaysTraceId(file);
      Jaeger.assertChain(
          jaeger.trace(traceId, 4), "GET /orders/{id}", "load_order", "GET", "GET /stock");
      assertHoldsDebugLogs(relay);
      assertThat(notices(relay)).isEmpty();
    }
  }
}
