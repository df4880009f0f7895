package io.tlog.testing;

import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;

/** A clock that stands still until a test moves it. */
public final class MovableClock extends Clock {
  private final ZoneId zone;
  private volatile Instant now;

  public MovableClock(String start, String zone) {
    now = Instant.parse(start);
    this.zone = ZoneId.of(zone);
  }

  public synchronized void advance(Duration step) {
    now = now.plus(step);
  }

  @Override
  public Instant instant() {
    return now;
  }

  @Override
  public ZoneId getZone() {
    return zone;
  }

  @Override
  public Clock withZone(ZoneId other) {
    return new MovableClock(now.toString(), other.getId());
  }
}
