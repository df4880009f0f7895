package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.examples.ExportToJaeger;
import io.tlog.testing.Backend;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import io.tlog.testing.Protocol;
import java.io.File;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * What a stranger does: clone, run the demo, build the release, and depend on it from an empty
 * local repository. It sees only what is committed.
 */
class InstallIT {
  @TempDir static Path folder;
  private static Path clone;
  private static Path release;

  private static Child maven(Path project, Object... goals) throws Exception {
    return Child.command("mvn", "-B", "-q", "-Dmaven.repo.local=" + folder.resolve("repository"))
        .arguments(goals)
        .in(project)
        .within(Duration.ofMinutes(15))
        .run();
  }

  @BeforeAll
  static void buildTheRelease() throws Exception {
    clone = folder.resolve("clone");
    Child.command("git", "clone", "-q", Project.path(".").toUri(), clone).run();
    release =
        Path.of(
            Child.command(clone.resolve("release"))
                .within(Duration.ofMinutes(15))
                .run()
                .out()
                .strip());
  }

  /** Returns the first block of XML in the README that has this text. */
  private static String fromReadme(String text) throws IOException {
    Matcher snippet =
        Pattern.compile("```xml\n([^`]*" + text + "[^`]*)```")
            .matcher(Files.readString(clone.resolve("README.md")));
    assertThat(snippet.find()).as(text).isTrue();
    return withClonesPath(snippet.group(1));
  }

  private static String withClonesPath(String xml) {
    return xml.replace("/path/to/tlog", clone.toString());
  }

  /** Builds the README's program with the README's dependency, and gives its class path. */
  private static String consumer(String name, String pins) throws Exception {
    Path project = folder.resolve(name);

    Files.copy(
        clone.resolve("examples/src/main/java/io/tlog/examples/ExportToJaeger.java"),
        Files.createDirectories(project.resolve("src/main/java")).resolve("ExportToJaeger.java"));
    return build(project, pins.formatted(fromReadme("(?<=```xml\n.{0,99})tlog-otlp-exporter")));
  }

  /** Compiles a project whose POM has this in it, and gives its class path. */
  private static String build(Path project, String pom) throws Exception {
    Files.writeString(
        project.resolve("pom.xml"),
        """
    <project><modelVersion>4.0.0</modelVersion><groupId>com.example</groupId><artifactId>app</artifactId><version>1</version>
    <properties><maven.compiler.source>17</maven.compiler.source><maven.compiler.target>17</maven.compiler.target></properties>
    %s</project>"""
            .formatted(fromReadme("<repositories>") + pom));
    maven(
        project,
        "compile",
        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath",
        "-Dmdep.outputFile=class-path");
    return project.resolve("target/classes")
        + File.pathSeparator
        + Files.readString(project.resolve("class-path"));
  }

  private static void assertExports(String classPath) throws Exception {
    for (Protocol protocol : Protocol.values()) {
      try (Backend backend = new Backend(protocol)) {
        assertThat(
                Child.java("-cp", classPath, ExportToJaeger.class.getName())
                    .env("TLOG_OUTPUT", backend.destination())
                    .run()
                    .err())
            .doesNotContain("tlog:");
        assertThat(List.of(backend.spans(), backend.logs(), backend.metrics()))
            .extracting(List::size)
            .containsExactly(1, 1, 1);
      }
    }
  }

  private static String dependency(String group, String artifact, String version, String more) {
    return "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>%s</dependency>"
        .formatted(group, artifact, version, more);
  }

  @Test
  void readmesDependencyIsAllThatAProjectNeeds() throws Exception {
    String classPath = consumer("plain", "<dependencies>%s</dependencies>");
    assertThat(classPath).doesNotContain("okhttp", "kotlin", "protobuf-java");
    assertExports(classPath);
  }

  /** Version 9 of the encoder is built on Jackson 3, and version 8 on Jackson 2. */
  @ParameterizedTest
  @CsvSource({"3.5.16, 8.1", "4.2.0, 9.0"})
  void logstashsArgumentsWorkAfterTheReadmesSwap(String boot, String encoder) throws Exception {
    Path project = folder.resolve("boot-" + boot);
    Files.writeString(
        Files.createDirectories(project.resolve("src/main/java")).resolve("App.java"),
        """
  public class App {
    public record Order(int id, @com.fasterxml.jackson.annotation.JsonIgnore String card) {}
    public static void main(String[] arguments) {
      org.springframework.boot.SpringApplication.run(App.class);
      org.slf4j.LoggerFactory.getLogger("app").info("placed", net.logstash.logback.argument.StructuredArguments.kv("order", new Order(7, "4111")));
    }
  }""");
    String swap = fromReadme("tlog-spring-boot-starter<");
    String classPath =
        build(
            project,
            "<dependencyManagement><dependencies>"
                + dependency(
                    "org.springframework.boot",
                    "spring-boot-dependencies",
                    boot,
                    "<type>pom</type><scope>import</scope>")
                + "</dependencies></dependencyManagement><dependencies>"
                + swap
                + dependency("net.logstash.logback", "logstash-logback-encoder", encoder, "")
                + "</dependencies>");
    Child app = Child.java("-cp", classPath, "App").env("TLOG_OUTPUT", "stdout?format=json").run();
    assertThat(app.out()).contains("\"order\":{\"id\":7}");
    assertThat(app.err()).doesNotContain("tlog:");

    assertThat(classPath).doesNotContain("logback-core");

    String withoutStarter = classPath.replaceAll("[^:]*tlog-spring-boot-[^:]*", "");
    try (Child plain = Child.java("-cp", withoutStarter, "App").start()) {
      assertThat(plain.awaitOutput("tlog: .*").group()).contains("add ch.qos.logback:logback-core");
    }
  }

  @Test
  void gettingStartedsProjectCompiles() throws Exception {
    Path project = folder.resolve("shop");
    Files.createDirectories(project.resolve("src/main/java/shop"));
    String page = Files.readString(clone.resolve("docs/getting-started.md"));
    for (Map.Entry<String, String> file :
        Map.of("xml", "pom.xml", "java", "src/main/java/shop/Shop.java").entrySet()) {
      Files.writeString(
          project.resolve(file.getValue()),
          withClonesPath(page.replaceFirst("(?s).*?```" + file.getKey() + "\n(.*?)```.*", "$1")));
    }
    maven(project, "compile");
    assertThat(project.resolve("target/classes/shop/Shop.class")).exists();
  }

  @Test
  void worksBesideOlderNettyProtobufAndOkHttp() throws Exception {
    String bom = "<type>pom</type><scope>import</scope>";
    String classPath =
        consumer(
            "pinned",
            "<dependencyManagement><dependencies>"
                + dependency("io.netty", "netty-bom", "4.1.141.Final", bom)
                + dependency("io.tlog", "tlog-bom", "0.3.0", bom)
                + "</dependencies></dependencyManagement><dependencies>%s"
                + dependency("com.google.protobuf", "protobuf-java", "3.25.8", "")
                + dependency("com.squareup.okhttp3", "okhttp", "3.14.9", "")
                + "</dependencies>");
    assertThat(classPath).contains("netty-codec-http2-4.1", "protobuf-java-3", "okhttp-3");
    assertExports(classPath);
  }

  @Test
  void librariesHaveModuleNamesAndTheLicence() throws Exception {
    Map<String, String> names =
        Map.of(
            "core",
            "io.tlog",
            "otel-bridge",
            "io.tlog.otel",
            "otlp-exporter",
            "io.tlog.otlp",
            "slf4j",
            "io.tlog.slf4j",
            "junit",
            "io.tlog.junit",
            "prometheus",
            "io.tlog.prometheus");
    for (String module : Jars.LIBRARIES) {
      String jar =
          release.resolve("io/tlog/tlog-%1$s/0.3.0/tlog-%1$s-0.3.0".formatted(module)).toString();

      try (java.util.jar.JarFile open = new java.util.jar.JarFile(jar + ".jar")) {
        assertThat(
                ModuleDescriptor.read(open.getInputStream(open.getEntry("module-info.class")))
                    .toNameAndVersion())
            .isEqualTo(names.get(module) + "@0.3.0");
        assertThat(open.getEntry("META-INF/LICENSE")).isNotNull();
      }
    }
  }

  @Test
  void everyArtifactIsComplete() throws Exception {
    List<Path> files = filesIn(release);
    assertThat(files)
        .extracting(file -> file.getFileName().toString())
        .contains("tlog-bom-0.3.0.pom", "tlog-agent-extension-0.3.0.jar", "tlog-kotlin-0.3.0.jar")
        .noneMatch(name -> name.startsWith("tlog-testing"));
    for (Path relative : files) {
      String file = release.resolve(relative).toString();
      if (file.endsWith(".pom")) {
        String pom = Files.readString(Path.of(file));
        assertThat(pom).contains("<name>", "<description>").containsAnyOf("<licenses>", "<parent>");
        if (!pom.contains("<packaging>pom")) {
          assertThat(Stream.of(".jar", "-sources.jar", "-javadoc.jar"))
              .allSatisfy(
                  ending ->
                      assertThat(Path.of(file.replaceFirst("\\.pom$", ending))).isNotEmptyFile());
        }
      }
      if (file.matches(".*\\.(pom|jar)")) {
        assertThat(Path.of(file))
            .hasDigest("SHA-1", Files.readString(Path.of(file + ".sha1")))
            .hasDigest("MD5", Files.readString(Path.of(file + ".md5")));
      }
    }
  }

  private static List<Path> filesIn(Path repository) throws IOException {
    try (Stream<Path> files = Files.walk(repository)) {
      return files.filter(Files::isRegularFile).map(repository::relativize).sorted().toList();
    }
  }

  @Test
  void secondBuildOfTheReleaseHasTheSameBytes() throws Exception {
    Path again = folder.resolve("built again");
    Child.command(clone.resolve("release"), again)
        .env("TZ", "Asia/Tokyo")
        .within(Duration.ofMinutes(15))
        .run();
    assertThat(filesIn(again))
        .isEqualTo(filesIn(release))
        .allSatisfy(
            file ->
                assertThat(Files.mismatch(again.resolve(file), release.resolve(file)))
                    .as("%s", file)
                    .isEqualTo(-1));
  }

  @Test
  void launcherBuildsTheSameJarInAnotherCloneAndItRunsAnywhere() throws Exception {
    Path other = folder.resolve("other clone");
    Child.command("git", "clone", "-q", clone.toUri(), other).run();
    Child.command(clone.resolve("tlog"), "--version").within(Duration.ofMinutes(10)).run();
    assertThat(
            Child.command(other.resolve("tlog"), "demo").within(Duration.ofMinutes(10)).run().out())
        .contains("charge_card [payments]");
    Path copy = Files.copy(other.resolve("cli/target/tlog.jar"), folder.resolve("copy.jar"));
    assertThat(Files.mismatch(copy, clone.resolve("cli/target/tlog.jar"))).isEqualTo(-1);
    assertThat(Child.java("-jar", copy, "--version").in(folder).run().out().strip())
        .isEqualTo("tlog 0.3.0");
  }
}
