package io.tlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.jdk.TlogHandler;
import io.tlog.jdk.TlogLoggerFinder;
import io.tlog.testing.Child;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.management.MBeanServer;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The process's own logger, in child JVMs. */
class ProcessTest {
  static final class Hello {
    public static void main(String[] arguments) {
      Tlog.debug("quiet");
      Tlog.tags("audit").warn("loud");
      Tlog.v("sql").error("topic");
    }
  }

  private static List<String> messages(String json) {
    return json.lines().map(line -> StrictJson.parse(line).get("_m").asText()).toList();
  }

  @Test
  void printsToStandardErrorWithNoHeavyClasses() throws Exception {
    Child child = Child.of(Hello.class).jvm("-verbose:class").run();
    assertThat(child.err())
        .hasLineCount(2)
        .contains("[main]", "loud", "audit")
        .doesNotContain("\033");
    assertThat(child.out())
        .contains("io.tlog.Tlog")
        .doesNotContain("javax.management.", "] io.netty.", "] io.opentelemetry.");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "LOG_LEVEL=WARN | loud",
        "LOG_LEVEL=_none | ''",
        "LOG_TAGS=_untagged | quiet",
        "LOG_LEVEL=fatal LOG_TAGS=audit LOG_FILTERS=tag | loud",
        "TLOG_VERBOSITY=sql | quiet loud topic"
      })
  void followsVariables(String variables, String expected) throws Exception {
    Child child =
        Child.of(Hello.class).env("LOG_DEVICE", " Stdout ").env("LOG_OUTPUT_FORMAT", "json");
    Stream.of(variables.split(" "))
        .forEach(pair -> child.env(pair.replaceAll("=.*", ""), pair.replaceAll(".*=", "")));
    assertThat(String.join(" ", messages(child.run().out()))).isEqualTo(expected);
  }

  @Test
  void colourAndTagsFollowVariables() throws Exception {
    assertThat(
            Child.of(Hello.class).env("LOG_COLOR", "on").env("LOG_TAGS_OUTPUT", "off").run().err())
        .contains("\033[")
        .doesNotContain("audit");
  }

  @Test
  void propertyWinsAndBufferIsFlushedAtExit(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("a.tlog");
    assertThat(
            Child.of(Hello.class)
                .env("TLOG_OUTPUT", "stdout")
                .env("TLOG_LABELS", "a=b")
                .env("TLOG_CALLER", "on")
                .jvm("-Dtlog.output=" + file + "?buffer=1MB")
                .run()
                .out())
        .isEmpty();
    assertThat(EventReader.readAll(file))
        .hasSize(2)
        .allMatch(event -> event.labels().equals(Map.of("a", "b")) && event.caller().isPresent());
  }

  @Test
  void badVariableGetsOneWarningAndItsDefault() throws Exception {
    String err =
        Child.of(Hello.class)
            .env("LOG_LEVEL", "noisy")
            .env("TLOG_OUTPUT", "nowhere")
            .env("TLOG_LEVLE", "warn")
            .run()
            .err();
    assertThat(err)
        .containsOnlyOnce("LOG_LEVEL is ignored")
        .containsOnlyOnce("TLOG_LEVLE is not known")
        .containsOnlyOnce("TLOG_OUTPUT")
        .contains("quiet", "loud");
  }

  static final class ConfiguresLate {
    static final Logger LOG = Tlog.logger(ConfiguresLate.class);

    static {
      LOG.info("early");
    }

    public static void main(String[] arguments) {
      Tlog.configure("stdout?format=json");
      LOG.info("late");
    }
  }

  @Test
  void oldLoggerFollowsNewConfiguration() throws Exception {
    Child child = Child.of(ConfiguresLate.class).run();
    assertThat(child.err()).contains("early").doesNotContain("late");
    assertThat(messages(child.out())).containsExactly("late");
  }

  static final class Managed {
    public static void main(String[] arguments) throws Exception {
      Tlog.v("sql").info("before");
      MBeanServer server = ManagementFactory.getPlatformMBeanServer();
      ObjectName name = new ObjectName("io.tlog:type=Tlog");
      await().until(() -> server.isRegistered(name));
      server.setAttribute(name, new javax.management.Attribute("Verbosity", "sql"));
      Tlog.v("sql").info("after", "counters", server.getAttribute(name, "Counters").toString());
    }
  }

  @Test
  void verbosityChangesOverJmx() throws Exception {
    assertThat(Child.of(Managed.class).run().err())
        .contains("after", "dropped")
        .doesNotContain("before");
  }

  static final class Redirects {
    public static void main(String[] arguments) {
      System.setOut(new PrintStream(new LineStream(Tlog.logger(), Level.INFO), true, UTF_8));
      System.out.print("one\r\ntw");
      System.out.print("ö\nrest");
      System.out.close();
    }
  }

  @Test
  void lineStreamCanReplaceTheStreamItLogsTo() throws Exception {
    assertThat(
            messages(
                Child.of(Redirects.class).env("TLOG_OUTPUT", "stdout?format=json").run().out()))
        .containsExactly("one", "twö", "rest");
  }

  static final class UsesJdkLoggers {
    public static void main(String[] arguments) {
      TlogHandler.install();
      for (String name : List.of("io.netty.Pool", "com.other.Pool")) {
        java.util.logging.Logger.getLogger(name).log(java.util.logging.Level.FINE, "jul {0}", name);
        System.getLogger(name).log(System.Logger.Level.DEBUG, "system {0}", name);
      }
      System.getLogger("any").log(System.Logger.Level.ERROR, "failed", new IOException("why"));
    }
  }

  @Test
  void jdkLoggersDefaultToInfoAndOpenByVerbosity(@TempDir Path folder) throws Exception {
    Files.writeString(
        Files.createDirectories(folder.resolve("META-INF/services"))
            .resolve("java.lang.System$LoggerFinder"),
        TlogLoggerFinder.class.getName());
    String out =
        Child.java(
                "-cp",
                folder + File.pathSeparator + System.getProperty("java.class.path"),
                UsesJdkLoggers.class.getName())
            .env("TLOG_OUTPUT", "stdout?format=json&caller")
            .env("TLOG_VERBOSITY", "io.netty.*=debug")
            .run()
            .out();
    assertThat(messages(out))
        .containsExactly("jul io.netty.Pool", "system io.netty.Pool", "failed");
    assertThat(out.lines()).allMatch(line -> line.contains("\"_c\":\"ProcessTest.java:"));
  }

  static final class PrintsDigest {
    public static void main(String[] arguments) {
      System.out.print(Labels.parse("_execname,_execsha1"));
    }
  }

  @Test
  void digestIsOfTheMainJar(@TempDir Path folder) throws Exception {
    Path jar = folder.resolve("app.jar");
    String entry = PrintsDigest.class.getName().replace('.', '/') + ".class";
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar));
        InputStream in = getClass().getResourceAsStream("/" + entry)) {
      out.putNextEntry(new ZipEntry(entry));
      in.transferTo(out);
    }
    String sha1 =
        HexFormat.of()
            .formatHex(MessageDigest.getInstance("SHA-1").digest(Files.readAllBytes(jar)));
    assertThat(
            Child.java(
                    "-cp",
                    jar + File.pathSeparator + System.getProperty("java.class.path"),
                    PrintsDigest.class.getName())
                .run()
                .out())
        .isEqualTo("{_execname=app.jar, _execsha1=" + sha1 + "}");
  }
}
