package io.tlog.spring;

import io.tlog.Tlog;
import io.tlog.testing.Child;
import java.util.List;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import org.springframework.boot.WebApplicationType;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;

/**
 * An application that logs through every API before Boot starts, while it runs, and after it stops.
 */
final class Talker {
  static final List<String> APIS = List.of("slf4j", "log4j", "commons", "jboss", "jul", "tlog");

  private Talker() {}

  public static void main(String[] arguments) {
    if (System.getProperty("in.code") != null) {
      Tlog.configure(System.getProperty("in.code"));
    }
    talk("before");
    try (ConfigurableApplicationContext context =
        new SpringApplicationBuilder(Talker.class).web(WebApplicationType.NONE).run(arguments)) {
      talk("during");
      for (String name : List.of("shop.cart", "shop.pay", "other")) {
        LoggerFactory.getLogger(name).atDebug().addKeyValue("pin", 1234).log("detail of " + name);
      }
      java.util.logging.Logger.getLogger("shop.cart.old").fine("detail through jul");
      LoggerFactory.getLogger("loud").error("an error");
    }
    talk("after");
  }

  private static void talk(String when) {
    LoggerFactory.getLogger("talker").info("{} slf4j", when);
    org.apache.logging.log4j.LogManager.getLogger("talker").info("{} log4j", when);
    org.apache.commons.logging.LogFactory.getLog("talker").info(when + " commons");
    org.jboss.logging.Logger.getLogger("talker").infof("%s jboss", when);
    java.util.logging.Logger.getLogger("talker").info(when + " jul");
    Tlog.logger("talker").info(when + " tlog");
  }

  static List<String> lines(String... whens) {
    return Stream.of(whens).flatMap(when -> APIS.stream().map(api -> when + " " + api)).toList();
  }

  static List<String> notices(Child child) {
    return child.err().lines().filter(line -> line.startsWith("tlog: ")).toList();
  }
}
