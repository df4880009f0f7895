package io.tlog.internal.support;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.tlog.testing.MovableClock;
import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EventClockTest {
  @ParameterizedTest
  @ValueSource(ints = {-1, 1})
  void traceKeepsItsTimeWhileOthersFollowTheSystemClock(int hours) {
    MovableClock wall = new MovableClock("2026-01-01T12:00:00Z", "UTC");
    EventClock clock = new EventClock(null, wall);
    EventClock.ForTrace trace = clock.forTrace(null, clock.tick());
    long start = clock.now(trace);
    wall.advance(Duration.ofHours(hours));
    await().until(() -> (clock.now() - start) * hours > MINUTES.toNanos(50));
    assertThat(clock.now(clock.forTrace(trace, clock.tick())) - start)
        .isBetween(0L, MINUTES.toNanos(1));
  }
}
