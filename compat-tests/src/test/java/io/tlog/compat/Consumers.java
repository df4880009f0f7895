package io.tlog.compat;

import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Maven projects that depend on the exporter and on Prometheus, each with its own BOM or
 * dependencies. They share one reactor with this checkout, so Maven chooses their versions from our
 * real POMs, and nothing is installed.
 */
final class Consumers {
  private static final String POM =
      """
      <project><modelVersion>4.0.0</modelVersion>
      <groupId>com.example</groupId><artifactId>%s</artifactId><version>1</version>%s</project>""";
  private static final String CONSUMER =
      """
      <dependencyManagement><dependencies>%s</dependencies></dependencyManagement>
      <dependencies>%s</dependencies>
      <build><plugins><plugin>
      <artifactId>maven-dependency-plugin</artifactId><version>3.11.0</version>
      <executions><execution><phase>compile</phase><goals><goal>build-classpath</goal></goals>
      <configuration><excludeGroupIds>io.tlog</excludeGroupIds><outputFile>class-path</outputFile></configuration>
      </execution></executions></plugin></plugins></build>""";

  private final Path folder;
  private final List<String> names = new ArrayList<>();

  Consumers(Path folder) {
    this.folder = folder;
  }

  /** Adds a project that imports a BOM, given as {@code group:artifact:version}. */
  Consumers withBom(String name, String bom) throws IOException {
    return add(name, dependency(bom, "<type>pom</type><scope>import</scope>"));
  }

  /** Adds a project that has these dependencies of its own, and no BOM. */
  Consumers withOwn(String name, String... dependencies) throws IOException {
    return add(name, "", dependencies);
  }

  private Consumers add(String name, String bom, String... own) throws IOException {
    StringBuilder dependencies = new StringBuilder();
    for (String ours : List.of("otlp-exporter", "prometheus")) {
      dependencies.append(dependency("io.tlog:tlog-" + ours + ":" + Jars.CURRENT.version(), ""));
    }
    for (String coordinates : own) {
      dependencies.append(dependency(coordinates, ""));
    }
    Files.writeString(
        Files.createDirectory(folder.resolve(name)).resolve("pom.xml"),
        POM.formatted(name, CONSUMER.formatted(bom, dependencies)));
    names.add(name);
    return this;
  }

  private static String dependency(String coordinates, String more) {
    String[] parts = coordinates.split(":", 3);
    return "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version>%s</dependency>"
        .formatted(parts[0], parts[1], parts[2], more);
  }

  /** Has Maven list each project's jars. It compiles nothing, so the checkout stays as it is. */
  Consumers resolve() throws IOException, InterruptedException {
    Path checkout = folder.toRealPath().relativize(Project.path(".").toRealPath());
    Files.writeString(
        folder.resolve("pom.xml"),
        POM.formatted(
            "all",
            "<packaging>pom</packaging><modules><module>%s</module><module>%s</module></modules>"
                .formatted(checkout, String.join("</module><module>", names))));
    Child.command("mvn", "-B", "-q", "-Dmaven.main.skip", "-Dmaven.resources.skip")
        .arguments("-pl", String.join(",", names), "-am", "compile")
        .env("MAVEN_OPTS", "-XX:TieredStopAtLevel=1")
        .in(folder)
        .within(Duration.ofMinutes(10))
        .run();
    return this;
  }

  /** Returns the class path of what Maven chose for a project, without our own jars. */
  String dependencies(String name) throws IOException {
    return Files.readString(folder.resolve(name).resolve("class-path"));
  }

  /** Returns a program of these tests, on a project's class path. */
  Child program(String name, Class<?> main) throws IOException {
    return Child.java(
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        "-cp",
        Jars.path(
            Programs.classPath(main),
            Jars.CURRENT.of("core", "otel-bridge", "otlp-exporter", "prometheus"),
            dependencies(name)),
        main.getName());
  }
}
