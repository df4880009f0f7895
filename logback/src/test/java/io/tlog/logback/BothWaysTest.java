package io.tlog.logback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.LoggingEventVO;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.core.UnsynchronizedAppenderBase;
import ch.qos.logback.core.read.ListAppender;
import io.tlog.Event;
import io.tlog.Span;
import io.tlog.Tlog;
import java.io.ByteArrayOutputStream;
import java.io.ObjectOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.MarkerFactory;

class BothWaysTest extends WithLogback {
  @Test
  void eachLogReachesEachSideOnce() throws Exception {
    configure("%p %c %m [%kvp] %marker %X{user} %M%nopex", "");
    MDC.put("user", "ann");

    SLF4J
        .atInfo()
        .addKeyValue("n", 1)
        .addMarker(MarkerFactory.getMarker("audit"))
        .log("theirs {}", 7);
    TLOG.tags("audit").fatal("ours", "n", 2, "password", "x");
    SLF4J.debug("off");
    TLOG.debug("off");

    assertThat(lines())
        .containsExactly(
            "INFO shop.Orders theirs 7 [n=\"1\"] audit ann eachLogReachesEachSideOnce",
            "ERROR shop.Orders ours [n=\"2\" password=\"<hidden>\"] audit ann eachLogReachesEachSideOnce");
    assertThat(messages()).containsExactly("theirs 7", "ours");
    assertThat(logs().get(0).fields())
        .containsExactly(Map.entry("user", "ann"), Map.entry("n", 1L));
    assertThat(logs()).allMatch(log -> log.tags().equals(List.of("audit")));
    assertThat(CONTEXT.getTurboFilterList()).as("with no hold, calls pay for no filter").isEmpty();
  }

  @Test
  void listAppenderGetsTheLiveExceptionAndTypedPairs() throws Exception {
    configure("%m", "");
    ListAppender<ILoggingEvent> list = new ListAppender<>();
    list.start();
    CONTEXT.getLogger("shop").addAppender(list);
    Exception error = new IllegalStateException("declined");

    TLOG.error("failed", "took", Duration.ofSeconds(2), error);
    SLF4J.warn("theirs");

    assertThat(list.list)
        .extracting(ILoggingEvent::getFormattedMessage)
        .containsExactly("failed", "theirs");
    assertThat(((ThrowableProxy) list.list.get(0).getThrowableProxy()).getThrowable())
        .isSameAs(error);
    assertThat(list.list.get(0).getKeyValuePairs())
        .extracting(pair -> pair.value)
        .containsExactly(Duration.ofSeconds(2));
  }

  @Test
  void maskedExceptionOfOursIsMaskedInLogbackToo() throws Exception {
    configure("%m", "");
    Tlog.setMask("email");

    TLOG.error("failed", new IllegalStateException("no ann@example.com"));

    assertThat(lines()).startsWith("failed", "java.lang.IllegalStateException: no <hidden>");
  }

  @Test
  void idsAreInEachEventsMdcAndNotInTheApplications() throws Exception {
    configure(
        "%m %X{trace_id}-%X{span_id}",
        """
        <appender name="ASYNC" class="ch.qos.logback.classic.AsyncAppender"><appender-ref ref="FILE"/></appender>
        <logger name="apart" additivity="false"><appender-ref ref="ASYNC"/></logger>
        """);
    ListAppender<ILoggingEvent> list = new ListAppender<>();
    list.start();
    CONTEXT.getLogger("shop").addAppender(list);
    String ids;
    try (Span span = TLOG.start("request")) {
      ids = span.traceId() + "-" + span.spanId();
      SLF4J.info("theirs");
      TLOG.info("ours");
      LoggerFactory.getLogger("apart").info("apart");
      assertThat(MDC.get("trace_id")).isNull();
    }
    SLF4J.info("after");

    await()
        .untilAsserted(
            () ->
                assertThat(lines())
                    .containsExactlyInAnyOrder(
                        "theirs " + ids, "ours " + ids, "apart " + ids, "after -"));
    assertThat(logs().get(0).traceId() + "-" + logs().get(0).spanId()).isEqualTo(ids);
    assertThat(logs().get(0).fields()).isEmpty();
    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    new ObjectOutputStream(sent).writeObject(LoggingEventVO.build(list.list.get(0)));
    assertThat(sent.toString(UTF_8))
        .as("what a socket appender sends")
        .contains("trace_id")
        .doesNotContain("io.tlog.logback.internal");
  }

  @Test
  void loggerThatIsNotAdditiveComesOnlyThroughANamedAppender() throws Exception {
    configure(
        "%m",
        """
        <appender name="TLOG" class="io.tlog.logback.TlogAppender"/>
        <appender name="ASYNC" class="ch.qos.logback.classic.AsyncAppender"><appender-ref ref="TLOG"/></appender>
        <logger name="apart" additivity="false"><appender-ref ref="FILE"/></logger>
        <logger name="named" additivity="false"><appender-ref ref="TLOG"/></logger>
        <logger name="both"><appender-ref ref="TLOG"/></logger>
        <logger name="later"><appender-ref ref="ASYNC"/></logger>
        """);
    String trace;
    try (Span span = TLOG.start("request")) {
      trace = span.traceId();
      Stream.of("apart", "named", "both", "later")
          .forEach(name -> LoggerFactory.getLogger(name + ".Child").info(name));
    }
    await().until(() -> messages().contains("later"));

    assertThat(messages()).containsExactly("named", "both", "later");
    assertThat(logs()).extracting(Event::traceId).containsOnly(trace);
    assertThat(lines()).containsExactly("apart", "both", "later");
  }

  @Test
  void appenderThatLogsCausesNoLoop() throws Exception {
    configure("%m", "");
    Tlog.setHold("debug");
    UnsynchronizedAppenderBase<ILoggingEvent> talker =
        new UnsynchronizedAppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            SLF4J.debug("sending");
            Tlog.logger("other").info("sent " + event.getMessage());
          }
        };
    talker.start();
    CONTEXT.getLogger("shop").addAppender(talker);

    TLOG.run(
        "request",
        span -> {
          SLF4J.debug("held");
          SLF4J.error("failed");
          TLOG.info("ours");
        });

    assertThat(lines())
        .containsOnlyOnce("held", "failed", "ours", "sent failed")
        .hasSizeLessThan(12);
    assertThat(messages()).containsOnlyOnce("held", "failed", "ours", "sent ours");
  }

  @Test
  void levelsOfLogbackApplyToOurLogsAndTlogsRulesWinByName() throws Exception {
    configure("%m", "<logger name='shop' level='DEBUG'/><logger name='quiet' level='OFF'/>");
    assertThat(TLOG.enabled(io.tlog.Level.DEBUG)).isTrue();
    Tlog.logger("quiet").fatal("off");
    CONTEXT.getLogger("shop").setLevel(Level.WARN);
    assertThat(TLOG.enabled(io.tlog.Level.INFO)).isFalse();

    Tlog.setLevels("shop=trace,other=error");
    SLF4J.trace("theirs");
    SLF4J.atDebug().log("fluent");
    TLOG.trace("ours");
    LoggerFactory.getLogger("other").warn("off");
    LoggerFactory.getLogger("third").info("usual");

    assertThat(lines()).containsExactly("theirs", "fluent", "ours", "usual").isEqualTo(messages());
  }

  @Test
  void turboFilterSeesEveryTagOfOurs() throws Exception {
    configure(
        "%m",
        """
        <turboFilter class="ch.qos.logback.classic.turbo.MarkerFilter">
          <Marker>SECRET</Marker><OnMatch>DENY</OnMatch>
        </turboFilter>
        """);

    TLOG.tags("SECRET", "a").info("first");
    TLOG.tags("a", "SECRET").info("last");
    TLOG.tags("a", "b").info("open");

    assertThat(lines()).containsExactly("open");
  }
}
