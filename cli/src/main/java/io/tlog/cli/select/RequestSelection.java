package io.tlog.cli.select;

import io.tlog.Level;
import io.tlog.cli.keys.Lookup;
import io.tlog.internal.wire.EventView;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The options of a selection, applied to whole requests. Each condition is a bit, and a request has
 * the bits that any of its events meets. Its start decides whether it is in the time range: by
 * overlap, slow requests would be selected more often than others.
 */
public final class RequestSelection {
  private final Selection options;
  private final List<Condition> conditions;
  private final List<Condition> surveyed;
  private final @Nullable TimeRange range;
  private final String kinds;
  private final long slowerNanos;
  private final long wanted;

  public RequestSelection(Selection options) {
    this.options = options;
    conditions = options.conditions();
    options.having.forEach(text -> conditions.add(new Having(text)));
    int lowest = options.lowestLevel();
    if (lowest > Level.TRACE.number()) {
      conditions.add(event -> event.kind() == EventView.LOG && event.level() >= lowest);
    }
    range =
        options.since == null && options.until == null
            ? null
            : new TimeRange(options.since, options.until);
    surveyed =
        Stream.concat(conditions.stream(), Stream.ofNullable(range).map(TimeRange::earlyEnough))
            .toList();
    kinds = options.kinds();
    slowerNanos = options.slowerNanos();
    wanted = Condition.bitsOfSelected(conditions);
    if (surveyed.isEmpty() && !options.failed && slowerNanos < 0) {
      throw new IllegalArgumentException(
          "say which requests to explain, as with --failed, --slower 500ms, --since 12:00 or --where");
    }
  }

  /** Whether the event is of a kind that is looked at. */
  public boolean admits(EventView event) {
    return event.kind() != EventView.METRIC && kinds.indexOf(event.kind()) >= 0;
  }

  public long bitsMetBy(EventView event) {
    for (Condition condition : surveyed) {
      condition.survey(event);
    }
    return Condition.bitsMetBy(conditions, event);
  }

  public boolean selects(long met, boolean failed, long start, long nanos) {
    return met == wanted
        && (failed || !options.failed)
        && nanos > slowerNanos
        && (range == null || range.contains(start));
  }

  public void tellDoubts() {
    Condition.tellDoubts(surveyed);
  }

  /** Returns the keys that the conditions name. */
  public List<Lookup> keys() {
    return Stream.concat(options.where.stream(), options.having.stream())
        .map(text -> new Where(text).key)
        .toList();
  }

  public List<String> searchedTexts() {
    return options.grep;
  }

  public boolean isByFailure() {
    return options.failed || options.lowestLevel() >= Level.WARN.number();
  }

  public boolean isByDuration() {
    return slowerNanos >= 0;
  }

  public boolean isByTime() {
    return range != null;
  }
}
