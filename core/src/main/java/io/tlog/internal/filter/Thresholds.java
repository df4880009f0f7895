package io.tlog.internal.filter;

import io.tlog.internal.support.Notices;
import io.tlog.internal.support.TransportLoggers;
import io.tlog.internal.wire.Levels;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The level filter of a family of loggers.
 *
 * <p>The loggers of one name share a {@link Threshold}, which holds the answer for that name, so a
 * call compares one field. A change of the rules visits each threshold. They are held weakly,
 * because some programs make a logger name for each session.
 */
public final class Thresholds {
  private static final int ERROR = 2;

  private final Map<String, Entry> byName = new ConcurrentHashMap<>();
  private final ReferenceQueue<Threshold> unused = new ReferenceQueue<>();

  // The monitor guards changes of these.
  private volatile LevelRules own = LevelRules.NONE;
  private volatile LevelRules overrides = LevelRules.NONE;
  private LevelRules defaults = LevelRules.NONE;
  private volatile LevelRules rules = LevelRules.NONE;
  private volatile LevelRules held = LevelRules.NONE;
  private volatile int lowest = Levels.LOWEST;
  private volatile int lowestByTopic;
  private final Map<Class<?>, Runnable> listeners = new ConcurrentHashMap<>();

  /** The answers for one logger name. */
  public static final class Threshold {
    /**
     * The lowest level that is written or held, so that a call which is neither compares one field.
     */
    public volatile int lowest;

    public volatile int written;
    public volatile int held;

    /**
     * The same two for other logging APIs, which start at info unless a rule or a topic says more.
     */
    public volatile int lowestForLibraries;

    public volatile int writtenForLibraries;

    public volatile boolean hasRule;

    /**
     * Whether the logger is a transport's, and only the root's level lets its debug logs through.
     */
    public volatile boolean isUnnamedTransport;

    /** An error is never held, because it would release its trace and so be written. */
    public boolean isHoldable(int level) {
      return level >= held && level < ERROR;
    }
  }

  private final class Entry extends WeakReference<Threshold> {
    final String name;

    Entry(String name, Threshold threshold) {
      super(threshold, unused);
      this.name = name;
    }
  }

  public Threshold of(String name) {
    Threshold known = find(name);
    return known != null ? known : add(name);
  }

  private @Nullable Threshold find(String name) {
    Entry entry = byName.get(name);
    return entry == null ? null : entry.get();
  }

  private synchronized Threshold add(String name) {
    for (Reference<? extends Threshold> gone = unused.poll(); gone != null; gone = unused.poll()) {
      byName.remove(((Entry) gone).name, gone);
    }
    Threshold threshold = find(name);
    if (threshold == null) {
      threshold = new Threshold();
      update(name, threshold);
      byName.put(name, new Entry(name, threshold));
    }
    return threshold;
  }

  private void update(String name, Threshold threshold) {
    OptionalInt rule = rules.levelOf(name);
    threshold.hasRule = rule.isPresent();
    threshold.isUnnamedTransport = TransportLoggers.includes(name) && !rules.names(name);
    threshold.held =
        rule.orElse(lowest) == Levels.NONE && !isHeldByName(name)
            ? Levels.NONE
            : held.levelOf(name).orElse(Levels.NONE);
    threshold.written = rule.orElse(lowest);
    threshold.writtenForLibraries = rule.orElse(Math.max(lowest, lowestByTopic));
    threshold.lowest = Math.min(threshold.written, threshold.held);
    threshold.lowestForLibraries = Math.min(threshold.writtenForLibraries, threshold.held);
  }

  /** A logger is often off because it logs secrets, so a wider hold rule must not undo that. */
  private boolean isHeldByName(String name) {
    return held.lengthOfRuleFor(name) >= Math.max(1, rules.lengthOfRuleFor(name));
  }

  public LevelRules rules() {
    return rules;
  }

  public boolean hasOwnRules() {
    return !own.byName().isEmpty() || !overrides.byName().isEmpty();
  }

  public void setRules(LevelRules next) {
    change(() -> own = next);
  }

  /** Sets a framework's rules, which those of {@link #setRules} override name by name. */
  public void setDefaults(LevelRules next) {
    change(() -> defaults = next);
  }

  /** Sets a test's rules, which override all others name by name and leave them intact. */
  public void setOverrides(LevelRules next) {
    change(() -> overrides = next);
  }

  public void removeRule(String name) {
    change(() -> own = own.without(name));
  }

  /** Returns the levels down to which logs that are not written are held. */
  public LevelRules held() {
    return held;
  }

  public void setHeld(LevelRules next) {
    change(() -> held = next);
  }

  /** Returns the names of the loggers that are in use. */
  public Set<String> names() {
    return Set.copyOf(byName.keySet());
  }

  /** Returns the level for loggers that no rule covers. */
  public int lowest() {
    return lowest;
  }

  /** Returns the lowest level that a logger of this name writes. */
  public int levelOf(String logger) {
    return rules.levelOf(logger).orElse(lowest);
  }

  public void setLowest(int level) {
    change(() -> lowest = level);
    if (rules.hasRoot() && level != Levels.LOWEST) {
      Notices.warn(
          "lowest level",
          "LOG_LEVEL and setLevel have no effect while TLOG_LEVEL gives the root a level; change that one");
    }
  }

  /** Returns the lowest level that the topics {@code debug} and {@code trace} could let through. */
  public int lowestByTopic() {
    return lowestByTopic;
  }

  public void follow(Verbosity verbosity) {
    change(
        () ->
            lowestByTopic =
                verbosity.couldSelect("trace") ? -2 : verbosity.couldSelect("debug") ? -1 : 0);
  }

  /** Sets what is run after each change, in the place of an earlier one of its class. */
  public void setListener(Runnable next) {
    listeners.put(next.getClass(), next);
  }

  private void change(Runnable change) {
    synchronized (this) {
      change.run();
      rules = (overrides.byName().isEmpty() ? own : overrides.over(own)).over(defaults);
      for (Entry entry : byName.values()) {
        Threshold threshold = entry.get();
        if (threshold != null) {
          update(entry.name, threshold);
        }
      }
    }
    for (Runnable listener : listeners.values()) {
      listener.run();
    }
  }
}
