package io.tlog.slf4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.tlog.Event;
import io.tlog.Level;
import io.tlog.Secret;
import io.tlog.Tlog;
import io.tlog.internal.wire.RecordSink;
import io.tlog.junit.LoggedEvents;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;
import org.slf4j.event.SubstituteLoggingEvent;
import org.slf4j.helpers.SubstituteLogger;

class ProviderTest {
  private final org.slf4j.Logger log = LoggerFactory.getLogger("io.netty.Pool");
  private final LoggedEvents events = new LoggedEvents();

  @BeforeEach
  void configure() {
    Tlog.configure("discard?caller", events);
    Tlog.setLevels("");
    Tlog.setVerbosity("");
    Tlog.setTagFilter("");
    MDC.clear();
  }

  @Test
  void formatsAndKeepsThrowableAndCaller() {
    log.warn("took {} ms", 5, new IOException("why"));
    Event event = events.single("took 5 ms");
    assertThat(event.level()).isEqualTo(Level.WARN);
    assertThat(event.loggerName()).isEqualTo("io.netty.Pool");
    assertThat(event.fields().get("err")).asString().contains("why");
    assertThat(event.caller().orElseThrow().function())
        .endsWith("formatsAndKeepsThrowableAndCaller");
  }

  @Test
  @SuppressWarnings("deprecation")
  void keepsTypedPairsMdcAndMarkers() {
    Marker marker = MarkerFactory.getDetachedMarker("audit");
    marker.add(MarkerFactory.getDetachedMarker("billing"));
    Tlog.setTagFilter("audit");
    MDC.put("user", "ann");
    log.atInfo()
        .addMarker(marker)
        .addKeyValue("n", 3)
        .addKeyValue("password", "x")
        .log("paid {}", "now");
    log.info("untagged");
    assertThat(events.messages()).containsExactly("paid now");
    assertThat(events.single("paid now").fields())
        .containsExactly(entry("user", "ann"), entry("n", 3L), entry("password", Secret.of("")));
    assertThat(events.single("paid now").tags()).containsExactly("audit", "billing");
  }

  /** These are the steps that SLF4J takes with a call that comes while another thread starts it. */
  @Test
  void hidesPairsThatSlf4jMergedIntoTheMessageWhileItStarted() {
    Queue<SubstituteLoggingEvent> kept = new ArrayDeque<>();
    SubstituteLogger early = new SubstituteLogger("early", kept, false);
    early.atInfo().addKeyValue("passwd", "hunter2").addKeyValue("n", 3).log("paid {}", "now");
    early.atInfo().addKeyValue("body", "{\"apiKey\":\"hunter3\"}").log("sent");
    early.atInfo().addKeyValue("secret", "hunter4").log("login, password: {}", "hunter5");
    early.info("user={} password={} token: expired", "ann", "hunter6");
    assertThat(kept)
        .extracting(SubstituteLoggingEvent::getMessage)
        .anyMatch(message -> message.contains("hunter2"));
    early.setDelegate(log);
    kept.forEach(early::log);
    assertThat(events.messages())
        .hasSize(4)
        .noneMatch(message -> message.contains("hunter"))
        .contains("user=ann password=<hidden> token: expired");
  }

  @Test
  void recordHasThePatternAndSaysWhichFieldsAreTheMdcs() {
    List<Object> seen = new ArrayList<>();
    RecordSink sink =
        event -> {
          seen.add(event.pattern());
          IntStream.range(0, event.fieldCount()).forEach(i -> seen.add(event.isFromContext(i)));
        };
    Tlog.configure("", sink);
    MDC.put("user", "ann");
    log.atInfo().addKeyValue("n", 3).log("paid {}", "now");
    assertThat(seen).containsExactly("paid {}", true, false);
  }

  @Test
  void mdcStaysOnItsThread() throws InterruptedException {
    MDC.put("user", "ann");
    Thread thread = new Thread(() -> log.info("elsewhere"));
    thread.start();
    thread.join();
    assertThat(events.single("elsewhere").fields()).isEmpty();
  }

  @Test
  void defaultsToInfoUntilVerbosityOpensLibrary() {
    log.debug("closed");
    Tlog.setVerbosity("io.netty.*=debug");
    log.debug("open");
    log.trace("too fine");
    LoggerFactory.getLogger("other").debug("other");
    assertThat(events.messages()).containsExactly("open");
  }

  @Test
  void followsLevelsByLogger() {
    Tlog.setLevels("warn,io.netty=debug");
    log.debug("open");
    log.trace("too fine");
    LoggerFactory.getLogger("other").info("quiet");
    assertThat(events.messages()).containsExactly("open");
  }

  @Test
  void mdcIsOnEveryLogOfItsThread() {
    java.util.logging.Logger jul = java.util.logging.Logger.getAnonymousLogger();
    jul.setUseParentHandlers(false);
    jul.addHandler(new io.tlog.jdk.TlogHandler());
    MDC.put("request", "r1");
    log.info("slf4j");
    Tlog.info("native");
    jul.info("jul");
    Tlog.info("own", "request", "r2");
    assertThat(events.messages())
        .extracting(message -> events.single(message).fields().get("request"))
        .containsExactly("r1", "r1", "r1", "r2");
  }

  record Login(String user, String password) {}

  @Test
  void hidesASecretInARecordAndFindsAThrowableAmongTheArguments() {
    log.info("login {}", new Login("ann", "hunter2"));
    log.error("alone", (Object) new IOException("why"));
    assertThat(events.messages())
        .containsExactly("login Login[user=ann, password=<hidden>]", "alone");
    assertThat(events.single("alone").fields()).containsKey("err");
  }

  private static final class Wrapper {
    static void info(org.slf4j.Logger log, String message) {
      ((org.slf4j.spi.LocationAwareLogger) log)
          .log(
              null,
              Wrapper.class.getName(),
              org.slf4j.spi.LocationAwareLogger.INFO_INT,
              message,
              null,
              null);
    }

    static void fluent(org.slf4j.Logger log, String message) {
      org.slf4j.spi.LoggingEventBuilder event = log.atInfo();
      ((org.slf4j.spi.CallerBoundaryAware) event).setCallerBoundary(Wrapper.class.getName());
      event.log(message);
    }
  }

  @Test
  void callerIsWhoCalledTheWrapper() {
    Wrapper.info(log, "classic");
    Wrapper.fluent(log, "fluent");
    assertThat(List.of("classic", "fluent"))
        .allSatisfy(
            message ->
                assertThat(events.single(message).caller().orElseThrow().function())
                    .endsWith("callerIsWhoCalledTheWrapper"));
  }
}
