package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Tlog;
import io.tlog.slf4j.TlogServiceProvider;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One program must log the same on tlog as on Logback. */
class LogbackDifferentialIT {
  private static final String LEVELS =
      "info,a.b=debug,a.b.quiet=error,a.b.quiet.loud=trace,off=off,"
          + "org.apache.kafka.clients=debug,org.apache.kafka.common.network=debug";
  private static final String API = Programs.classPath(org.slf4j.Logger.class);
  private static final String TLOG = Programs.classPath(Tlog.class, TlogServiceProvider.class);

  @TempDir static Path classes;

  @BeforeAll
  static void compileTheProgram() throws IOException {
    compile(
        Project.path("compat-tests/src/test/resources/differential/Calls.java"),
        Jars.path(API, TLOG, copied("logback"), copied("log-users")));
  }

  @Test
  void slf4jCallsAgree() throws Exception {
    List<String> expected = run("logback", "mix");

    assertThat(expected).hasSizeGreaterThan(2000);
    assertAgree(expected, run("tlog", "mix"));
  }

  @Test
  void log4jAndCommonsLoggingAgree() throws Exception {
    List<String> expected = run("logback", "bridges");

    assertThat(String.join("\n", expected))
        .contains("log4j 1", "log4j 2 built 3", "commons", "one=1", "two=2");
    assertAgree(expected, run("tlog", "bridges"));
  }

  @Test
  void secretsAreHiddenAndTheRestAgrees() throws Exception {
    List<String> plain = run("logback", "secrets");

    assertThat(plain).hasSize(5).allMatch(line -> line.contains("hunter2"));
    assertAgree(
        plain.stream().map(line -> line.replace("hunter2", "<hidden>")).toList(),
        run("tlog", "secrets"));
  }

  @Test
  void theKafkaClientAgrees() throws Exception {
    // Bound but not listening: connections are refused, and no one else can take the port.
    try (Socket closed = new Socket()) {
      closed.bind(new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0));
      String address = "127.0.0.1:" + closed.getLocalPort();
      List<String> expected = steady(run("logback", address));

      assertThat(String.join("\n", expected))
          .contains("ProducerConfig values", "java.net.ConnectException", "job=orders");
      assertThat(steady(run("tlog", address))).containsExactlyElementsOf(expected);
    }
  }

  @Test
  void codeCompiledForSlf4j17NeedsTheNewerApiJar() throws Exception {
    String source =
        """
        public class Old {
          public static void main(String[] args) {
            org.slf4j.MDC.put("user", "ann");
            org.slf4j.LoggerFactory.getLogger("old").info("placed {}", 7);
          }
        }
        """;
    compile(Files.writeString(classes.resolve("Old.java"), source), copied("slf4j-1.7"));

    Child current = old(API);
    Child pinned = old(copied("slf4j-1.7"));

    assertThat(current.out()).contains("\"placed 7\"", "\"user\":\"ann\"", "Old.java:4");
    assertThat(current.err()).isEmpty();
    assertThat(pinned.out()).isEmpty();
    assertThat(pinned.err()).contains("Defaulting to no-operation (NOP) logger");
  }

  private static Child old(String api) throws Exception {
    return Child.java("-cp", Jars.path(classes, api, TLOG), "Old")
        .env("TLOG_OUTPUT", "stdout?format=json&caller=on")
        .run();
  }

  /** Leaves out what varies between runs: times, repeats, and how the threads interleave. */
  private static List<String> steady(List<String> lines) {
    return lines.stream()
        .map(line -> line.replaceAll("startTimeMs: \\d+", "startTimeMs: T"))
        .distinct()
        .sorted()
        .toList();
  }

  private static void assertAgree(List<String> logback, List<String> tlog) {
    assertThat(
            IntStream.range(0, Math.min(logback.size(), tlog.size()))
                .filter(i -> !logback.get(i).equals(tlog.get(i)))
                .limit(10)
                .mapToObj(i -> "\nLogback: " + logback.get(i) + "\ntlog:    " + tlog.get(i)))
        .isEmpty();
    assertThat(tlog.size()).isEqualTo(logback.size());
  }

  private static List<String> run(String provider, String work) throws Exception {
    String jars = provider.equals("tlog") ? TLOG : copied("logback");
    return Child.java("-cp", Jars.path(classes, API, jars, copied("log-users")))
        .arguments("differential.Calls", provider, work)
        .jvm("-XX:TieredStopAtLevel=1", "-Dstdout.encoding=UTF-8")
        .env("TLOG_LEVEL", LEVELS)
        .run()
        .out()
        .lines()
        .toList();
  }

  private static void compile(Path source, String classPath) {
    String[] arguments = {
      "-proc:none",
      "-encoding",
      "UTF-8",
      "-cp",
      classPath,
      "-d",
      classes.toString(),
      source.toString()
    };
    assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments)).isZero();
  }

  /** The jars that the build put in a folder. */
  private static String copied(String folder) throws IOException {
    try (Stream<Path> jars = Files.list(Project.path("compat-tests/target/" + folder))) {
      return Jars.path(jars.sorted().toArray());
    }
  }
}
