package io.tlog.internal.pipeline;

import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Levels;
import java.util.List;

/** Which events a destination wants. The level and the tags apply to logs alone. */
public record OutputFilter(
    boolean logs, boolean spans, boolean metrics, int level, TagFilter tags) {
  public static final OutputFilter ALL =
      new OutputFilter(true, true, true, Levels.LOWEST, TagFilter.ALL);

  boolean wantsLog(int logLevel, List<String> logTags) {
    return logs && logLevel >= level && tags.admits(logTags);
  }

  boolean wants(EventView event) {
    return switch (event.kind()) {
      case EventView.LOG -> wantsLog(event.level(), event.has(Key.TAGS) ? event.tags() : List.of());
      case EventView.METRIC -> metrics;
      default -> spans;
    };
  }
}
