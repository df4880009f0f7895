package io.tlog.compat;

import static java.util.stream.Collectors.joining;

import io.tlog.testing.Project;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The jars that a user gets, from a build of this checkout or of an earlier release. */
record Jars(Path checkout, String version) {
  static final Jars CURRENT = new Jars(Project.path("."), "0.3.0");
  static final List<String> LIBRARIES =
      List.of("core", "otel-bridge", "otlp-exporter", "prometheus", "slf4j", "junit");

  /** Returns the path of our jars with these names. */
  String of(String... libraries) {
    return Stream.of(libraries)
        .map(
            name ->
                checkout
                    .resolve("%1$s/target/tlog-%1$s-%2$s.jar".formatted(name, version))
                    .toString())
        .collect(joining(File.pathSeparator));
  }

  /** Returns the path of the other projects' jars that we bring, whose names start with a match. */
  static String dependencies(String regex) throws IOException {
    return Stream.of(
            path(
                    Files.readString(Project.path("otlp-exporter/target/class-path")),
                    Files.readString(Project.path("prometheus/target/class-path")),
                    Programs.classPath(org.slf4j.Logger.class))
                .split(File.pathSeparator, -1))
        .filter(jar -> Path.of(jar).getFileName().toString().matches("(" + regex + ").*"))
        .distinct()
        .collect(joining(File.pathSeparator));
  }

  /** Returns the path of all that the exporter, Prometheus and SLF4J bring. */
  static String dependencies() throws IOException {
    return dependencies("");
  }

  /** Returns the path of these jars, which the build has copied for the tests. */
  static String copied(String... artifacts) {
    return path(
        Stream.of(artifacts)
            .map(name -> Project.path("compat-tests/target/dependency/" + name + ".jar"))
            .toArray());
  }

  /**
   * Returns the tests' class path, with Logback and tlog-logback in the place of our SLF4J
   * provider.
   */
  static String withLogbackAsProvider() {
    return path(
        Stream.concat(
                Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                    .filter(entry -> !entry.matches(".*(slf4j/target|tlog-slf4j).*")),
                Stream.of(
                    CURRENT.of("logback"), Project.path("compat-tests/target/logback") + "/*"))
            .toArray());
  }

  static String path(Object... parts) {
    return Stream.of(parts).map(String::valueOf).collect(joining(File.pathSeparator));
  }
}
