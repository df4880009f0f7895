package io.tlog.compat;

import static io.tlog.compat.BootApplications.get;
import static io.tlog.compat.BootApplications.notices;
import static io.tlog.compat.BootApplications.urlOf;
import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The ways in which a Boot application gives its settings, on Boot 3.5 and 4. */
class BootSettingsIT {
  @TempDir Path folder;

  private static Map<String, String> levels(Child probe, String... loggers) throws Exception {
    Map<String, String> levels = new TreeMap<>();
    for (String logger : loggers) {
      levels.put(logger, get(urlOf(probe) + "/talk/" + logger).body());
    }
    return levels;
  }

  @ParameterizedTest
  @CsvSource({"probe-3, true", "probe-3, false", "probe-4, true", "probe-4, false"})
  void orderOfLevelsHoldsUnderSpringCloud(String name, boolean bootstrap) throws Exception {
    Path properties = folder.resolve(bootstrap ? "remote.properties" : "application.properties");
    String fixed =
        "logging.level.a=warn\nlogging.level.b=debug\ntlog.output=stdout?only=logs,remote.json\n";
    Files.writeString(properties, fixed + "tlog.level.c=debug");
    try (Child probe =
        BootApplications.in(folder, name)
            .jvm("-Dspring.cloud.bootstrap.enabled=" + bootstrap)
            .env("TLOG_LEVEL", "a=debug,d=debug")
            .start()) {
      assertThat(levels(probe, "a", "b", "c", "d"))
          .isEqualTo(Map.of("a", "debug", "b", "debug", "c", "debug", "d", "debug"));

      Programs.post(urlOf(probe) + "/actuator/loggers/d", "{\"configuredLevel\":\"WARN\"}");
      Files.writeString(properties, fixed.replace("b=debug", "b=warn") + "tlog.level.c=debug");
      Programs.post(urlOf(probe) + "/actuator/refresh", "");
      assertThat(levels(probe, "a", "b", "c", "d"))
          .isEqualTo(Map.of("a", "debug", "b", "quiet", "c", "debug", "d", "quiet"));

      Files.writeString(properties, fixed + "tlog.level.c=warn");
      Programs.post(urlOf(probe) + "/actuator/refresh", "");
      assertThat(levels(probe, "a", "c", "d"))
          .isEqualTo(Map.of("a", "debug", "c", "quiet", "d", "quiet"));
      probe.terminate();

      assertThat(folder.resolve("remote.json"))
          .content()
          .containsOnlyOnce("Started ProbeApplication");
      assertThat(notices(probe)).isEmpty();
    }
  }

  @ParameterizedTest
  @CsvSource({
    "probe-3, LOGGING_LOGBACK_ROLLINGPOLICY_MAXHISTORY, TLOG_SECRETKEYS",
    "probe-4, LOGGING_LOGBACK_ROLLINGPOLICY_MAXHISTORY, TLOG_SECRETKEYS_0",
    "probe-4, LOGBACK_ROLLINGPOLICY_MAX_HISTORY, TLOG_SECRET_KEYS"
  })
  void readsEverySpellingAndBootsVariables(String name, String history, String secrets)
      throws Exception {
    List<Path> archives = new ArrayList<>();
    for (int days : new int[] {30, 100}) {
      archives.add(
          Files.writeString(
              folder.resolve("app.log." + LocalDate.now(ZoneOffset.UTC).minusDays(days) + ".0.gz"),
              "earlier"));
    }
    try (Child probe =
        BootApplications.in(
                folder, name, "--logging.file.name=app.log", "--logging.level[_org.x.Y]=debug")
            .env(history, 90)
            .env(secrets, "pin")
            .env("TLOG_LEVEL_SHOP_PAY", "warn")
            .env("CONSOLE_LOG_STRUCTURED_FORMAT", "logstash")
            .env("FILE_LOG_THRESHOLD", "warn")
            .start()) {
      assertThat(levels(probe, "_org.x.Y", "shop.pay"))
          .isEqualTo(Map.of("_org.x.Y", "debug", "shop.pay", "quiet"));
      get(urlOf(probe) + "/broken");
      probe.terminate();

      assertThat(archives).filteredOn(Files::exists).containsExactly(archives.get(0));
      assertThat(probe.out()).contains("\"message\":\"talking\"", "\"pin\":\"<hidden>\"");
      assertThat(folder.resolve("app.log"))
          .content()
          .contains("out of tea")
          .doesNotContain("talking");
      assertThat(notices(probe)).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"probe-3", "probe-4"})
  void sinkBeanIsAddedAndConfigureSaysWhatItReplaces(String name) throws Exception {
    try (Child probe =
        BootApplications.in(
                folder,
                name,
                "--logging.file.name=app.log",
                "--logging.pattern.console=",
                "--probe.sink",
                "--probe.configure")
            .start()) {
      assertThat(probe.awaitOutput("tlog: .*").group()).contains("app.log", "Tlog.addSink");
      assertThat(probe.out())
          .contains("the bean got Started ProbeApplication")
          .doesNotContain("Starting ProbeApplication");
      assertThat(folder.resolve("app.log")).content().contains("Starting ProbeApplication");
    }
  }
}
