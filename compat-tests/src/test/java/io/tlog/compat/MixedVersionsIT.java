package io.tlog.compat;

import static io.tlog.compat.Jars.CURRENT;
import static io.tlog.compat.Jars.dependencies;
import static io.tlog.compat.Jars.path;
import static org.assertj.core.api.Assertions.assertThat;

import io.opentelemetry.api.OpenTelemetry;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Tlog;
import io.tlog.junit.TlogExtension;
import io.tlog.otel.OtelBridge;
import io.tlog.otel.SdkExporterSink;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogMetricExporter;
import io.tlog.otel.TlogSpanProcessor;
import io.tlog.otlp.OtlpSink;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.platform.commons.support.AnnotationSupport;
import org.slf4j.LoggerFactory;

/** This build's jars beside the real jars of release 0.1.0. */
class MixedVersionsIT {
  private static final String RELEASE_COMMIT = "dd561b0533440fa9fac8edca461dc99c03c42933";
  private static final String MIXED = "tlog's jars have different versions: ";
  private static final String FIX = ". Import io.tlog:tlog-bom to give them all one version";

  @TempDir static Path folder;
  private static Jars old;

  /** Enters tlog in the way that its argument names. */
  static final class Enters {
    public static void main(String[] arguments) {
      Object entered =
          switch (arguments[0]) {
            case "bridge" -> OtelBridge.install(OpenTelemetry.noop());
            case "spans" -> TlogSpanProcessor.create();
            case "logs" -> TlogLogRecordProcessor.create();
            case "metrics" -> TlogMetricExporter.create();
            case "sink" -> SdkExporterSink.forSpans(SpanExporter.composite());
            case "builder" -> OtlpSink.builder();
            case "slf4j" -> LoggerFactory.getLogger("shop");
            case "junit" -> new TlogExtension();
            default -> Tlog.logger();
          };
      Tlog.info("running", "entered", entered.getClass().getSimpleName());
    }
  }

  @BeforeAll
  static void buildTheRelease() throws Exception {
    old = new Jars(folder.resolve("release"), "0.1.0");
    Child.command("git", "clone", "-q", "--no-checkout", Project.path(".").toUri(), old.checkout())
        .run();
    Child.command("git", "checkout", "-q", RELEASE_COMMIT).in(old.checkout()).run();
    Child.command(
            "mvn",
            "-B",
            "-q",
            "-Dquick",
            "-Dmaven.test.skip",
            "-am",
            "-pl",
            String.join(",", Jars.LIBRARIES),
            "package")
        .in(old.checkout())
        .within(Duration.ofMinutes(15))
        .run();
  }

  private static Child program(String entry, String... jars) throws IOException {
    String others =
        path(dependencies(), Programs.classPath(Enters.class, Test.class, AnnotationSupport.class));
    return Child.java(
        "-cp", path(String.join(File.pathSeparator, jars), others), Enters.class.getName(), entry);
  }

  private static String allButCore(Jars jars) {
    return jars.of("otel-bridge", "otlp-exporter", "prometheus", "slf4j", "junit");
  }

  @Test
  void oneVersionGetsNoMessage() throws Exception {
    assertThat(program("bridge", CURRENT.of("core"), allButCore(CURRENT)).run().err())
        .hasLineCount(1)
        .contains("running");
  }

  @Test
  void coreNamesEveryOlderJarInOneLineAndGoesOn() throws Exception {
    assertThat(program("core", CURRENT.of("core"), allButCore(old)).run().err().lines())
        .satisfiesExactly(
            line ->
                assertThat(line)
                    .isEqualTo(
                        "tlog: "
                            + MIXED
                            + "tlog-core 0.3.0, tlog-otel-bridge 0.1.0, tlog-otlp-exporter 0.1.0,"
                            + " tlog-prometheus 0.1.0, tlog-slf4j 0.1.0, tlog-junit 0.1.0"
                            + FIX),
            line -> assertThat(line).contains("running"));
  }

  @Test
  void coreNamesAnOlderJarOnTheModulePath() throws Exception {
    Child child =
        program("core", CURRENT.of("junit"))
            .jvm(
                "-p",
                path(
                    CURRENT.of("core"),
                    old.of("otel-bridge"),
                    dependencies("opentelemetry-(api|context|common|sdk)")),
                "--add-modules",
                "ALL-MODULE-PATH");
    assertThat(child.run().err())
        .containsOnlyOnce(MIXED + "tlog-core 0.3.0, tlog-otel-bridge 0.1.0" + FIX);
  }

  @Test
  void olderDestinationIsExplainedAndTheConsoleTakesItsPlace() throws Exception {
    try (Backend backend = new Backend(Protocol.GRPC)) {
      assertThat(
              program("core", CURRENT.of("core"), old.of("otel-bridge", "otlp-exporter"))
                  .env("TLOG_OUTPUT", backend.destination())
                  .run()
                  .err())
          .containsOnlyOnce(
              MIXED + "tlog-core 0.3.0, tlog-otel-bridge 0.1.0, tlog-otlp-exporter 0.1.0" + FIX)
          .contains("it cannot be loaded until tlog's jars have one version", "running")
          .doesNotContain("Error");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "bridge, otel-bridge",
    "spans, otel-bridge",
    "logs, otel-bridge",
    "metrics, otel-bridge",
    "sink, otel-bridge",
    "builder, otlp-exporter",
    "slf4j, slf4j",
    "junit, junit"
  })
  void entryPointRejectsAnOlderCore(String entry, String library) throws Exception {
    Child child = program(entry, old.of("core"), allButCore(CURRENT)).start();
    assertThat(child.exitStatus()).isEqualTo(1);
    assertThat(child.err())
        .startsWith(
            "Exception in thread \"main\" java.lang.IllegalStateException: "
                + MIXED
                + "tlog-core is older than tlog-"
                + library
                + FIX)
        .containsOnlyOnce(MIXED);
  }

  @ParameterizedTest
  @CsvSource({
    "otlp?endpoint=http://127.0.0.1:, otlp-exporter",
    "prometheus://127.0.0.1:, prometheus"
  })
  void destinationRejectsAnOlderCoreAndTheConsoleTakesItsPlace(String destination, String library)
      throws Exception {
    Child child =
        program("core", old.of("core"), allButCore(CURRENT))
            .env("TLOG_OUTPUT", destination + Project.freePort())
            .run();
    assertThat(child.err().lines())
        .satisfiesExactly(
            line ->
                assertThat(line).endsWith(MIXED + "tlog-core is older than tlog-" + library + FIX),
            line -> assertThat(line).contains("running"));
  }
}
