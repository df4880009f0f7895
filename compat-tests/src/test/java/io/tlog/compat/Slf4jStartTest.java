package io.tlog.compat;

import static org.assertj.core.api.Assertions.assertThat;

import io.tlog.testing.Child;
import java.util.concurrent.Phaser;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class Slf4jStartTest {
  static final class Races {
    public static void main(String[] arguments) {
      Phaser together = new Phaser(8);
      for (int i = 0; i < 8; i++) {
        new Thread(
                () -> {
                  together.arriveAndAwaitAdvance();
                  LoggerFactory.getLogger("start")
                      .info("from {}", Thread.currentThread().getName());
                },
                "worker" + i)
            .start();
      }
    }
  }

  @Test
  void callsMadeWhileSlf4jStartsAreReplayedUnderTheirOwnThreads() throws Exception {
    assertThat(Child.of(Races.class).env("TLOG_OUTPUT", "stdout").run().out().lines())
        .hasSize(8)
        .doesNotHaveDuplicates()
        .allMatch(line -> line.matches(".*\\[(worker\\d)].* from \\1"));
  }
}
