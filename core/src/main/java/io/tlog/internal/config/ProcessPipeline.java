package io.tlog.internal.config;

import io.tlog.Labels;
import io.tlog.Tlog;
import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.hide.Hiding;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.PipelineMetrics;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.span.Skips;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Levels;
import io.tlog.internal.wire.Limits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the pipeline behind {@link Tlog} from the environment. It never throws. */
public final class ProcessPipeline {

  private static final Environment ENVIRONMENT = Environment.PROCESS;

  private static volatile @Nullable Pipeline created;
  private static volatile @Nullable Runnable stopFollowing;

  private ProcessPipeline() {}

  public static Pipeline create() {
    TimeZoneLoader.start();
    SettingNames.reportUnknown();
    Pipeline pipeline = new Pipeline(new Settings.Draft(), ProcessOutputs::first);
    pipeline.hostChoice = new AutomaticHost(pipeline);
    read(pipeline, null);
    // A log has to pass both filters, so their order cannot change the result.
    List<String> filters = List.of("level", "tag");
    if (isSet("LOG_FILTERS")) {
      filters = ENVIRONMENT.read("LOG_FILTERS", ProcessPipeline::filters, filters);
    }
    if (isSet("LOG_LEVEL") && filters.contains("level")) {
      pipeline.levels.setLowest(
          ENVIRONMENT.read("LOG_LEVEL", ProcessPipeline::oneLevel, Levels.LOWEST));
    }
    if (isSet("LOG_TAGS") && filters.contains("tag")) {
      pipeline.setTagFilter(ENVIRONMENT.read("LOG_TAGS", TagFilter::parse, TagFilter.ALL));
    }
    if (isSet("TLOG_CONFIG")) {
      stopFollowing = Environment.followFile(liveSettings(pipeline));
    }
    created = pipeline;
    return pipeline;
  }

  public static @Nullable Pipeline ifCreated() {
    return created;
  }

  /**
   * Applies the variables that a framework can set too.
   *
   * @param changed null for all of them; leaving the others alone keeps what code has set since
   */
  static void read(Pipeline pipeline, @Nullable Set<String> changed) {
    pipeline.change(draft -> readRecording(draft, changed));
    if (isAmong("TLOG_LEVEL", changed)) {
      pipeline.levels.setRules(ENVIRONMENT.read("TLOG_LEVEL", LevelRules::parse, LevelRules.NONE));
    }
    if (isAmong("TLOG_VERBOSITY", changed)) {
      pipeline.setVerbosity(ENVIRONMENT.read("TLOG_VERBOSITY", Verbosity::parse, Verbosity.NONE));
    }
    // The agent's extension makes no logs. It tells the application's hold of the agent's spans.
    if (isAmong("TLOG_HOLD", changed) && !JavaAgent.isInExtension()) {
      ENVIRONMENT.read("TLOG_HOLD", pipeline.hold::prepare, pipeline.hold::close).run();
    }
    if (isAmong("TLOG_REPEATS", changed)) {
      ENVIRONMENT.read("TLOG_REPEATS", pipeline.repeats::prepare, pipeline.repeats::close).run();
    }
    if (isAmong("OTEL_METRIC_EXPORT_INTERVAL", changed)) {
      pipeline.metrics.setInterval(
          Duration.ofMillis(
              ENVIRONMENT.read(
                  "OTEL_METRIC_EXPORT_INTERVAL",
                  text -> Text.count(text, 1, Integer.MAX_VALUE),
                  PipelineMetrics.DEFAULT_INTERVAL_MILLIS)));
    }
    if (changed == null || changed.contains("TLOG_JMX")) {
      ManagementStarter.stop();
      ManagementStarter.start(pipeline, ENVIRONMENT.oneOf("TLOG_JMX", "auto", "on", "off"));
    }
  }

  private static void readRecording(Settings.Draft draft, @Nullable Set<String> changed) {
    if (isAmong("TLOG_LABELS", changed)) {
      draft.labelSet =
          draft.labelSet.withEnvironment(
              ENVIRONMENT.read("TLOG_LABELS", ProcessPipeline::labels, Map.of()));
    }
    if (isAmong("TLOG_CALLER", changed)) {
      draft.caller =
          ENVIRONMENT
              .read("TLOG_CALLER", text -> Optional.of(Text.onOff(text)), Optional.<Boolean>empty())
              .orElse(null);
    }
    if (isAmong("TLOG_SPAN_METRICS", changed)) {
      draft.spanMetrics = ENVIRONMENT.read("TLOG_SPAN_METRICS", Text::onOff, false);
    }
    if (isAmong("TLOG_SECRET_KEYS", changed)) {
      draft.hiding =
          ENVIRONMENT.read(
              "TLOG_SECRET_KEYS",
              text ->
                  draft.hiding.withSecretKeys(
                      text.equalsIgnoreCase("_none") ? List.of() : Text.split(text, ',')),
              draft.hiding.withDefaultSecretKeys());
    }
    if (isAmong("TLOG_SKIP", changed)) {
      draft.skips = ENVIRONMENT.read("TLOG_SKIP", Skips::parse, Skips.NONE);
    }
    if (isAmong("OTEL_PROPAGATORS", changed)) {
      draft.propagation =
          ENVIRONMENT.read(
              "OTEL_PROPAGATORS",
              text -> Propagation.parse(text, ProcessPipeline::reportPropagator),
              Propagation.W3C);
    }
    if (isAmong("TLOG_MASK", changed)) {
      draft.hiding = draft.hiding.withMasks(knownMasks());
    }
    if (isAmong("TLOG_MASK_PATTERN", changed)) {
      draft.hiding =
          ENVIRONMENT.read(
              "TLOG_MASK_PATTERN", draft.hiding::withPattern, draft.hiding.withPattern(""));
    }
  }

  /** An SDK that reads the variable has its own propagators, and tlog uses those. */
  private static void reportPropagator(String cause) {
    if (!OtelVariables.haveOtherReader()) {
      Notices.tell("a name in OTEL_PROPAGATORS is ignored: " + cause);
    }
  }

  /** One misspelt name must not switch the other masks off. */
  private static List<String> knownMasks() {
    List<String> known = new ArrayList<>();
    for (String name : Text.split(ENVIRONMENT.get("TLOG_MASK"), ',')) {
      try {
        Hiding unused = Hiding.NONE.withMasks(List.of(name));
        known.add(name);
      } catch (IllegalArgumentException e) {
        Notices.tell("a name in TLOG_MASK is ignored, and the others apply: " + e.getMessage());
      }
    }
    return known;
  }

  private static boolean isAmong(String variable, @Nullable Set<String> changed) {
    return changed == null ? isSet(variable) : changed.contains(variable);
  }

  /** Asking this first spares start-up the parser of each variable that is not set. */
  private static boolean isSet(String variable) {
    return !ENVIRONMENT.get(variable).isEmpty();
  }

  public static void shutdown(Pipeline pipeline) {
    pipeline.settingsAsTheyAre().host.flush(Waits.FLUSH_TIMEOUT);
    AutomaticHost.remove(pipeline);
    Destinations.close(pipeline);
    ManagementStarter.stop();
    Runnable stop = stopFollowing;
    if (stop != null) {
      stop.run();
    }
  }

  private static Map<String, Function<String, Runnable>> liveSettings(Pipeline pipeline) {
    return Map.of(
        "TLOG_LEVEL",
        text -> {
          LevelRules rules = LevelRules.parse(text);
          return () -> pipeline.levels.setRules(rules);
        },
        "TLOG_VERBOSITY",
        text -> {
          Verbosity rules = Verbosity.parse(text);
          return () -> pipeline.setVerbosity(rules);
        },
        "TLOG_HOLD",
        pipeline.hold::prepare,
        "TLOG_REPEATS",
        pipeline.repeats::prepare);
  }

  private static Map<String, Object> labels(String text) {
    if (text.length() > Limits.LABEL_BYTES / 8) {
      throw new IllegalArgumentException("it is over the limit of 32 KiB");
    }
    return Labels.parse(text);
  }

  private static int oneLevel(String text) {
    if (text.contains("=")) {
      throw new IllegalArgumentException("it accepts one level; levels by logger go in TLOG_LEVEL");
    }
    return Levels.parse(text);
  }

  private static List<String> filters(String text) {
    return Text.split(text, ',').stream()
        .map(name -> Text.oneOf(name, "level", "tag", "_none"))
        .toList();
  }
}
