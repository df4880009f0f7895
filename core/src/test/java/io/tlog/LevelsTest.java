package io.tlog;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.tlog.jdk.TlogHandler;
import io.tlog.testing.Child;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.management.Attribute;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each test has a process of its own, because the rules belong to the process. */
class LevelsTest {
  private static final String BARE = "stdout?date=off&time=off&thread=off&levelwidth=0";

  /** Prints the lowest level that passes for each name, which must be the same for every API. */
  static final class Lowest {
    public static void main(String[] names) {
      TlogHandler.install();
      List<Event> events = new ArrayList<>();
      Tlog.configure("", (event, offset, length) -> events.add(Event.parse(event, offset, length)));
      for (String name : names) {
        List.of(Level.TRACE, Level.DEBUG, Level.INFO, Level.WARN, Level.ERROR)
            .forEach(level -> Tlog.logger(name).at(level).log("native"));
        for (System.Logger.Level level :
            EnumSet.range(System.Logger.Level.TRACE, System.Logger.Level.ERROR)) {
          new io.tlog.jdk.TlogLoggerFinder()
              .getLogger(name, Lowest.class.getModule())
              .log(level, "system");
        }
        List.of("FINER", "FINE", "INFO", "WARNING", "SEVERE")
            .forEach(
                level ->
                    java.util.logging.Logger.getLogger(name)
                        .log(java.util.logging.Level.parse(level), "jul"));
        System.out.println(
            Stream.of("native", "system", "jul")
                .map(
                    api ->
                        events.stream()
                            .filter(event -> event.message().equals(api))
                            .map(event -> event.level().name())
                            .findFirst()
                            .orElse("OFF"))
                .distinct()
                .collect(Collectors.joining("/")));
        events.clear();
      }
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "info,org.apache.kafka=warn,com.shop=debug,com.shop.pay=off,com.shop.Cart=trace",
        " com.shop.Cart = TRACE, com.shop.pay=OFF, com.shop.*=Debug, org.apache.kafka=warning, ROOT=INFO,"
      })
  void longestNameWinsForEveryApi(String rules) throws Exception {
    Child child =
        Child.of(
                Lowest.class,
                "other",
                "org.apache.kafka.Client",
                "org.apache.kafkaesque",
                "com.shop",
                "com.shop.pay.Card",
                "com.shop.Cart")
            .env("TLOG_LEVEL", rules)
            .run();
    assertThat(child.out().lines())
        .containsExactly("INFO", "WARN", "INFO", "DEBUG", "OFF", "TRACE");
    assertThat(child.err()).isEmpty();
  }

  @Test
  void loggerThatNoRuleCoversKeepsToLogLevelAndTopics() throws Exception {
    Child child =
        Child.of(Lowest.class, "com.shop.Cart", "other", "io.netty.Pool")
            .env("TLOG_LEVEL", "com.shop=trace")
            .env("LOG_LEVEL", "debug")
            .env("TLOG_VERBOSITY", "io.netty.*=debug")
            .run();
    assertThat(child.out().lines()).containsExactly("TRACE", "DEBUG/INFO", "DEBUG");
  }

  static final class Changes {
    public static void main(String[] arguments) throws Exception {
      TlogHandler.install();
      Logger log = Tlog.logger("com.shop.Cart$Line").with("a", 1);
      java.util.logging.Logger jul = java.util.logging.Logger.getLogger("com.shop.Cart");
      Runnable show =
          () ->
              System.out.println(
                  log.enabled(Level.DEBUG) + " " + jul.isLoggable(java.util.logging.Level.FINE));
      Tlog.setLevels("warn");
      show.run();
      System.gc();
      ManagementFactory.getPlatformMBeanServer()
          .setAttribute(
              new ObjectName("io.tlog:type=Tlog"),
              new Attribute("Levels", "warn,com.shop.Cart=debug"));
      show.run();
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Tlog.setLevels("warn,com.shop=loud"))
          .withMessageContaining("com.shop=loud");
      show.run();
      Tlog.setLevels("");
      show.run();
    }
  }

  @Test
  void changeReachesLoggersThatExist() throws Exception {
    assertThat(Child.of(Changes.class).env("TLOG_JMX", "on").run().out().lines())
        .containsExactly("false false", "true true", "true true", "true false");
  }

  static final class LogsOnce {
    public static void main(String[] arguments) {
      Tlog.error("once");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "TLOG_VERBOSITY=org.apache.kafka.*=warn | use TLOG_LEVEL",
        "TLOG_VERBOSITY=com.shop.*=DEBUG | use TLOG_LEVEL",
        "TLOG_VERBOSITY=com.shop.*=debug TLOG_LEVEL=info | use TLOG_LEVEL",
        "LOG_LEVEL=com.shop=debug | go in TLOG_LEVEL",
        "LOG_LEVEL=warn TLOG_LEVEL=info | no effect while TLOG_LEVEL",
        "TLOG_LEVEL=com.shop | write it as in info,com.shop=debug",
        "TLOG_LEVEL=info;com.shop=debug | comma-separated",
        "TLOG_LEVEL=a=info,a=warn | another level",
        "TLOG_LEVELS=info | names after TLOG_ are: OUTPUT, LEVEL",
        "LOG_OUTPUT_FORMAT=json | LOG_OUTPUT_FORMAT has no effect while TLOG_OUTPUT",
        "TLOG_KEEP=errors | TLOG_KEEP has no effect without an otlp destination",
        "TLOG_CONFIG=no-such.properties | no-such.properties is ignored"
      })
  void mistakenSettingGetsOneNotice(String variables, String notice) throws Exception {
    Child child = Child.of(LogsOnce.class).env("TLOG_OUTPUT", BARE);
    Stream.of(variables.split(" ", -1))
        .map(variable -> variable.split("=", 2))
        .forEach(pair -> child.env(pair[0], pair[1]));
    assertThat(child.run().err()).hasLineCount(1).contains(notice);
    assertThat(child.out()).isEqualTo("once\n");
  }

  static final class LogsFromHook {
    public static void main(String[] arguments) {
      TlogHandler.install();
      java.util.logging.Logger jul = java.util.logging.Logger.getLogger("");
      // The JDK's own hook resets this level, which shows that it has run.
      jul.setLevel(java.util.logging.Level.CONFIG);
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    while (!java.util.logging.Level.INFO.equals(jul.getLevel())) {
                      Thread.onSpinWait();
                    }
                    jul.info("goodbye");
                  }));
    }
  }

  @Test
  void julFromAShutdownHookIsKept() throws Exception {
    assertThat(Child.of(LogsFromHook.class).env("TLOG_OUTPUT", BARE).run().out())
        .isEqualTo("goodbye\n");
  }
}
