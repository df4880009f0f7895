package io.tlog.slf4j;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.LoggerFactory;

/** What a service is told when it has replaced Logback and left something that needs it. */
class LeftoversOfLogbackTest {
  @TempDir Path folder;

  static final class Logs {
    private Logs() {}

    public static void main(String[] arguments) {
      LoggerFactory.getLogger("shop").error("failed");
    }
  }

  private Path jar(String name, String entry) throws IOException {
    try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      jar.putNextEntry(new JarEntry(entry));
    }
    return folder.resolve(name);
  }

  private List<String> notices(Path... jars) throws Exception {
    String path =
        Stream.concat(
                Stream.of(System.getProperty("java.class.path")),
                Stream.of(jars).map(Path::toString))
            .collect(joining(File.pathSeparator));
    return noticesOfJava("-cp", path, Logs.class.getName());
  }

  private static List<String> noticesOfJava(Object... arguments) throws Exception {
    return Child.java(
            "-XX:TieredStopAtLevel=1", "-Dslf4j.provider=" + TlogServiceProvider.class.getName())
        .arguments(arguments)
        .run()
        .err()
        .lines()
        .filter(line -> line.startsWith("tlog: "))
        .toList();
  }

  @Test
  void appendersAreNamedOnceWithTheWayThatKeepsLogback() throws Exception {
    assertThat(
            notices(
                jar("shaded.jar", "io/sentry/logback/SentryAppender.class"),
                jar("loki-logback-appender-2.0.1.jar", "a"),
                jar("logback-cloudwatch-appender-1.jar", "a")))
        .singleElement()
        .asString()
        .startsWith(
            "tlog: logback-cloudwatch-appender, loki-logback-appender, sentry-logback will get no logs")
        .contains("io.tlog:tlog-logback", "tlog-spring-boot-starter-logback");
  }

  @Test
  void jarFromAManifestsClassPathIsNamedAndTheApplicationIsNot() throws Exception {
    Manifest manifest = new Manifest();
    Attributes main = manifest.getMainAttributes();
    main.put(Attributes.Name.MANIFEST_VERSION, "1.0");
    Path library =
        Files.createDirectory(folder.resolve("lib")).resolve("loki-logback-appender-1.5.2.jar");
    new JarOutputStream(Files.newOutputStream(library), manifest).close();
    main.put(Attributes.Name.MAIN_CLASS, Logs.class.getName());
    main.put(
        Attributes.Name.CLASS_PATH,
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
            .map(entry -> Path.of(entry).toUri().toString())
            .collect(joining(" ", "lib/loki-logback-appender-1.5.2.jar ", "")));
    Path application = folder.resolve("my logback-demo-1.0.jar");
    new JarOutputStream(Files.newOutputStream(application), manifest).close();

    assertThat(noticesOfJava("-jar", application))
        .singleElement()
        .asString()
        .startsWith("tlog: loki-logback-appender will get no logs");
  }

  @Test
  void logbacksFileIsNamedWithItsJar() throws Exception {
    assertThat(notices(jar("shop 1.0.jar", "logback.xml")))
        .singleElement()
        .asString()
        .contains("shop 1.0.jar!/logback.xml is not read", "io.tlog:tlog-logback");
  }

  @Test
  void onlyTheFileThatLogbackWouldChooseIsNamed() throws Exception {
    Path tests = Files.createDirectory(folder.resolve("test-classes"));
    Files.createFile(tests.resolve("logback-test.xml"));
    assertThat(notices(jar("shop.jar", "logback.xml"), tests))
        .singleElement()
        .asString()
        .contains("test-classes/logback-test.xml is not read");
  }

  @Test
  void fileInLogbacksPropertyIsNamedWithoutItsUrl() throws Exception {
    assertThat(
            noticesOfJava(
                "-Dlogback.configurationFile=http://ann:hunter2@localhost/logs.xml",
                "-cp",
                System.getProperty("java.class.path"),
                Logs.class.getName()))
        .singleElement()
        .asString()
        .contains("logback.configurationFile is not read")
        .doesNotContain("hunter2");
  }

  @Test
  void encodersAndOpenTelemetrysAppenderGetNoNotice() throws Exception {
    assertThat(notices(jar("opentelemetry-logback-appender-1.0-2.34.0-alpha.jar", "a"))).isEmpty();
  }
}
