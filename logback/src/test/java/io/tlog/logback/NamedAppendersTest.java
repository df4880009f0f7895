package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Tlog;
import org.junit.jupiter.api.Test;

class NamedAppendersTest extends WithLogback {
  private static String onlyAt(String level) {
    return """
        <appender name="%1$s" class="io.tlog.logback.TlogAppender">
          <filter class="ch.qos.logback.classic.filter.LevelFilter">
            <level>%1$s</level><onMatch>ACCEPT</onMatch><onMismatch>DENY</onMismatch>
          </filter>
        </appender>
        <root><appender-ref ref="%1$s"/></root>
        """
        .formatted(level);
  }

  @Test
  void logComesThroughWhicheverAppenderAdmitsIt() throws Exception {
    configure("%m", onlyAt("INFO") + onlyAt("ERROR") + onlyAt("DEBUG"));
    Tlog.setHold("debug");

    TLOG.run(
        "request",
        span -> {
          SLF4J.debug("held");
          SLF4J.info("usual");
          SLF4J.warn("filtered");
          SLF4J.error("failed");
        });

    assertThat(messages()).containsExactly("usual", "held", "failed");
  }

  @Test
  void logThatPassesSeveralComesOnce() throws Exception {
    configure(
        "%m",
        """
        <appender name="TLOG" class="io.tlog.logback.TlogAppender"/>
        <appender name="ASYNC" class="ch.qos.logback.classic.AsyncAppender"><appender-ref ref="TLOG"/></appender>
        <logger name="shop"><appender-ref ref="TLOG"/></logger>
        <root><appender-ref ref="TLOG"/><appender-ref ref="ASYNC"/></root>
        """);

    SLF4J.info("same");
    SLF4J.info("same");
    CONTEXT.getLogger("ROOT").getAppender("ASYNC").stop();

    assertThat(messages()).containsExactly("same", "same");
  }
}
