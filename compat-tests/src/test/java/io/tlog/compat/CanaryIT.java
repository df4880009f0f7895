package io.tlog.compat;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.EventReader;
import io.tlog.Tlog;
import io.tlog.jdk.TlogHandler;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import io.tlog.testing.RealCollector;
import io.tlog.testing.Reply;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

/** No secret that a program plants, and no credential of ours, comes out anywhere. */
class CanaryIT {
  private static final String TOKEN = "t0ken-of-ours-9f2";
  private static final List<String> FILES =
      List.of(
          "a.log",
          "a.json",
          "a.logfmt",
          "a.tlog",
          "a.tlog.ez",
          "ecs.json?format=ecs",
          "logstash.json?format=logstash",
          "gcp.json?format=gcp",
          "gelf.json?format=gelf");

  @TempDir static Path classes;
  @TempDir Path folder;

  private static String jars() throws IOException {
    return Jars.path(
        Jars.CURRENT.of("core", "otel-bridge", "otlp-exporter", "slf4j"),
        Jars.dependencies("(?!prometheus)"),
        Project.path("compat-tests/target/logback/logback-core.jar"),
        Jars.copied(
            "logstash-logback-encoder", "jackson-annotations", "jackson-core", "jackson-databind"));
  }

  /** The module opens nothing, so its records are closed to tlog. */
  @BeforeAll
  static void compile() throws IOException {
    Path descriptor =
        Files.writeString(
            classes.resolve("module-info.java"),
            "module canary { requires io.tlog.otel; requires org.slf4j; requires java.logging; requires logstash.logback.encoder; requires com.fasterxml.jackson.databind; requires ch.qos.logback.core; }");
    assertThat(
            ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                    System.out,
                    System.err,
                    "-proc:none",
                    "-p",
                    jars(),
                    "-d",
                    classes.toString(),
                    descriptor.toString(),
                    Project.path("compat-tests/src/test/resources/canary/Canary.java").toString()))
        .isZero();
  }

  /** Runs the program, and returns all that each place holds. */
  private Map<String, String> run(boolean modular, boolean hiding) throws Exception {
    Map<String, String> found = new TreeMap<>();
    try (RealCollector collector =
            new RealCollector(Files.createDirectory(folder.resolve("collector")), "");
        Backend rejecting =
            new Backend(Protocol.HTTP)
                .answer(request -> request.body().isEmpty() ? Reply.OK : Reply.BAD_REQUEST);
        Backend down = new Backend(Protocol.HTTP).answer(request -> Reply.UNAVAILABLE)) {
      String path = Jars.path(classes, jars());
      Child child =
          (modular
                  ? Child.java("-p", path, "-m", "canary/canary.Canary")
                  : Child.java("-cp", path, "canary.Canary"))
              .in(folder)
              .env(
                  "TLOG_OUTPUT",
                  String.join(
                      ",",
                      "stdout",
                      String.join(",", FILES),
                      "otlp?endpoint=" + collector.url(Protocol.GRPC),
                      rejecting.destination() + "&spool=rejecting",
                      down.destination() + "&spool=down"))
              .env("TLOG_LEVEL", "trace,held=info")
              .env("TLOG_HOLD", "held=debug")
              .env("OTEL_EXPORTER_OTLP_HEADERS", "authorization=Bearer " + TOKEN);
      if (hiding) {
        child.env("TLOG_MASK", "email,card,token,url").env("TLOG_MASK_PATTERN", "SSN-\\d{9}");
      } else {
        child.env("TLOG_SECRET_KEYS", "_none");
      }
      child.run();
      collector.stop();
      found.put("console", child.out());
      found.put("notices", child.err());
    }
    for (String place : List.of("collector", "rejecting", "down", "host.txt")) {
      found.put(place, everythingIn(folder.resolve(place)));
    }
    for (String destination : FILES) {
      Path file = folder.resolve(destination.replaceFirst("\\?.*", ""));
      found.put(
          destination,
          destination.endsWith(".ez") ? EventReader.readAll(file).toString() : everythingIn(file));
    }
    return found;
  }

  private static String everythingIn(Path place) throws IOException {
    StringBuilder all = new StringBuilder();
    try (Stream<Path> files = Files.walk(place)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        all.append(Files.readString(file, ISO_8859_1));
      }
    }
    return all.toString();
  }

  private List<String> plantedIn(String text) throws IOException {
    return Files.readAllLines(folder.resolve("planted.txt")).stream()
        .filter(text::contains)
        .toList();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void noSecretIsFoundAnywhere(boolean modular) throws Exception {
    for (Map.Entry<String, String> place : run(modular, true).entrySet()) {
      assertThat(plantedIn(place.getValue())).as(place.getKey()).isEmpty();
      assertThat(place.getValue().contains("<hidden>"))
          .as("%s has events", place.getKey())
          .isTrue();
      assertThat(place.getValue().contains(TOKEN)).as("%s has our token", place.getKey()).isFalse();
    }
    assertThat(EventReader.readAll(folder.resolve("a.tlog")))
        .anyMatch(event -> event.fields().containsKey("tlog.held"))
        .anyMatch(
            event ->
                event.message().equals("objects")
                    && event.fields().get("session").toString().contains("ann"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void withHidingOffTheSameSearchFindsThem(boolean modular) throws Exception {
    Map<String, String> found = run(modular, false);
    List<String> planted = Files.readAllLines(folder.resolve("planted.txt"));
    assertThat(planted).hasSizeGreaterThan(300).doesNotHaveDuplicates();
    for (String place :
        List.of("a.json", "a.tlog", "a.tlog.ez", "collector", "rejecting", "down")) {
      assertThat(plantedIn(found.get(place))).as(place).containsExactlyElementsOf(planted);
    }
    for (Map.Entry<String, String> place : found.entrySet()) {
      assertThat(plantedIn(place.getValue())).as(place.getKey()).isNotEmpty();
    }
  }

  static final class Exports {
    public static void main(String[] arguments) {
      TlogHandler.install();
      LoggerFactory.getLogger("io.netty.Server").debug("the application's own use of Netty");
      Tlog.start("checkout").finish();
      Tlog.flush();
    }
  }

  private String exportAt(String levels) throws Exception {
    try (RealCollector collector = new RealCollector(folder, "")) {
      Path rotating = Files.writeString(folder.resolve("headers"), "x-team: from-file-" + TOKEN);
      return Child.of(Exports.class)
          .env(
              "TLOG_OUTPUT",
              "stdout,otlp?headersfile=" + rotating + "&endpoint=" + collector.url(Protocol.GRPC))
          .env("TLOG_LEVEL", levels)
          .env(
              "OTEL_EXPORTER_OTLP_HEADERS",
              "authorization=Bearer " + TOKEN + ",x-key-bin=binary-" + TOKEN)
          .run()
          .out();
    }
  }

  @Test
  void transportsDebugLogsDoNotFollowTheRootLevel() throws Exception {
    assertThat(exportAt("trace").lines().filter(line -> line.matches(".*io\\.(netty|grpc).*")))
        .singleElement()
        .asString()
        .contains("own use of Netty");
  }

  @Test
  void whenTheyAreNamedTheyHaveNoCredential() throws Exception {
    assertThat(exportAt("info,io.grpc=trace,io.netty=trace"))
        .contains(
            "OUTBOUND HEADERS",
            "authorization: <hidden>",
            "x-team: <hidden>",
            "x-key-bin: <hidden>")
        .doesNotContain(TOKEN);
  }

  @Test
  void credentialOnTheCommandLineIsNotInTheAgentsResource() throws Exception {
    Path file = folder.resolve("app.json");
    AgentService.underAgent()
        .jvm(AgentService.extension(), "-Dotel.exporter.otlp.headers=x-team=" + TOKEN)
        .env("OTEL_TRACES_EXPORTER", "tlog")
        .env("TLOG_OUTPUT", file)
        .run();
    assertThat(file)
        .content()
        .contains("-Dotel.exporter.otlp.headers=<hidden>")
        .doesNotContain(TOKEN);
  }
}
