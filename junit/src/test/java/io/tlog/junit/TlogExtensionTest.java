package io.tlog.junit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.tlog.Logger;
import io.tlog.testing.StandardError;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.testkit.engine.EngineTestKit;

@Topics("sql")
class TlogExtensionTest {
  private final Logger fromConstructor;

  TlogExtensionTest(Logger log) {
    fromConstructor = log;
  }

  @RepeatedTest(2)
  void eachTestHasItsOwnEvents(Logger log, LoggedEvents events) {
    fromConstructor.v("sql").info("query");
    log.v("dump").info("off");
    assertThat(events.messages()).containsExactly("query");
  }

  @Test
  @Topics("dump")
  void methodChoosesItsTopics(Logger log, LoggedEvents events) {
    log.v("dump").info("on", "n", 1);
    assertThat(events.single("on").fields()).containsEntry("n", 1L);
    assertThatThrownBy(() -> events.single("other")).isInstanceOf(AssertionError.class);
  }

  @ExtendWith(TlogExtension.class)
  static class Sample {
    @Test
    void passes(Logger log) {
      log.info("unseen");
    }

    @Test
    void fails(Logger log) {
      log.info("the clue");
      throw new AssertionError();
    }
  }

  @Test
  void printsEventsOnlyOnFailure() {
    try (StandardError err = new StandardError()) {
      EngineTestKit.engine("junit-jupiter")
          .selectors(DiscoverySelectors.selectClass(Sample.class))
          .execute()
          .testEvents()
          .assertStatistics(tests -> tests.failed(1).succeeded(1));
      assertThat(err.text()).contains("the clue").doesNotContain("unseen");
    }
  }
}
