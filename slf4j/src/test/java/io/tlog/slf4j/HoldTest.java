package io.tlog.slf4j;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.Event;
import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.junit.LoggedEvents;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

class HoldTest {
  private final org.slf4j.Logger log = LoggerFactory.getLogger("com.shop.Orders");
  private final LoggedEvents events = new LoggedEvents();

  @BeforeEach
  void hold() {
    Tlog.configure("discard", events);
    Tlog.setHold("com.shop=debug");
  }

  @AfterEach
  void restore() {
    Tlog.setHold("");
    Tlog.configure("discard");
    MDC.clear();
  }

  @Test
  void debugIsOnOnlyInASpan() {
    assertThat(log.isDebugEnabled()).isFalse();
    try (Span span = Tlog.start("request")) {
      assertThat(log.isDebugEnabled()).isTrue();
      assertThat(log.isTraceEnabled()).isFalse();
      assertThat(LoggerFactory.getLogger("org.other").isDebugEnabled()).isFalse();
      log.debug("of a request that ends well");
    }
    assertThat(events.of(Event.Kind.LOG)).isEmpty();
  }

  @Test
  void errorReleasesEachFormOfCallWithTheContextThatItHad() {
    try (Span span = Tlog.start("request")) {
      MDC.put("step", "first");
      log.debug("took {} ms", 5);
      MDC.put("step", "second");
      log.atDebug().addKeyValue("password", "hunter2").log("fluent");
      log.error("failed");
    }
    List<Event> logs = events.of(Event.Kind.LOG);
    assertThat(logs).extracting(Event::message).containsExactly("took 5 ms", "fluent", "failed");
    assertThat(logs.get(0).fields())
        .containsEntry("tlog.held", true)
        .containsEntry("step", "first");
    assertThat(logs.get(1).toString()).contains("password").doesNotContain("hunter2");
  }
}
