package io.tlog;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.io.File;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsFileIT {
  @TempDir Path folder;

  static final class Logs {
    public static void main(String[] arguments) {
      Tlog.logger("com.shop").debug("shop");
      Tlog.logger("other").debug("other");
    }
  }

  @ParameterizedTest
  @CsvSource({"UTF-8,false", "UTF-8,true", "ISO-8859-1,false", "UTF-16LE,true"})
  void readsAsPeopleSaveIt(Charset charset, boolean mark) throws Exception {
    Path file =
        Files.writeString(
            folder.resolve("settings"),
            (mark ? "\uFEFF" : "")
                + "TLOG.Level = INFO, com.shop=Debug  \r\n# C:\\notes\r\n\r\n  TLOG_OUTPUT: stdout?format=json\r\ntlog.labels=city=Zürich",
            charset);
    Child child = Child.of(Logs.class).env("TLOG_CONFIG", file).run();
    assertThat(child.out()).hasLineCount(1).contains("\"_m\":\"shop\"", "\"city\":\"Zürich\"");
    assertThat(child.err()).isEmpty();
  }

  @Test
  void isFoundOnTheClassPathAndYieldsToVariablesAndProperties() throws Exception {
    Files.writeString(
        folder.resolve("tlog.properties"),
        "tlog.level=info,other=debug\ntlog.output=stdout?format=json\ntlog.labels=from=file\ntlog.levle=x");
    Child child =
        Child.java(
                "-cp",
                folder + File.pathSeparator + System.getProperty("java.class.path"),
                "-Dtlog.labels=from=property",
                Logs.class.getName())
            .env("TLOG_LEVEL", "info,com.shop=debug")
            .env("TLOG_LABELS", "from=variable")
            .run();
    assertThat(child.out()).hasLineCount(1).contains("\"_m\":\"shop\"", "\"from\":\"property\"");
    assertThat(child.err()).hasLineCount(1).contains("\"tlog.levle\" is not known");
  }

  @Test
  void windowsPathIsNotTakenForAnother() throws Exception {
    Path file =
        Files.writeString(folder.resolve("settings"), "tlog.level=warn\ntlog.output=logs\\app.log");
    assertThat(Child.of(Logs.class).env("TLOG_CONFIG", file).in(folder).run().err())
        .contains("line 2 has a lone backslash", "shop");
  }

  /** Prints each new state of its filters, until its input ends. */
  static final class Follows {
    public static void main(String[] arguments) throws Exception {
      Logger log = Tlog.logger("com.shop");
      String shown = "";
      while (System.in.available() == 0) {
        String state = "debug=" + log.enabled(Level.DEBUG) + " sql=" + log.enabled("sql");
        if (!state.equals(shown)) {
          System.out.println(state);
        }
        shown = state;
        Thread.sleep(10);
      }
      Tlog.shutdown();
      assertThat(Thread.getAllStackTraces().keySet())
          .noneMatch(thread -> thread.getName().equals("tlog-settings"));
    }
  }

  @Test
  void followsASwappedLinkAndKeepsItsSettingsThroughABrokenEdit() throws Exception {
    mount("first", "tlog.level=info");
    Path file =
        Files.createSymbolicLink(folder.resolve("tlog.properties"), Path.of("data", "settings"));
    try (Child child = Child.of(Follows.class).env("TLOG_CONFIG", file).start()) {
      child.awaitOutput("debug=false sql=false");
      mount("second", "tlog.level=info,com.shop=debug\ntlog.output=stdout");
      child.awaitOutput("debug=true sql=false");
      child.awaitOutput("tlog.output has changed .* apply without a restart");

      Files.writeString(file, "tlog.level=warn\ntlog.verbosity=a=b=c");
      child.awaitOutput("the old settings stay: tlog.verbosity");
      Files.writeString(file, "tlog.level=info,com.shop=debug\ntlog.verbosity=sql");
      child.awaitOutput("debug=true sql=true");

      child.process().outputWriter(UTF_8).append('\n').flush();
      assertThat(child.exitStatus()).isZero();
      assertThat(child.out()).hasLineCount(3);
    }
  }

  /** Kubernetes writes a new folder, and then moves a link to it over the old one. */
  private void mount(String version, String text) throws IOException {
    Files.writeString(Files.createDirectory(folder.resolve(version)).resolve("settings"), text);
    Files.move(
        Files.createSymbolicLink(folder.resolve("next"), Path.of(version)),
        folder.resolve("data"),
        StandardCopyOption.ATOMIC_MOVE);
  }
}
