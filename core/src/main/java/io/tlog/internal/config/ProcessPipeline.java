package io.tlog.internal.config;

import io.tlog.Labels;
import io.tlog.Tlog;
import io.tlog.internal.encode.SecretKeys;
import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.Levels;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.PipelineMetrics;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Limits;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Makes the pipeline behind {@link Tlog} from the environment. It never throws. */
public final class ProcessPipeline {
  /**
   * A system property by which the agent's extension tells the application's copy of the library
   * that it already writes what goes through {@code java.util.logging}.
   */
  public static final String AGENT_WRITES_JUL = "io.tlog.internal.agentWritesJul";

  private static final Environment ENVIRONMENT = Environment.PROCESS;

  /** Only the Java agent's extension, which has a copy of the library, holds this resource. */
  private static final String EXTENSION_MARK = "/io/tlog/agent/extension.marker";

  private static volatile @Nullable Pipeline created;
  private static volatile Runnable stopFollowing = () -> {};

  private ProcessPipeline() {}

  public static Pipeline create() {
    SettingNames.reportUnknown();
    Pipeline pipeline = new Pipeline(new Settings.Draft(), ProcessOutputs::first);
    pipeline.hostChoice = new AutomaticHost(pipeline);
    read(pipeline, null);
    // A log has to pass both filters, so their order cannot change the result.
    List<String> filters =
        ENVIRONMENT.read("LOG_FILTERS", ProcessPipeline::filters, List.of("level", "tag"));
    if (filters.contains("level")) {
      pipeline.levels.setLowest(
          ENVIRONMENT.read("LOG_LEVEL", ProcessPipeline::oneLevel, Levels.LOWEST));
    }
    if (filters.contains("tag")) {
      pipeline.setTagFilter(ENVIRONMENT.read("LOG_TAGS", TagFilter::parse, TagFilter.ALL));
    }
    if (!ENVIRONMENT.get("TLOG_CONFIG").isEmpty()) {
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
    // Without the variable, start-up loads none of the hold's classes.
    if (isAmong("TLOG_HOLD", changed)
        && (changed != null || !ENVIRONMENT.get("TLOG_HOLD").isEmpty())) {
      ENVIRONMENT.read("TLOG_HOLD", pipeline.hold::prepare, pipeline.hold::close).run();
    }
    pipeline.metrics.setInterval(
        Duration.ofMillis(
            ENVIRONMENT.read(
                "OTEL_METRIC_EXPORT_INTERVAL",
                text -> Text.count(text, 1, Integer.MAX_VALUE),
                PipelineMetrics.DEFAULT_INTERVAL_MILLIS)));
    if (isAmong("TLOG_JMX", changed)) {
      ManagementStarter.stop();
      ManagementStarter.start(
          pipeline,
          ENVIRONMENT.read("TLOG_JMX", text -> Text.oneOf(text, "on", "off", "auto"), "auto"));
    }
  }

  private static void readRecording(Settings.Draft draft, @Nullable Set<String> changed) {
    if (isAmong("TLOG_LABELS", changed)) {
      draft.labelSet =
          draft.labelSet.withEnvironment(
              ENVIRONMENT.read("TLOG_LABELS", ProcessPipeline::labels, Map.of()));
    }
    draft.caller =
        ENVIRONMENT
            .read("TLOG_CALLER", text -> Optional.of(Text.onOff(text)), Optional.<Boolean>empty())
            .orElse(null);
    if (isAmong("TLOG_SPAN_METRICS", changed)) {
      draft.spanMetrics = ENVIRONMENT.read("TLOG_SPAN_METRICS", Text::onOff, false);
    }
    if (isAmong("TLOG_SECRET_KEYS", changed)) {
      draft.secretKeys =
          ENVIRONMENT.read(
              "TLOG_SECRET_KEYS",
              text ->
                  new SecretKeys(
                      text.equalsIgnoreCase("_none") ? List.of() : Text.split(text, ',')),
              SecretKeys.DEFAULT);
    }
  }

  private static boolean isAmong(String variable, @Nullable Set<String> changed) {
    return changed == null || changed.contains(variable);
  }

  public static void shutdown(Pipeline pipeline) {
    pipeline.settingsAsTheyAre().host.flush(Waits.FLUSH_TIMEOUT);
    AutomaticHost.remove(pipeline);
    Destinations.close(pipeline);
    ManagementStarter.stop();
    stopFollowing.run();
  }

  /** Whether this is the agent's copy of the library, writing where the application's copy does. */
  public static boolean sharesOutputWithApplication() {
    return isInExtension() && ENVIRONMENT.get("TLOG_AGENT_OUTPUT").isEmpty();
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
        pipeline.hold::prepare);
  }

  public static boolean isInExtension() {
    return ProcessPipeline.class.getResource(EXTENSION_MARK) != null;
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
