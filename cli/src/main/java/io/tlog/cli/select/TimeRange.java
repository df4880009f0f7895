package io.tlog.cli.select;

import io.tlog.cli.keys.Timestamps;
import io.tlog.internal.support.Text;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.otel.internal.mapping.MappedSpan;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * {@code --since} and {@code --until}, as two conditions. A span meets both if any part of it lies
 * in the range: its finish is late enough, and its start early enough.
 */
final class TimeRange {
  private final long from;
  private final long to;
  private long earliest = Long.MAX_VALUE;
  private long latest = Long.MIN_VALUE;

  TimeRange(@Nullable String since, @Nullable String until) {
    from = since == null ? Long.MIN_VALUE : parse(since);
    to = until == null ? Long.MAX_VALUE : parse(until);
    if (from > to) {
      throw new IllegalArgumentException("--since is later than --until");
    }
  }

  private static long parse(String text) {
    long time = Timestamps.ofArgument(text);
    if (time == Timestamps.NONE) {
      throw new IllegalArgumentException(
          Text.quote(text)
              + " is not a time such as 12:00, 2026-01-31, 2026-01-31T12:00:00Z or 15m");
    }
    return time;
  }

  boolean contains(long time) {
    return time != Timestamps.NONE && time >= from && time < to;
  }

  private static long timeOf(EventView event) {
    return MappedSpan.timeOfLog(event, Timestamps.NONE);
  }

  /** The condition that a span with no finish also meets, because it may still be running. */
  Condition lateEnough() {
    return event -> timeOf(event) != Timestamps.NONE && timeOf(event) >= from;
  }

  Condition earlyEnough() {
    return new Condition() {
      @Override
      public boolean isMetBy(EventView event) {
        return timeOf(event) != Timestamps.NONE
            && timeOf(event) - event.integer(Key.ELAPSED, 0) < to;
      }

      @Override
      public void survey(EventView event) {
        if (timeOf(event) != Timestamps.NONE) {
          earliest = Math.min(earliest, timeOf(event));
          latest = Math.max(latest, timeOf(event));
        }
      }

      @Override
      public String doubt() {
        if (earliest > latest) {
          return "no event has a time";
        }
        return latest >= from && earliest < to
            ? ""
            : "the input is outside that time range: it runs from "
                + local(earliest)
                + " to "
                + local(latest);
      }
    };
  }

  private static OffsetDateTime local(long nanos) {
    return Instant.ofEpochSecond(0, nanos)
        .truncatedTo(ChronoUnit.SECONDS)
        .atZone(ZoneId.systemDefault())
        .toOffsetDateTime();
  }
}
