package io.tlog.spring;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.tlog.Event;
import io.tlog.EventReader;
import io.tlog.testing.Child;
import io.tlog.testing.Project;
import java.io.File;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.YearMonth;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoggingSystemIT {
  @TempDir Path folder;

  private Child talker(Object... arguments) {
    return Child.of(Talker.class, arguments).in(folder);
  }

  @Test
  void withNoSettingsLogsAtInfoToStandardOutput() throws Exception {
    Child child = talker().run();
    assertThat(child.out())
        .contains(Talker.lines("during", "after"))
        .doesNotContain("detail", "DEBUG");
    assertThat(Talker.notices(child)).isEmpty();
  }

  @Test
  void debugFlagShowsBootsOwnDetailAlone() throws Exception {
    assertThat(talker("--debug").run().out())
        .containsPattern("DEBUG .*SpringApplication")
        .doesNotContain("detail of");
  }

  @Test
  void argumentsWinOverVariablesAndTlogsLevelsOverBoots() throws Exception {
    talker(
            "--tlog.output=argument.tlog",
            "--logging.level.other=warn",
            "--logging.level.shop=debug")
        .env("TLOG_OUTPUT", "variable.tlog")
        .env("TLOG_LEVEL", "other=debug")
        .env("LOGGING_LEVEL_SHOP_PAY", "info")
        .run();
    assertThat(EventReader.readAll(folder.resolve("argument.tlog")))
        .extracting(Event::message)
        .contains("before slf4j", "after slf4j", "detail of other", "detail of shop.cart")
        .doesNotContain("detail of shop.pay");
    assertThat(EventReader.readAll(folder.resolve("variable.tlog")))
        .extracting(Event::message)
        .contains("before slf4j")
        .doesNotContain("during slf4j");
  }

  @Test
  void destinationThatWasOpenAlreadyGetsEachLineOnce() throws Exception {
    talker().env("TLOG_OUTPUT", "app.tlog").run();
    assertThat(EventReader.readAll(folder.resolve("app.tlog")))
        .extracting(Event::message)
        .containsOnlyOnce("before slf4j", "during slf4j");
  }

  @Test
  void structuredConsoleIsAllJsonAndHasItsThreshold() throws Exception {
    Child child =
        talker(
                "--logging.structured.format.console=ecs",
                "--logging.threshold.console=error",
                "--spring.application.name=shop",
                "--otel.service.name=till",
                "--logging.file.name=a,b")
            .run();
    assertThat(
            new ObjectMapper()
                .readerFor(JsonNode.class)
                .<JsonNode>readValues(child.out())
                .readAll())
        .extracting(line -> line.get("message").asText() + " " + line.get("service.name").asText())
        .containsExactly("an error till");
    assertThat(folder.resolve("a,b")).content().containsPattern("INFO .*during slf4j");
  }

  @Test
  void fileRotatesAsBootsRollingPolicySays() throws Exception {
    Child child =
        talker(
                "--logging.file.name=app.log",
                "--logging.logback.rollingpolicy.max-file-size=1KB",
                "--logging.logback.rollingpolicy.max-history=0",
                "--logging.console.enabled=false")
            .run();
    assertThat(folder.toFile().list())
        .contains("app.log")
        .anyMatch(name -> name.matches("app\\.log\\.\\d{4}-\\d\\d-\\d\\d\\.0(\\.gz)?"));
    assertThat(child.out()).doesNotContain("during");
    assertThat(Talker.notices(child)).isEmpty();
  }

  @Test
  void historyCountsThePeriodsOfTheArchivesNamesAndCoversEarlierNames() throws Exception {
    Files.createDirectory(folder.resolve("old"));
    List<Path> files =
        List.of(
            folder.resolve("old/app.log-" + YearMonth.now(ZoneOffset.UTC).minusMonths(2) + ".0.gz"),
            folder.resolve("old/app.log-2020-01.3.gz"),
            folder.resolve("app.20200101T000000Z-000.log.gz"));
    for (Path file : files) {
      Files.writeString(file, "earlier");
    }
    Child child =
        talker(
                "--logging.file.name=app.log",
                "--logging.logback.rollingpolicy.file-name-pattern=old/${LOG_FILE}-%d{yyyy-MM}.%i.gz",
                "--logging.logback.rollingpolicy.max-history=3")
            .run();

    assertThat(files).filteredOn(Files::exists).containsExactly(files.get(0));
    assertThat(Talker.notices(child)).isEmpty();
  }

  @Test
  void fileHasItsCharsetAndABrokenPatternCostsNoLines() throws Exception {
    Files.writeString(
        folder.resolve("application.yml"), "logging.pattern.file: '%replace(%m){during,订单}%n'");
    Child child =
        talker(
                "--logging.file.name=app.log",
                "--logging.charset.file=GBK",
                "--logging.pattern.console=%mask(%m)")
            .run();

    assertThat(folder.resolve("app.log")).content(Charset.forName("GBK")).contains("订单 slf4j\n");
    assertThat(child.out()).contains("during slf4j");
    assertThat(Talker.notices(child))
        .singleElement()
        .asString()
        .contains("%mask at position 1 is not a conversion word");
  }

  @Test
  void destinationsSetInCodeStay() throws Exception {
    Child child = talker("--tlog.output=properties.tlog").jvm("-Din.code=code.tlog").run();
    assertThat(EventReader.readAll(folder.resolve("code.tlog")))
        .extracting(Event::message)
        .contains("during slf4j");
    assertThat(folder.resolve("properties.tlog")).doesNotExist();
    assertThat(Talker.notices(child)).singleElement().asString().contains("Tlog.configure");
  }

  @Test
  void eachMistakeGetsOneNoticeAndTheApplicationRuns() throws Exception {
    Files.writeString(folder.resolve("logback-spring.xml"), "<configuration/>");
    Files.writeString(folder.resolve("logback.xml"), "<configuration/>");
    Child child =
        Child.java(
                "-cp",
                System.getProperty("java.class.path") + File.pathSeparator + folder,
                Talker.class.getName(),
                "--tlog.outptu=x",
                "--tlog.level=loud",
                "--tlog.output=nowhere",
                "--logging.config=custom.xml",
                "--logging.structured.format.console=com.shop.Formatter")
            .in(folder)
            .run();
    assertThat(Talker.notices(child))
        .satisfiesExactly(
            notice -> assertThat(notice).contains("tlog.outptu"),
            notice -> assertThat(notice).contains("TLOG_LEVEL", "loud"),
            notice ->
                assertThat(notice)
                    .contains(
                        "logback-spring.xml, logback.xml, logging.config, logging.structured.format.console"),
            notice -> assertThat(notice).contains("nowhere"));
    assertThat(child.err()).contains("during slf4j");
  }

  @Test
  void everyPropertyInTheMetadataIsKnown() throws Exception {
    JsonNode metadata =
        new ObjectMapper()
            .readTree(
                Project.path(
                        "spring-boot-common/src/main/resources/META-INF/spring-configuration-metadata.json")
                    .toFile());
    List<String> names =
        metadata.get("properties").findValuesAsText("name").stream()
            .filter(name -> name.startsWith("tlog."))
            .toList();
    List<String> notices =
        Talker.notices(
            talker(
                    Stream.concat(names.stream(), Stream.of("tlog.unknown"))
                        .map(name -> "--" + name + "=?")
                        .toArray())
                .run());
    String unknown =
        notices.stream().filter(notice -> notice.contains("is not known")).collect(joining());
    assertThat(unknown).containsOnlyOnce("is not known").contains("tlog.unknown");
    // The notice lists every setting that there is.
    assertThat(unknown.replaceFirst(".*after TLOG_ are: ", "").split(", ", -1))
        .filteredOn(name -> !List.of("CONFIG", "AGENT_OUTPUT").contains(name))
        .allMatch(
            name -> names.contains("tlog." + name.toLowerCase(Locale.ROOT).replace('_', '-')));
  }

  @Test
  void fileKeepsItsPatternAndItsLinesWhateverElseIsWrong() throws Exception {
    Child child =
        talker(
                "--logging.file.name=app.log",
                "--tlog.output=stdout,app.log",
                "--logging.pattern.file=F %m%n",
                "--logging.charset.file=foo")
            .run();

    assertThat(folder.resolve("app.log")).content().contains("F during slf4j\n");
    assertThat(Talker.notices(child))
        .singleElement()
        .asString()
        .contains("ignored: logging.charset.file;");
  }
}
