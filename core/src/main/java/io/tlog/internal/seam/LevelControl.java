package io.tlog.internal.seam;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import io.tlog.Level;
import io.tlog.Logger;
import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.pipeline.LogCounts;
import io.tlog.internal.pipeline.Pipeline;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/** The levels of a logger's family, as a framework shows and sets them. */
public final class LevelControl {
  private final Pipeline pipeline;
  private final Thresholds levels;

  public LevelControl(Logger logger) {
    pipeline = LoggerInternals.get().pipeline(logger);
    levels = pipeline.levels;
  }

  /** Returns the lowest level that a logger of this name writes. */
  public int levelOf(String logger) {
    return levels.levelOf(logger);
  }

  public int levelWithoutRule() {
    return levels.lowest();
  }

  /** Returns the levels that rules give, the defaults among them. The root's name is empty. */
  public Map<String, Integer> levelRules() {
    return levels.rules().byName();
  }

  /** Replaces the rules that apply where the user's have none for the same name. */
  public void setDefaultLevels(Map<String, Integer> byName) {
    levels.setDefaults(LevelRules.of(byName));
  }

  /** Replaces the rules that win over the user's and the defaults for the same name. */
  public void setOverridingLevels(Map<String, Integer> byName) {
    levels.setOverrides(LevelRules.of(byName));
  }

  /** Reads rules as {@code Tlog.setLevels} does, and throws as it does. */
  public static Map<String, Integer> parse(String rules) {
    return LevelRules.parse(rules).byName();
  }

  /** Removes the user's rule for this name, so that its default applies. */
  public void removeLevelRule(String name) {
    levels.removeRule(name);
  }

  public Set<String> loggerNames() {
    return levels.names();
  }

  /** Runs what is made of the levels now and after each change, in the place of any earlier one. */
  public void follow(Function<Thresholds, Runnable> follower) {
    Runnable follow = follower.apply(levels);
    levels.setListener(follow);
    follow.run();
  }

  /** Counts logs from now on, and returns the counts by level. Held logs are not among them. */
  public ToLongFunction<Level> countLogs() {
    pipeline.change(
        draft -> draft.logCounts = requireNonNullElseGet(draft.logCounts, LogCounts::new));
    LogCounts counts = requireNonNull(pipeline.settingsAsTheyAre().logCounts);
    return level -> counts.of(level.number());
  }
}
