package io.tlog;

import static java.util.Objects.requireNonNull;

import io.tlog.internal.config.Destinations;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.hold.HoldRules;
import io.tlog.internal.pipeline.Binding;
import io.tlog.internal.pipeline.LabelSet;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Text;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Makes a logger that reads no environment variable. Each call throws on a mistake. */
public final class LoggerBuilder {
  private final Settings.Draft draft = new Settings.Draft();
  private final List<Sink> sinks = new ArrayList<>();
  private String destinations = "";
  private Verbosity verbosity = Verbosity.NONE;
  private TagFilter tagFilter = TagFilter.ALL;
  private Level lowest = Level.TRACE;
  private @Nullable HoldRules hold;

  LoggerBuilder() {}

  /** Adds a sink, which is closed with the logger. */
  public LoggerBuilder sink(Sink sink) {
    sinks.add(requireNonNull(sink, "sink"));
    return this;
  }

  /** Adds destinations, written as in {@code TLOG_OUTPUT}. With none and no sink, it is stderr. */
  public LoggerBuilder output(String destinations) {
    this.destinations += "," + requireNonNull(destinations, "destinations");
    return this;
  }

  /** Sets the clock for times, durations and the rotation of files. */
  public LoggerBuilder clock(Clock clock) {
    draft.clock = new EventClock(requireNonNull(clock, "clock"));
    return this;
  }

  /** Like {@link Tlog#setIdSource}. */
  public LoggerBuilder idSource(Supplier<Id> source) {
    draft.idSource = requireNonNull(source, "source");
    return this;
  }

  /** Like {@link Tlog#setVerbosity}. */
  public LoggerBuilder verbosity(String rules) {
    verbosity = Verbosity.parse(rules);
    return this;
  }

  /** Like {@link Tlog#setLevel}. */
  public LoggerBuilder level(Level lowest) {
    this.lowest = requireNonNull(lowest, "lowest");
    return this;
  }

  /** Like {@link Tlog#setHold}. Closing the logger ends the thread that this starts. */
  public LoggerBuilder hold(String rules) {
    hold = HoldRules.parse(rules);
    return this;
  }

  /** Like {@link Tlog#setTagFilter}. */
  public LoggerBuilder tagFilter(String filter) {
    tagFilter = TagFilter.parse(filter);
    return this;
  }

  /** Like {@link Tlog#setLabels(Object...)}. */
  public LoggerBuilder labels(Object... pairs) {
    return labels(LabelSet.toMap(pairs));
  }

  /** Like {@link Tlog#setLabels(Map)}. */
  public LoggerBuilder labels(Map<String, ?> labels) {
    draft.labelSet = draft.labelSet.withCode(labels);
    return this;
  }

  /** Like {@link Tlog#setSecretKeys}. */
  public LoggerBuilder secretKeys(String... names) {
    draft.hiding = draft.hiding.withSecretKeys(List.of(names));
    return this;
  }

  /** Like {@link Tlog#setMask}. */
  public LoggerBuilder mask(String kinds) {
    draft.hiding = draft.hiding.withMasks(Text.split(kinds, ','));
    return this;
  }

  /** Like {@link Tlog#setMaskPattern}. */
  public LoggerBuilder maskPattern(String regex) {
    draft.hiding = draft.hiding.withPattern(regex);
    return this;
  }

  /** Sets whether events carry their caller, whatever the sinks ask for. */
  public LoggerBuilder caller(boolean on) {
    draft.caller = on;
    return this;
  }

  /** Like {@link Tlog#setSpanMetrics}. */
  public LoggerBuilder spanMetrics(boolean on) {
    draft.spanMetrics = on;
    return this;
  }

  /** Opens the destinations and returns the logger. */
  public RootLogger build() {
    Pipeline pipeline = new Pipeline(draft, null);
    pipeline.levels.setLowest(lowest.number());
    pipeline.setVerbosity(verbosity);
    pipeline.setTagFilter(tagFilter);
    Destinations.configure(
        pipeline, destinations.isEmpty() && sinks.isEmpty() ? "stderr" : destinations, sinks);
    if (hold != null) {
      pipeline.hold.apply(hold);
    }
    return new RootLogger(pipeline, Binding.root(pipeline));
  }
}
