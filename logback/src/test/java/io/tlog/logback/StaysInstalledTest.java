package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.util.ContextInitializer;
import ch.qos.logback.classic.util.LogbackMDCAdapter;
import ch.qos.logback.core.Appender;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;

class StaysInstalledTest extends WithLogback {
  private void assertInstalled() throws IOException {
    events.clear();
    Tlog.setHold("shop=debug");
    TLOG.run(
        "request",
        span -> {
          SLF4J.debug("held");
          SLF4J.error("theirs");
          TLOG.info("ours");
        });
    Tlog.setHold("");

    assertThat(messages()).containsExactly("held", "theirs", "ours");
    assertThat(lines()).endsWith("held", "theirs", "ours");
  }

  @Test
  void afterAStopAndAResetAsInSpringBoot() throws Exception {
    for (int round = 0; round < 2; round++) {
      CONTEXT.stop();
      CONTEXT.reset();
      read(xml("%m", ""));
      CONTEXT.start();

      assertInstalled();
    }
  }

  @Test
  void afterAFileIsScannedAgain() throws Exception {
    CONTEXT.reset();
    read(
        xml("before %m", "")
            .replace(
                "<configuration>", "<configuration scan='true' scanPeriod='20 milliseconds'>"));
    Path next =
        Files.writeString(
            folder.resolve("next.xml"), xml("%m", "<logger name='mark' level='WARN'/>"));
    Files.setLastModifiedTime(next, FileTime.from(Instant.now().plusSeconds(10)));
    Files.move(next, folder.resolve("logback.xml"), StandardCopyOption.ATOMIC_MOVE);
    await().until(() -> CONTEXT.getLogger("mark").getLevel() != null);

    assertInstalled();
  }

  @Test
  void afterCodeReplacesAllAppendersAndFiltersAsInDropwizard() throws Exception {
    configure("%m", "");
    Tlog.setHold("shop=debug");
    Logger root = CONTEXT.getLogger("ROOT");
    Appender<ILoggingEvent> file = root.getAppender("FILE");
    root.detachAppender(file);
    root.detachAndStopAllAppenders();
    root.addAppender(file);
    assertInstalled();

    Tlog.setHold("shop=debug");
    CONTEXT.resetTurboFilterList();
    SLF4J.info("next");
    assertThat(CONTEXT.getTurboFilterList()).hasSize(1);
  }

  @Test
  void stoppedContextKeepsItsLevelsForTlog() throws Exception {
    configure("%m", "");
    CONTEXT.stop();

    SLF4J.debug("off");
    TLOG.debug("off");
    SLF4J.info("late");
    CONTEXT.start();

    assertThat(messages()).containsExactly("late");
  }

  @Test
  void secondContextIsLeftAlone() throws Exception {
    LoggerContext second = new LoggerContext();
    second.setMDCAdapter(new LogbackMDCAdapter());
    new ContextInitializer(second).autoConfig();

    assertThat(second.getLogger("ROOT").getAppender("tlog")).isNull();
    second.stop();
  }

  @Test
  void frameworkThatRunsOnlyTheFirstServiceStillGetsItsFile() throws Exception {
    System.setProperty(
        "logback.configurationFile",
        Files.writeString(folder.resolve("own.xml"), xml("%m", "")).toString());
    try {
      CONTEXT.reset();
      Configurator first = ServiceLoader.load(Configurator.class).findFirst().orElseThrow();
      first.setContext(CONTEXT);
      first.configure(CONTEXT);
    } finally {
      System.clearProperty("logback.configurationFile");
    }

    assertInstalled();
  }

  static final class Program {
    private Program() {}

    public static void main(String[] order) {
      try (Span span = Tlog.start("request")) {
        for (String api : order) {
          Consumer<String> log =
              api.equals("tlog")
                  ? Tlog.logger("shop")::info
                  : LoggerFactory.getLogger("shop")::info;
          log.accept(api);
          log.accept(api);
        }
      }
    }
  }

  private Child program(String... order) throws IOException {
    return Child.of(Program.class, (Object[]) order)
        .jvm(
            "-Dlogback.configurationFile="
                + Files.writeString(folder.resolve("own.xml"), xml("%m %.-1X{span_id:--}", "")));
  }

  @ParameterizedTest
  @ValueSource(strings = {"tlog slf4j", "slf4j tlog"})
  void jarAloneIsEnoughAndPrintsNothing(String order) throws Exception {
    Child child = program(order.split(" ")).run();

    assertThat(child.out() + child.err()).isEmpty();
    assertThat(lines()).hasSize(4).allMatch(line -> line.matches("(tlog|slf4j) \\p{XDigit}"));
  }

  @Test
  void repeatsAreLimitedForLogbacksAppendersTooAndMasksGetANotice() throws Exception {
    Child child = program("slf4j").env("TLOG_REPEATS", "1/1h").env("TLOG_MASK", "email").run();

    assertThat(lines())
        .satisfiesExactly(
            first -> assertThat(first).startsWith("slf4j"),
            summary -> assertThat(summary).startsWith("1 more like this"));
    assertThat(child.err()).containsOnlyOnce("Logback's appenders get SLF4J's logs as they are");
  }

  @Test
  void otherProviderGetsANoticeAndTheConsole() throws Exception {
    Child child =
        program("tlog").jvm("-Dslf4j.provider=org.slf4j.helpers.NOP_FallbackServiceProvider").run();

    assertThat(child.err())
        .contains("NOPLoggerFactory, and not Logback")
        .containsPattern("INF .* tlog");
  }
}
