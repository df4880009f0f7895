package io.tlog.slf4j;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.junit.CaptureLogs;
import io.tlog.junit.LoggedEvents;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

class CaptureLogsTest {
  private static final Logger LOG = LoggerFactory.getLogger("shop.Orders");

  @Test
  @CaptureLogs("shop=debug")
  void staticLoggerIsCaptured(LoggedEvents events) {
    LOG.info("order {}", 7);
    LOG.debug("detail");
    assertThat(events.messages()).containsExactly("order 7", "detail");
  }

  @AfterAll
  static void levelIsBack() {
    assertThat(LOG.isDebugEnabled()).isFalse();
  }
}
