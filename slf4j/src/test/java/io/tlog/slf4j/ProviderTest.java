package io.tlog.slf4j;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;

import io.tlog.Event;
import io.tlog.Level;
import io.tlog.Secret;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.io.IOException;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.Marker;
import org.slf4j.MarkerFactory;

class ProviderTest {
  private final org.slf4j.Logger log = LoggerFactory.getLogger("io.netty.Pool");
  private final LoggedEvents events = new LoggedEvents();

  @BeforeEach
  void configure() {
    Tlog.configure("discard?caller", events);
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
}
