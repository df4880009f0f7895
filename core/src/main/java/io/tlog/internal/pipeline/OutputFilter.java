package io.tlog.internal.pipeline;

import io.tlog.internal.filter.LoggerFilter;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import io.tlog.internal.wire.Levels;
import java.util.List;

/** Which events a destination wants. The levels, the tags and the loggers apply to logs alone. */
public record OutputFilter(
    boolean logs,
    boolean spans,
    boolean metrics,
    int level,
    int maxLevel,
    TagFilter tags,
    LoggerFilter loggers) {
  public static final OutputFilter ALL =
      new OutputFilter(
          true, true, true, Levels.LOWEST, Levels.NONE, TagFilter.ALL, LoggerFilter.ALL);

  public OutputFilter forLogsAlone() {
    return new OutputFilter(logs, false, false, level, maxLevel, tags, loggers);
  }

  boolean wantsAnyLog() {
    return logs && level < Levels.NONE;
  }

  /** Whether it tells one logger from another. */
  boolean selectsLoggers() {
    return tags != TagFilter.ALL || loggers != LoggerFilter.ALL;
  }

  boolean wantsLevel(int logLevel) {
    return logLevel >= level && logLevel <= maxLevel;
  }

  boolean wantsLogsOf(String logger, List<String> logTags) {
    return logs && tags.admits(logTags) && loggers.admits(logger);
  }

  boolean wants(EventView event) {
    return switch (event.kind()) {
      case EventView.LOG ->
          wantsLevel(event.level())
              && (selectsLoggers() ? wantsLogsOf(event.text(Key.LOGGER), event.tags()) : logs);
      case EventView.METRIC -> metrics;
      default -> spans;
    };
  }
}
