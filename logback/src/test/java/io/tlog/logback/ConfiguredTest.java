package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import io.tlog.Tlog;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Configurations that never change the root's level, which a reset has left at debug. */
class ConfiguredTest extends WithLogback {
  @BeforeEach
  void resetFromInfo() throws Exception {
    configure("%m", "");
    CONTEXT.reset();
  }

  @Test
  void fileWithNoRoot() throws Exception {
    read(
        xml("%m", "<logger name='shop.quiet' level='OFF'/>")
            .replace("<root level=\"INFO\">", "<logger name='shop' level='DEBUG'>")
            .replace("</root>", "</logger>"));
    assertThat(CONTEXT.getTurboFilterList()).isEmpty();

    TLOG.debug("ours");
    SLF4J.debug("theirs");
    Tlog.logger("shop.quiet").info("off");
    Tlog.setLevels("shop=warn");
    SLF4J.info("below the rule");

    assertThat(lines()).containsExactly("ours", "theirs").isEqualTo(messages());
  }

  @Test
  void reloadToDebugAppliesToOurFirstLog() throws Exception {
    read(xml("%m", "").replace("INFO", "DEBUG"));

    TLOG.debug("ours");

    assertThat(lines()).containsExactly("ours");
  }

  @ParameterizedTest
  @ValueSource(strings = {"level", "appender", "start"})
  void codeThatLeavesTheRootAlone(String sign) {
    switch (sign) {
      case "level" -> CONTEXT.getLogger("other").setLevel(Level.WARN);
      case "appender" -> {
        ListAppender<ILoggingEvent> list = new ListAppender<>();
        list.start();
        CONTEXT.getLogger("shop").addAppender(list);
      }
      default -> CONTEXT.start();
    }

    SLF4J.debug("theirs");
    TLOG.debug("ours");

    assertThat(messages()).containsExactly("theirs", "ours");
    assertThat(CONTEXT.getTurboFilterList()).isEmpty();
  }
}
