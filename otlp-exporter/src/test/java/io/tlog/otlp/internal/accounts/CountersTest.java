package io.tlog.otlp.internal.accounts;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.StandardError;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;

class CountersTest {
  @Test
  void lossIsToldAfterAFullHeapStoppedItsNotice() {
    Counters counters = new Counters(() -> 3);
    counters.drop(Counters.Reason.QUEUE_FULL, 3);
    try (StandardError err = new StandardError()) {
      PrintStream working = System.err;
      System.setErr(
          new PrintStream(working) {
            @Override
            public void println(String line) {
              throw new OutOfMemoryError();
            }
          });
      counters.reportDrops();
      System.setErr(working);

      counters.reportDrops();
      counters.reportDrops();

      await().until(() -> !err.notices().isEmpty());
      assertThat(err.text()).containsOnlyOnce("3 events dropped so far, because the queue is full");
    }
  }
}
