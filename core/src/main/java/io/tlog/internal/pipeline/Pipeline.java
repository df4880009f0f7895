package io.tlog.internal.pipeline;

import io.tlog.Sink;
import io.tlog.internal.encode.SecretKeys;
import io.tlog.internal.filter.Levels;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Thresholds;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.OwnSink;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.support.StandardStream;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.EventView;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** The filters and sinks behind a family of loggers. All of it can change while they record. */
public final class Pipeline {

  /** Behind the logger that is off. */
  public static final Pipeline OFF = new Pipeline(new Settings.Draft(), null);

  static {
    OFF.levels.setLowest(Levels.NONE);
    Stacks.initializeEarly(
        GuardedDelivery.class, Notices.class, StandardStream.class, EventView.class);
  }

  public final Thresholds levels = new Thresholds();
  public volatile Verbosity verbosity = Verbosity.NONE;

  public final PipelineMetrics metrics;
  public final PipelineHold hold = new PipelineHold(this);

  /** Only the process's pipeline has one. It is set before the pipeline is shared. */
  public @Nullable HostChoice hostChoice;

  private volatile TagFilter tagFilter = TagFilter.ALL;
  private volatile Settings settings;

  /** Opens the destinations at the first event, unless code has set others by then. */
  private volatile @Nullable Supplier<List<Output>> unopened;

  /** Held while destinations open and close. The monitor guards the draft, and is held briefly. */
  private final ReentrantLock opening = new ReentrantLock();

  /** Guarded by its monitor, which takes no call to enter and so works on a full stack. */
  private final long[] dropped = new long[1];

  /** A loss could not be reported when it happened, so the next event reports it. */
  private volatile boolean lossUnreported;

  private Settings.Draft draft;
  private boolean slowToOpen;
  private @Nullable ExitHook exitHook;

  public Pipeline(Settings.Draft first, @Nullable Supplier<List<Output>> defaultOutputs) {
    draft = first.copy();
    metrics = new PipelineMetrics(this);
    unopened = defaultOutputs;
    if (defaultOutputs != null) {
      draft.outputs = List.of(Output.of(new Backlog(this)));
      // The first event may come from a shutdown hook, when it is too late to register another.
      exitHook = ExitHook.afterOthers(() -> {}, () -> {});
    }
    settings = new Settings(draft, metrics.registry);
  }

  /** Returns the settings for an event that is about to be recorded. */
  public Settings settings() {
    if (unopened != null) {
      openDefault();
    }
    if (lossUnreported) {
      reportEarlierLoss();
    }
    settleHost();
    return settings;
  }

  /** Returns the settings without opening any destination. */
  public Settings settingsAsTheyAre() {
    return settings;
  }

  /** Whether no event and no call has opened any destination yet. */
  public boolean isUnopened() {
    return unopened != null;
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

  byte[] labels() {
    return settings.labels;
  }

  public SecretKeys secretKeys() {
    return settings.secretKeys;
  }

  public boolean isInSpan() {
    Frame current = host().current();
    return current != null && current.isValid();
  }

  public boolean admitsTags(List<String> tags) {
    TagFilter filter = tagFilter;
    return filter == TagFilter.ALL || filter.admits(tags);
  }

  /**
   * Writes the event at the start of the array to each sink.
   *
   * @param forHost the frame of a log that the host is to get too
   */
  public void write(byte[] event, int length, @Nullable Frame forHost) {
    Settings now = settings;
    deliver(now, now.outputs, event, length, forHost);
  }

  /** Writes an event to some of the outputs alone. */
  public void writeTo(List<Output> outputs, byte[] event) {
    deliver(settings, outputs.toArray(new Output[0]), event, event.length, null);
  }

  /** Writes a metric value to the sinks that want one event for each. */
  public void writeValue(byte[] event, int length) {
    Settings now = settings;
    deliver(now, now.valueOutputs, event, length, null);
  }

  private void deliver(
      Settings now, Output[] outputs, byte[] event, int length, @Nullable Frame forHost) {
    if (now.callsOthers) {
      GuardedDelivery.deliver(this, outputs, now.host, event, length, forHost);
      return;
    }
    for (Output output : outputs) {
      output.write(event, length, this);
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

  /** Applies a change whole, or throws and applies none of it. */
  public void change(Consumer<Settings.Draft> change) {
    synchronized (this) {
      Settings.Draft next = draft.copy();
      change.accept(next);
      settings = new Settings(next, metrics.registry);
      draft = next;
    }
    metrics.registry.setHost(settings.host);
  }

  /**
   * Replaces the outputs, and closes those that are not among the new ones.
   *
   * @param next is given the present outputs, so that it can keep some open
   */
  public void replaceOutputs(UnaryOperator<List<Output>> next) {
    opening.lock();
    try {
      replace(next.apply(List.of(settings.outputs)));
    } finally {
      opening.unlock();
    }
  }

  private void openDefault() {
    // What a destination logs while it opens goes to the backlog, as does all after a long wait,
    // or on a stack that is too short for loading classes.
    if (opening.isHeldByCurrentThread() || slowToOpen || !Stacks.hasRoom()) {
      return;
    }
    if (!Waits.lock(opening, Waits.FLUSH_TIMEOUT.toNanos())) {
      slowToOpen = true;
      return;
    }
    try {
      Supplier<List<Output>> outputs = unopened;
      if (outputs != null) {
        replace(outputs.get());
      }
    } finally {
      opening.unlock();
    }
  }

  private void replace(List<Output> next) {
    List<Output> old = List.of(settings.outputs);
    List<Output> leaving = without(old, next);
    List<Sink> arriving = sinks(without(next, old));
    for (Sink sink : arriving) {
      if (sink instanceof OwnSink own) {
        own.start(sinks(leaving), arriving);
      }
    }
    metrics.connect(next);
    Consumer<Settings.Draft> host = hostChoice == null ? null : hostChoice.forSinks(sinks(next));
    change(
        draft -> {
          draft.outputs = next;
          if (host != null) {
            host.accept(draft);
          }
        });
    unopened = null;
    leaving.forEach(Output::close);
    // Our own sinks see to their exit themselves.
    List<Output> others = next.stream().filter(output -> !output.isOurs).toList();
    ExitHook before = exitHook;
    exitHook =
        others.isEmpty()
            ? null
            : ExitHook.afterOthers(
                () -> {},
                () -> {
                  metrics.pushChanges();
                  others.forEach(output -> output.flush(Waits.FLUSH_TIMEOUT));
                });
    if (before != null) {
      before.cancel();
    }
  }

  private static List<Output> without(List<Output> outputs, List<Output> others) {
    return outputs.stream()
        .filter(output -> others.stream().noneMatch(other -> other.sink == output.sink))
        .toList();
  }

  private static List<Sink> sinks(List<Output> outputs) {
    return outputs.stream().map(output -> output.sink).toList();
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
    for (Output output : settings.outputs) {
      output.sink.counters().forEach((name, count) -> counters.merge(name, count, Long::sum));
    }
    return counters;
  }
}
