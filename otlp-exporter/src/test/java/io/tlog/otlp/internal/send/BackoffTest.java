package io.tlog.otlp.internal.send;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class BackoffTest {
  @Test
  void flushShortensOurPauseButNotTheServers() {
    AtomicLong now = new AtomicLong();
    Backoff backoff = new Backoff(now::get);
    for (int failure = 0; failure < 20; failure++) {
      now.addAndGet(SECONDS.toNanos(60));
      backoff.failed(SECONDS.toNanos(30));
    }
    now.addAndGet(SECONDS.toNanos(30));
    assertThat(backoff.allows(true)).as("at the server's time").isFalse();
    now.addAndGet(SECONDS.toNanos(1));
    assertThat(List.of(backoff.allows(true), backoff.allows(false))).containsExactly(true, false);
    now.addAndGet(SECONDS.toNanos(9));
    assertThat(backoff.allows(false)).isTrue();
  }
}
