package io.tlog.compat;

import static io.tlog.compat.Jars.CURRENT;
import static io.tlog.compat.Jars.dependencies;
import static io.tlog.compat.Jars.path;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.Tlog;
import io.tlog.junit.TlogExtension;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.junit.platform.commons.support.AnnotationSupport;

/** Programs that are modules, and runtimes made with jlink. */
class ModulePathIT {
  private static final String EACH_SIGNAL =
      """
      try (Span span = Tlog.logger().start("checkout", "cart", 42)) {
        span.info("validated");
        Tlog.counter("orders", "").observe(3);
      }""";

  @TempDir Path folder;

  /** Makes a runtime with these modules and those that they require, and returns its launcher. */
  private Path link(String modules) {
    Path image = folder.resolve("jre");
    tool(
        "jlink",
        "-p",
        path(folder.resolve("app"), CURRENT.of("core")),
        "--add-modules",
        modules,
        "--output",
        image);
    return image.resolve("bin/java");
  }

  private static void tool(String name, Object... arguments) {
    StringWriter output = new StringWriter();
    PrintWriter writer = new PrintWriter(output, true);
    int status =
        ToolProvider.findFirst(name)
            .orElseThrow()
            .run(writer, writer, Stream.of(arguments).map(String::valueOf).toArray(String[]::new));
    assertThat(status).as("%s", output).isZero();
  }

  /** Compiles the module {@code app}, whose main method is given. */
  private Path compile(String directives, String modulePath, String main) throws IOException {
    Path classes = folder.resolve("app");
    tool(
        "javac",
        "-proc:none",
        "-p",
        modulePath,
        "-d",
        classes,
        Files.writeString(folder.resolve("module-info.java"), "module app { " + directives + " }"),
        Files.writeString(
            folder.resolve("Main.java"),
            "package app; import io.tlog.*; public class Main { public static void main(String[] arguments) throws Exception {"
                + main
                + "}}"));
    return classes;
  }

  private static Child onModulePath(Object... path) {
    return Child.java("-p", path(path), "-m", "app/app.Main");
  }

  private static String allJars() throws IOException {
    return path(
        CURRENT.of("core", "otel-bridge", "otlp-exporter", "prometheus", "slf4j"), dependencies());
  }

  private static void assertExports(Child program, Protocol protocol) throws Exception {
    try (Backend backend = new Backend(protocol)) {
      assertThat(program.env("TLOG_OUTPUT", backend.destination()).run().err())
          .doesNotContain("tlog:");
      assertThat(backend.spans()).extracting(span -> span.getName()).containsExactly("checkout");
      assertThat(backend.logs())
          .extracting(log -> log.getBody().getStringValue())
          .containsExactly("validated");
      assertThat(backend.metrics())
          .extracting(metric -> metric.getName())
          .containsExactly("orders");
      assertThat(backend.requests("traces").get(0).headers().get("user-agent"))
          .contains("tlog-OTLP-Exporter-Java/" + CURRENT.version());
    }
  }

  @ParameterizedTest
  @EnumSource
  void requiringCoreIsEnoughToExport(Protocol protocol) throws Exception {
    Path app = compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL);
    // Only the exporter's own jars, so that no other module resolves what it forgot to require.
    String jars = Files.readString(Project.path("otlp-exporter/target/class-path"));
    assertExports(
        onModulePath(app, CURRENT.of("core", "otel-bridge", "otlp-exporter"), jars), protocol);
  }

  @ParameterizedTest
  @EnumSource
  void exportsWithEveryJarOnTheModulePath(Protocol protocol) throws Exception {
    assertExports(
        onModulePath(compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL), allJars()),
        protocol);
  }

  @Test
  void exporterOnTheClassPathServesCoreOnTheModulePath() throws Exception {
    Path app = compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL);
    assertExports(
        onModulePath(app, CURRENT.of("core"))
            .jvm("-cp", path(CURRENT.of("otel-bridge", "otlp-exporter"), dependencies())),
        Protocol.GRPC);
  }

  @Test
  void requiringTheExporterGivesTheTypesThatItsApiShows() throws Exception {
    // Maven leaves what gRPC needs only at run time off a user's compile path.
    String compileScope =
        path(
            CURRENT.of("core", "otel-bridge", "otlp-exporter"),
            dependencies("opentelemetry-|grpc-api|grpc-netty"));
    Path app =
        compile(
            "requires io.tlog.otlp;",
            compileScope,
            "Tlog.configure(\"\", io.tlog.otlp.OtlpSink.builder().endpoint(arguments[0]).protocol(\"grpc\").logs(io.tlog.otel.LogsMode.BOTH).build());"
                + EACH_SIGNAL);
    try (Backend backend = new Backend(Protocol.GRPC)) {
      onModulePath(app, allJars()).arguments(backend.url()).run();
      assertThat(backend.spans()).extracting(span -> span.getName()).containsExactly("checkout");
    }
  }

  @Test
  void slf4jFindsItsProvider() throws Exception {
    Path app =
        compile(
            "requires org.slf4j; requires io.tlog;",
            path(CURRENT.of("core"), dependencies("slf4j")),
            "org.slf4j.LoggerFactory.getLogger(\"shop\").info(\"paid {}\", 7);");
    assertThat(onModulePath(app, allJars()).run().err())
        .hasLineCount(1)
        .contains("[main]", "shop", "paid 7");
  }

  @Test
  void logbackFindsTlogAndBothGetEachLogOnce() throws Exception {
    String jars =
        path(
            CURRENT.of("core", "logback"),
            dependencies("slf4j"),
            Project.path("compat-tests/target/logback"));
    Path app =
        compile(
            "requires org.slf4j; requires io.tlog;",
            jars,
            """
            org.slf4j.LoggerFactory.getLogger("shop").info("paid {}", 7);
            Tlog.logger("shop").info("shipped");""");
    Path file = folder.resolve("a.tlog");
    Child program = onModulePath(app, jars).env("TLOG_OUTPUT", "logback," + file).run();
    assertThat(program.err()).isEmpty();
    assertThat(program.out()).hasLineCount(2).containsSubsequence("paid 7", "shipped");
    assertThat(EventReader.readAll(file))
        .extracting(Event::message)
        .containsExactly("paid 7", "shipped");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void recordIsTakenApartOrANoticeSaysWhyNot(boolean open) throws Exception {
    Path app =
        compile(
            "requires io.tlog;" + (open ? " opens app to io.tlog;" : ""),
            CURRENT.of("core"),
            """
            record User(String name, String password) {}
            record Cart(int items) {}
            Tlog.info("paid", "user", new User("ann", "hunter2"), "cart", new Cart(2));""");
    Child program =
        onModulePath(app, CURRENT.of("core")).env("TLOG_OUTPUT", "stdout?format=json").run();
    assertThat(program.out())
        .contains(open ? "{\"name\":\"ann\"," : "User[name=ann,")
        .doesNotContain("hunter2");
    assertThat(program.err().lines())
        .hasSize(open ? 0 : 1)
        .allMatch(line -> line.endsWith("open the package app of the module app to tlog"));
  }

  @Test
  void prometheusIsServed() throws Exception {
    Path app =
        compile(
            "requires io.tlog;",
            CURRENT.of("core"),
            EACH_SIGNAL
                + "System.out.write(java.net.URI.create(arguments[0]).toURL().openStream().readAllBytes()); Tlog.shutdown();");
    String address = "127.0.0.1:" + Project.freePort();
    String jars = Files.readString(Project.path("prometheus/target/class-path"));
    Child child =
        onModulePath(app, CURRENT.of("core", "otel-bridge", "prometheus"), jars)
            .arguments("http://" + address + "/metrics")
            .env("TLOG_OUTPUT", "prometheus://" + address)
            .run();
    assertThat(child.err()).isEmpty();
    assertThat(child.out()).containsPattern("(?m)^orders_total.* 3.0$");
  }

  @Test
  void bridgeNeedsNoSdk() throws Exception {
    String jars =
        path(
            CURRENT.of("core", "otel-bridge"),
            dependencies("opentelemetry-(api|context|common|sdk-extension-autoconfigure-spi)"));
    Path app =
        compile(
            "requires io.tlog.otel;",
            jars,
            "io.tlog.otel.OtelBridge.install(io.opentelemetry.api.OpenTelemetry.noop());"
                + EACH_SIGNAL);
    assertThat(onModulePath(app, jars).run().err()).contains("validated").doesNotContain("tlog:");
  }

  /** Values of every shape pass through the bridge's subclass of core's encoder. */
  @Test
  void autoconfiguredSdkAndBridgeWorkInBothDirections() throws Exception {
    String jars =
        path(
            CURRENT.of("core", "otel-bridge"),
            dependencies("opentelemetry-(api|context|common|sdk)"),
            Project.path(
                "compat-tests/target/dependency/opentelemetry-sdk-extension-autoconfigure.jar"));
    Path app =
        compile(
            "requires io.tlog.otel;",
            jars,
            """
            try (var sdk = io.opentelemetry.sdk.autoconfigure.AutoConfiguredOpenTelemetrySdk.builder()
                .disableShutdownHook().build().getOpenTelemetrySdk()) {
              io.tlog.otel.OtelBridge.install(sdk);
              var attributes = io.opentelemetry.api.common.Attributes.builder()
                  .put("text", "a").put("count", 2).put("share", 0.5).put("on", true).put("list", "x", "y").build();
              try (Span ours = Tlog.logger().start("ours")) {
                var theirs = sdk.getTracer("host").spanBuilder("theirs").setAllAttributes(attributes)
                    .addLink(io.opentelemetry.api.trace.Span.current().getSpanContext(), attributes).startSpan();
                theirs.addEvent("their event", attributes).recordException(new Exception("boom")).end();
                sdk.getLogsBridge().get("host").logRecordBuilder().setBody("their log").setAllAttributes(attributes).emit();
                sdk.getMeter("host").histogramBuilder("their_metric").build().record(1, attributes);
              }
            }""");
    Child child =
        onModulePath(app, jars)
            .env("TLOG_OUTPUT", "stdout?format=json")
            .env("OTEL_TRACES_EXPORTER", "tlog")
            .env("OTEL_LOGS_EXPORTER", "tlog")
            .env("OTEL_METRICS_EXPORTER", "tlog")
            .run();
    assertThat(child.err()).isEmpty();
    assertThat(child.out())
        .contains(
            "\"ours\"",
            "\"theirs\"",
            "their event",
            "boom",
            "their log",
            "their_metric",
            "\"list\":[\"x\",\"y\"]");
  }

  @Test
  void jmxReadsAndChangesTheSettings() throws Exception {
    Path app =
        compile(
            "requires io.tlog; requires java.management;",
            CURRENT.of("core"),
            """
            Tlog.v("sql").info("before");
            var server = java.lang.management.ManagementFactory.getPlatformMBeanServer();
            var name = new javax.management.ObjectName("io.tlog:type=Tlog");
            server.setAttribute(name, new javax.management.Attribute("Verbosity", "sql"));
            Tlog.v("sql").info("after");
            var counters = (javax.management.openmbean.TabularData) server.getAttribute(name, "Counters");
            System.out.print(counters.get(new Object[] {"dropped"}).get("value") + " " + server.invoke(name, "flush", null, null));
            """);
    Child child = onModulePath(app, CURRENT.of("core")).env("TLOG_JMX", "on").run();
    assertThat(child.err()).hasLineCount(1).contains("after");
    assertThat(child.out()).isEqualTo("0 true");
  }

  /** Its first use of tlog is the extension, as when JUnit starts. */
  static final class UsesTheExtension {
    public static void main(String[] arguments) {
      System.out.print(
          new TlogExtension().getClass().getModule().isNamed()
              + " "
              + Tlog.class.getModule().getName());
    }
  }

  @Test
  void testScopedJarOnTheClassPathReachesCoreOnTheModulePath() throws Exception {
    String classPath =
        path(
            CURRENT.of("junit"),
            Programs.classPath(UsesTheExtension.class, Test.class, AnnotationSupport.class));
    assertThat(
            Child.java(
                    "-p",
                    CURRENT.of("core"),
                    "--add-modules",
                    "io.tlog",
                    "-cp",
                    classPath,
                    UsesTheExtension.class.getName())
                .run()
                .out())
        .isEqualTo("false io.tlog");
  }

  @Test
  void onlyTheApiIsExportedToEveryone() {
    assertThat(
            Jars.LIBRARIES.stream()
                .flatMap(
                    library -> ModuleFinder.of(Path.of(CURRENT.of(library))).findAll().stream())
                .flatMap(module -> module.descriptor().exports().stream())
                .filter(export -> !export.isQualified())
                .map(ModuleDescriptor.Exports::source))
        .containsExactlyInAnyOrder(
            "io.tlog",
            "io.tlog.jdk",
            "io.tlog.spi",
            "io.tlog.otel",
            "io.tlog.otlp",
            "io.tlog.slf4j",
            "io.tlog.junit");
  }

  @Test
  void coreLinksIntoARuntimeWithJavaBaseAlone() throws Exception {
    compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL);
    Path java = link("app");
    assertThat(
            Child.command(java, "--list-modules")
                .run()
                .out()
                .lines()
                .map(line -> line.replaceAll("@.*", "")))
        .containsExactly("app", "io.tlog", "java.base");
    Path file = folder.resolve("app.jsonl");
    assertThat(
            Child.command(java, "-m", "app/app.Main")
                .env("TLOG_OUTPUT", "stderr," + file)
                .run()
                .err())
        .contains("validated")
        .doesNotContain("tlog:");
    assertThat(file).content().contains("checkout", "validated", "orders");
  }

  @ParameterizedTest
  @EnumSource
  void exportsFromTheSmallestRuntimeThatTheDocsName(Protocol protocol) throws Exception {
    Path app = compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL);
    Path java = link("java.logging" + (protocol == Protocol.GRPC ? ",jdk.unsupported" : ""));
    assertExports(Child.command(java, "-cp", path(app, allJars()), "app.Main"), protocol);
  }

  @ParameterizedTest
  @CsvSource({
    "java.base, TLOG_JMX, on, java.management",
    "java.base, TLOG_OUTPUT, prometheus://127.0.0.1:PORT, java.logging",
    "java.logging, TLOG_OUTPUT, prometheus://127.0.0.1:PORT, jdk.httpserver",
    "java.base, TLOG_OUTPUT, BACKEND, java.logging"
  })
  void missingJdkModuleIsNamed(String present, String variable, String value, String missing)
      throws Exception {
    Path app = compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL);
    try (Backend backend = new Backend(Protocol.HTTP);
        Child child =
            Child.command(link(present), "-cp", path(app, allJars()), "app.Main")
                .env(
                    variable,
                    value
                        .replace("PORT", "" + Project.freePort())
                        .replace("BACKEND", backend.destination()))
                .start()) {
      assertThat(child.awaitOutput("tlog: .*the JDK module (\\S+) is missing").group(1))
          .isEqualTo(missing);
      assertThat(child.err()).containsOnlyOnce("is missing");
    }
  }

  @Test
  void missingJdkModuleIsNamedAtLaunchOnTheModulePath() throws Exception {
    Path app = compile("requires io.tlog;", CURRENT.of("core"), EACH_SIGNAL);
    Child child =
        Child.command(link("java.base"), "-p", path(app, allJars()), "-m", "app/app.Main").start();
    assertThat(child.exitStatus()).isEqualTo(1);
    assertThat(child.out() + child.err())
        .containsPattern("Module (java|jdk)\\.[a-z.]+ not found, required by");
  }
}
