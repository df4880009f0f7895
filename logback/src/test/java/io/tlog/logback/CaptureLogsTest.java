package io.tlog.logback;

import static io.tlog.logback.WithLogback.CONTEXT;
import static io.tlog.logback.WithLogback.SLF4J;
import static io.tlog.logback.WithLogback.TLOG;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import io.tlog.Tlog;
import io.tlog.junit.CaptureLogs;
import io.tlog.junit.LoggedEvents;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.slf4j.bridge.SLF4JBridgeHandler;

@CaptureLogs
class CaptureLogsTest {
  @BeforeAll
  static void startAtInfo() {
    Tlog.configure("logback");
    CONTEXT.reset();
    CONTEXT.getLogger("ROOT").setLevel(Level.INFO);
    SLF4JBridgeHandler.uninstall();
  }

  @AfterAll
  static void levelIsBack() {
    assertThat(SLF4J.isDebugEnabled()).isFalse();
    CONTEXT.reset();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void eachApiIsCapturedOnce(boolean julIsBridged, LoggedEvents events) {
    if (julIsBridged) {
      SLF4JBridgeHandler.install();
    }
    SLF4J.info("order {}", 7);
    SLF4J.debug("unseen");
    TLOG.info("tlog");
    Logger.getLogger("shop.Orders").info("jul");
    SLF4JBridgeHandler.uninstall();
    assertThat(events.messages()).containsExactly("order 7", "tlog", "jul");
  }

  @Test
  @CaptureLogs("shop=debug")
  void levelsWinOverLogbacks(LoggedEvents events) {
    SLF4J.debug("slf4j");
    SLF4J.atDebug().log("fluent");
    TLOG.debug("tlog");
    CONTEXT.getLogger("other").debug("unseen");
    assertThat(events.messages()).containsExactly("slf4j", "fluent", "tlog");
  }
}
