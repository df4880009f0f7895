package io.tlog.internal.pipeline;

import io.tlog.internal.export.Peer;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.Skips;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EncodedPairs;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Levels;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The filters and sinks behind a family of loggers. All of it can change while they record. */
public final class Pipeline {

  /** Behind the logger that is off. */
  public static final Pipeline OFF = new Pipeline(new Settings.Draft(), null);

  static {
    OFF.levels.setLowest(Levels.NONE);
    Stacks.initializeEarly(
        GuardedDelivery.class,
        Notices.class,
        ExitHook.class,
        ExitHook.Stage.class,
        StandardStream.class,
        EventView.class);
  }

  public final Thresholds levels = new Thresholds();
  public volatile Verbosity verbosity = Verbosity.NONE;

  public final PipelineOutputs outputs;
  public final PipelineMetrics metrics;
  public final PipelineRouter router = new PipelineRouter(this);
  public final PipelineHold hold = new PipelineHold(this);
  public final PipelineRepeats repeats = new PipelineRepeats(this);

  /** Only the process's pipeline has one. It is set before the pipeline is shared. */
  public @Nullable HostChoice hostChoice;

  private volatile TagFilter tagFilter = TagFilter.ALL;
  private volatile Settings settings;

  /** Guarded by its monitor, which takes no call to enter and so works on a full stack. */
  private final long[] dropped = new long[1];

  /** A loss could not be reported when it happened, so the next event reports it. */
  private volatile boolean lossUnreported;

  private final HostNotices hostNotices = new HostNotices();
  private volatile boolean hostUnchecked;

  private Settings.Draft draft;
  private @Nullable ExitHook hostFlush;

  public Pipeline(Settings.Draft first, @Nullable Supplier<List<Output>> defaultOutputs) {
    draft = first.copy();
    metrics = new PipelineMetrics(this);
    outputs = new PipelineOutputs(this, defaultOutputs);
    draft.outputs = outputs.inUse();
    settings = new Settings(draft, metrics.registry);
  }

  /** Returns the settings for an event that is about to be recorded. */
  public Settings settings() {
    settleHost(); // First, because the host may know the settings of a destination.
    outputs.openIfUnopened();
    if (lossUnreported) {
      reportEarlierLoss();
    }
    if (settings.awaitsShutdownOfHost && settings.host.setup().hasShutDown() && Stacks.hasRoom()) {
      change(draft -> {});
    }
    if (hostUnchecked) {
      checkHost();
    }
    return settings;
  }

  /** Notices wait for an event, because a program may be half-way through its set-up. */
  private void checkHost() {
    if (Stacks.hasRoom() && !outputs.isUnopened()) {
      hostUnchecked = false;
      try {
        hostNotices.check(settings);
      } catch (Throwable e) {
        Notices.warn("cannot check", "OpenTelemetry's set-up", e);
      }
    }
  }

  /** Returns the settings without opening any destination. */
  public Settings settingsAsTheyAre() {
    return settings;
  }

  public Host host() {
    settleHost();
    return settings.host;
  }

  private void settleHost() {
    if (hostChoice != null) {
      hostChoice.settle();
    }
  }

  public EventClock clock() {
    return settings.clock;
  }

  EncodedPairs labels() {
    return settings.labels;
  }

  public Hiding hiding() {
    return settings.hiding;
  }

  public boolean isInSpan() {
    Frame current = host().current();
    return current != null && current.isValid();
  }

  public boolean admitsTags(List<String> tags) {
    TagFilter filter = tagFilter;
    return filter == TagFilter.ALL || filter.admits(tags);
  }

  void tellPeer() {
    Peer peer = settings.peer;
    if (peer != null) {
      peer.settingsChanged();
    }
  }

  /** Writes an event to the outputs of one of these settings' routes. */
  public void deliver(Settings now, Output[] route, EventView event, @Nullable Frame forHost) {
    if (now.callsOthers) {
      GuardedDelivery.deliver(this, route, now.logsToHost ? now.host : null, event, forHost);
      return;
    }
    for (Output output : route) {
      output.write(event, this);
    }
  }

  /** Counts and reports an event that reached no sink. */
  public void dropped(String cause) {
    dropped(cause, null);
  }

  /** Counts and reports an event that was lost in this place. Once called, it never throws. */
  public void dropped(String where, @Nullable Throwable cause) {
    synchronized (dropped) {
      dropped[0]++;
    }
    try {
      reportLoss(cause == null ? "dropped" : where, where, cause);
    } catch (Throwable e) {
      lossUnreported = true;
    }
  }

  private void reportEarlierLoss() {
    lossUnreported = false;
    try {
      reportLoss("dropped earlier", "the thread's stack or the heap was full", null);
    } catch (Throwable e) {
      // The present event may need less than the notice does, so it goes on. The next one retries.
      lossUnreported = true;
    }
  }

  /** Its callers catch for it, because the call itself may overflow the stack. */
  private void reportLoss(String subject, String where, @Nullable Throwable cause) {
    Stacks.requireRoom();
    Notices.warn(
        subject,
        "an event was dropped ("
            + droppedSoFar()
            + " so far): "
            + where
            + (cause == null ? "" : ": " + Notices.describe(cause)));
  }

  private long droppedSoFar() {
    synchronized (dropped) {
      return dropped[0];
    }
  }

  public void setVerbosity(Verbosity rules) {
    verbosity = rules;
    levels.follow(rules);
    rules
        .topicMeantAsLevel(!levels.rules().hasRoot())
        .ifPresent(
            topic ->
                Notices.warn(
                    "topic " + topic,
                    "TLOG_VERBOSITY reads "
                        + Text.quote(topic)
                        + " as a topic for v(…), and not as a level; use TLOG_LEVEL, as in info,com.shop="
                        + Text.keyword(topic)));
  }

  public TagFilter tagFilter() {
    return tagFilter;
  }

  public void setTagFilter(TagFilter filter) {
    tagFilter = filter;
  }

  /** Copies what another pipeline hides, skips and labels, and its levels. */
  public void takeOver(Pipeline other) {
    Settings.Draft theirs;
    synchronized (other) {
      theirs = other.draft;
    }
    change(
        draft -> {
          draft.hiding = theirs.hiding;
          draft.skips = theirs.skips;
          draft.labelSet = theirs.labelSet;
        });
    levels.setLowest(other.levels.lowest());
    levels.setRules(other.levels.rules());
  }

  /** Applies a change whole, or throws and applies none of it. */
  public void change(Consumer<Settings.Draft> change) {
    setOutputs(null, change);
  }

  /** Replaces the outputs or makes the change. Start-up passes outputs, to link no lambda. */
  void setOutputs(@Nullable List<Output> next, @Nullable Consumer<Settings.Draft> change) {
    // Values so far count for the outputs that wanted them when they were recorded.
    metrics.registry.drain();
    synchronized (this) {
      Settings.Draft changed = draft.copy();
      changed.outputs = next != null ? next : changed.outputs;
      if (change != null) {
        change.accept(changed);
      }
      settings = new Settings(changed, metrics.registry);
      draft = changed;
      metrics.registry.setHost(settings.metrics.toHost() ? settings.host : Host.ofThreads());
      flushHostAtExit(settings.leavesAnyToHost);
    }
    metrics.registry.moveWatches(); // Outside the lock, because it calls the host.
    Settings now = settings;
    if (now.hold != null || now.skips != Skips.NONE) {
      now.host.setup().followSpans();
    }
    hostUnchecked = true;
    tellPeer();
    if (hostChoice != null) {
      Notices.setMask(settings.hiding.masks() ? settings.hiding::mask : null);
    }
  }

  /** What is left to the host must not be lost because the program never closes it. */
  private void flushHostAtExit(boolean wanted) {
    if (wanted && hostFlush == null) {
      hostFlush =
          ExitHook.at(
              ExitHook.Stage.LAST_EVENTS,
              "OpenTelemetry's SDK",
              () -> {
                Host host = settings.host;
                if (!host.setup().hasShutDown()) {
                  host.flush(ExitHook.timeLeft());
                }
              });
    } else if (!wanted && hostFlush != null) {
      hostFlush.cancel();
      hostFlush = null;
    }
  }

  public boolean flush(Duration timeout) {
    long deadline = Waits.deadline(timeout);
    boolean host = host().flush(timeout);
    return flushSinks(Waits.left(deadline)) && host;
  }

  /** Leaves out the host, for when it is the host that asks. */
  public boolean flushSinks(Duration timeout) {
    long deadline = Waits.deadline(timeout);
    Settings now = settings(); // Opening a spool is what sends an earlier run's events.
    metrics.pushChanges();
    boolean done = true;
    // A first pass that does not wait, so that a dead backend does not keep a file unflushed.
    for (Output output : now.outputs) {
      if (output.isOurs && now.outputs.length > 1) {
        output.flush(Duration.ZERO);
      }
    }
    for (Output output : now.outputs) {
      done &= output.flush(Waits.left(deadline));
    }
    return done;
  }

  public Map<String, Long> counters() {
    Map<String, Long> counters = new TreeMap<>();
    counters.put("dropped", droppedSoFar());
    counters.putAll(metrics.registry.counters());
    counters.putAll(hold.counters());
    counters.putAll(repeats.counters());
    for (Output output : settings.outputs) {
      output.sink.counters().forEach((name, count) -> counters.merge(name, count, Long::sum));
    }
    return counters;
  }
}
