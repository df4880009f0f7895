package io.tlog.logback;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ThrowableProxy;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.classic.turbo.TurboFilter;
import ch.qos.logback.core.spi.FilterReply;
import io.micrometer.core.instrument.binder.logging.LogbackMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.tlog.Event;
import io.tlog.Span;
import io.tlog.Tlog;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;

class HeldLogsTest extends WithLogback {
  @BeforeEach
  void hold() {
    Tlog.setHold("debug");
  }

  @Test
  void onlyAFailedRequestsLogsArriveAndBeforeItsError() throws Exception {
    configure("%p %m", "");
    for (String fate : List.of("well", "badly")) {
      TLOG.run(
          "request",
          span -> {
            if (SLF4J.isDebugEnabled()) {
              SLF4J.debug("theirs {}", fate);
            }
            TLOG.debug("ours " + fate);
            SLF4J.trace("below the hold");
            if (fate.equals("badly")) {
              SLF4J.error("failed");
              SLF4J.debug("afterwards");
            }
          });
    }

    assertThat(SLF4J.isDebugEnabled()).isFalse();
    assertThat(lines())
        .containsExactly(
            "DEBUG theirs badly", "DEBUG ours badly", "ERROR failed", "DEBUG afterwards");
    assertThat(messages()).containsExactly("theirs badly", "ours badly", "failed", "afterwards");
  }

  @Test
  void fluentCallIsHeldOrWithAnOlderLogbackDropped() throws Exception {
    configure("%m %kvp", "");
    TLOG.run("request", span -> SLF4J.atDebug().log("discarded"));
    TLOG.run(
        "request",
        span -> {
          SLF4J.atDebug().addKeyValue("n", 1).log("released");
          span.fail("");
        });

    assertThat(lines())
        .isEqualTo(seesFluentCalls() ? List.of("released tlog.held=\"true\" n=\"1\"") : List.of());
  }

  @Test
  void releaseHasTheTimeThreadMdcAndValuesOfTheCall() throws Exception {
    configure("%d{yyyy-MM-dd'T'HH:mm:ss.SSS'Z',UTC} %t %X{user} %X{span_id} %marker %m", "");
    Exception error = new IllegalStateException("outer", new IOException());
    error.addSuppressed(new Error("closing"));
    String expectedTrace = ThrowableProxyUtil.asString(new ThrowableProxy(error));
    StringBuilder cart = new StringBuilder("tea");
    AtomicReference<String> inner = new AtomicReference<>();
    try (Span request = TLOG.start("request")) {
      Thread worker =
          new Thread(
              () ->
                  request.run(
                      "work",
                      span -> {
                        inner.set(span.spanId());
                        MDC.put("user", "ann");
                        SLF4J.debug(MarkerFactory.getMarker("audit"), "cart {}", cart, error);
                      }),
              "worker");
      worker.start();
      worker.join();
      cart.append(" and cups");
      MDC.put("user", "bob");
      long called = System.currentTimeMillis();
      await().until(() -> System.currentTimeMillis() > called + 2);
      Tlog.releaseHeld();
    }

    String[] first = lines().get(0).split(" ", 2);
    assertThat(Instant.parse(first[0]))
        .isEqualTo(logs().get(0).time().orElseThrow().truncatedTo(ChronoUnit.MILLIS));
    assertThat(first[1]).isEqualTo("worker ann " + inner + " audit cart tea");
    assertThat(lines().subList(1, lines().size())).isEqualTo(expectedTrace.lines().toList());
  }

  @Test
  void releaseGoesToThatLoggersAppendersAndNoFurther() throws Exception {
    configure(
        "%m",
        """
        <appender name="AUDIT" class="ch.qos.logback.core.FileAppender"><file>FOLDER/audit.log</file><encoder><pattern>%m%n</pattern></encoder></appender>
        <logger name="audit" additivity="false"><appender-ref ref="AUDIT"/></logger>
        """);
    Tlog.configure(
        "discard", (bytes, offset, length) -> events.add(Event.parse(bytes, offset, length)));

    TLOG.run(
        "request",
        span -> {
          LoggerFactory.getLogger("audit").debug("apart");
          SLF4J.debug("usual");
          span.fail("");
        });

    assertThat(lines("audit.log")).containsExactly("apart");
    assertThat(lines()).containsExactly("usual").isEqualTo(messages());
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void applicationsTurboFiltersDecideAndAreAskedOnce(boolean first) throws Exception {
    configure("%m", "");
    List<String> asked = new ArrayList<>();
    CONTEXT
        .getTurboFilterList()
        .add(
            first ? 0 : 1,
            new TurboFilter() {
              @Override
              public FilterReply decide(
                  Marker marker,
                  Logger logger,
                  Level level,
                  String format,
                  Object[] arguments,
                  Throwable error) {
                asked.add(format);
                return format.endsWith("denied")
                    ? FilterReply.DENY
                    : format.equals("accepted") ? FilterReply.ACCEPT : FilterReply.NEUTRAL;
              }
            });

    TLOG.run(
        "request",
        span -> {
          SLF4J.debug("held");
          SLF4J.debug("denied");
          SLF4J.debug("accepted");
          SLF4J.error("error denied");
          TLOG.info("ours denied");
          SLF4J.info("usual");
          SLF4J.error("failed");
        });

    assertThat(lines()).containsExactly("accepted", "usual", "held", "failed");
    assertThat(messages()).containsExactly("accepted", "ours denied", "usual", "held", "failed");
    assertThat(asked).doesNotHaveDuplicates().hasSize(7);
  }

  @Test
  void micrometerDoesNotCountWhatIsHeld() throws Exception {
    configure("%m", "");
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    try (LogbackMetrics metrics = new LogbackMetrics()) {
      metrics.bindTo(registry);
      TLOG.run(
          "request",
          span -> {
            SLF4J.debug("discarded");
            TLOG.debug("discarded");
            SLF4J.info("theirs");
            TLOG.info("ours");
          });
      SLF4J.error("failed");
    } finally {
      // Micrometer's listener stays, and would put its filter back after each later test's reset.
      CONTEXT.getCopyOfListenerList().stream()
          .filter(listener -> listener.getClass().getName().startsWith("io.micrometer."))
          .forEach(CONTEXT::removeListener);
    }

    assertThat(
            Stream.of("debug", "info", "error")
                .map(level -> registry.get("logback.events").tag("level", level).counter().count()))
        .containsExactly(0.0, 2.0, 1.0);
  }

  private static void logAtEachLevel(String name) {
    LoggerFactory.getLogger(name).debug("theirs {}", name);
    Tlog.logger(name).debug("ours " + name);
    LoggerFactory.getLogger(name).error("their error");
    Tlog.logger(name).error("our error");
    Tlog.logger(name).fatal("our fatal error");
  }

  @ParameterizedTest
  @ValueSource(strings = {"debug", "shop=debug"})
  void widerHoldLeavesALoggerOff(String hold) throws Exception {
    configure("%m", "<logger name='shop.wire' level='OFF'/>");
    Tlog.setHold(hold);

    TLOG.run(
        "request",
        span -> {
          logAtEachLevel("shop.wire.Headers");
          span.fail("");
        });

    assertThat(lines()).isEmpty();
    assertThat(messages()).isEmpty();
  }

  @Test
  void holdThatNamesALoggerWhichIsOffTakesAllButItsErrors() throws Exception {
    configure("%m", "<logger name='wire' level='OFF'/>");
    Tlog.setHold("wire=debug");

    TLOG.run("request", span -> logAtEachLevel("wire.Well"));
    TLOG.run(
        "request",
        span -> {
          logAtEachLevel("wire.Badly");
          span.fail("");
        });

    assertThat(lines())
        .containsExactly("theirs wire.Badly", "ours wire.Badly")
        .isEqualTo(messages());
  }

  @Test
  void builderOfASuccessfulRequestWritesNothing() throws Exception {
    configure("%m", "");

    TLOG.call(
            "request",
            span -> {
              if (SLF4J.isEnabledForLevel(org.slf4j.event.Level.DEBUG)) {
                SLF4J.makeLoggingEventBuilder(org.slf4j.event.Level.DEBUG).log("in the span");
              }
              return SLF4J.atDebug();
            })
        .log("after the span");

    assertThat(lines()).isEmpty();
    assertThat(messages()).isEmpty();
  }

  @Test
  void builderThatTheApplicationsFilterEnablesIsWritten() throws Exception {
    configure(
        "%m",
        """
        <turboFilter class="ch.qos.logback.classic.turbo.MDCFilter">
          <MDCKey>user</MDCKey><Value>ann</Value><OnMatch>ACCEPT</OnMatch>
        </turboFilter>
        """);
    MDC.put("user", "ann");

    SLF4J.atDebug().log("wanted");

    assertThat(lines()).containsExactly("wanted");
  }
}
