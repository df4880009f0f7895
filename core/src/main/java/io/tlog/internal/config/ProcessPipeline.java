package io.tlog.internal.config;

import io.tlog.Labels;
import io.tlog.Tlog;
import io.tlog.internal.encode.SecretKeys;
import io.tlog.internal.filter.LevelRules;
import io.tlog.internal.filter.Levels;
import io.tlog.internal.filter.TagFilter;
import io.tlog.internal.filter.Verbosity;
import io.tlog.internal.pipeline.LabelSet;
import io.tlog.internal.pipeline.Output;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.pipeline.Settings;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import io.tlog.internal.support.Waits;
import io.tlog.internal.wire.Limits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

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

  private static volatile Runnable stopFollowing = () -> {};

  private ProcessPipeline() {}

  public static Pipeline create() {
    SettingNames.reportUnknown();
    Settings.Draft draft = new Settings.Draft();
    draft.labelSet =
        new LabelSet(
            Map.of(), ENVIRONMENT.read("TLOG_LABELS", ProcessPipeline::labels, Map.of()), Map.of());
    draft.caller =
        ENVIRONMENT
            .read("TLOG_CALLER", text -> Optional.of(Text.onOff(text)), Optional.<Boolean>empty())
            .orElse(null);
    draft.metricInterval =
        ENVIRONMENT.read(
            "OTEL_METRIC_EXPORT_INTERVAL",
            text -> Duration.ofMillis(Text.count(text, 1, Integer.MAX_VALUE)),
            draft.metricInterval);
    draft.spanMetrics = ENVIRONMENT.read("TLOG_SPAN_METRICS", Text::onOff, false);
    draft.secretKeys =
        ENVIRONMENT.read(
            "TLOG_SECRET_KEYS",
            text ->
                new SecretKeys(text.equalsIgnoreCase("_none") ? List.of() : Text.split(text, ',')),
            SecretKeys.DEFAULT);
    Pipeline pipeline = new Pipeline(draft, ProcessPipeline::outputs);
    pipeline.hostChoice = new AutomaticHost(pipeline);
    pipeline.levels.setRules(ENVIRONMENT.read("TLOG_LEVEL", LevelRules::parse, LevelRules.NONE));
    pipeline.setVerbosity(ENVIRONMENT.read("TLOG_VERBOSITY", Verbosity::parse, Verbosity.NONE));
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
    ManagementStarter.start(
        pipeline,
        ENVIRONMENT.read("TLOG_JMX", text -> Text.oneOf(text, "on", "off", "auto"), "auto"));
    return pipeline;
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
        });
  }

  static boolean isInExtension() {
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
      throw new IllegalArgumentException("it takes one level; levels by logger go in TLOG_LEVEL");
    }
    return Levels.parse(text);
  }

  private static List<String> filters(String text) {
    return Text.split(text, ',').stream()
        .map(name -> Text.oneOf(name, "level", "tag", "_none"))
        .toList();
  }

  private static List<Output> outputs() {
    boolean inExtension = !ENVIRONMENT.get("TLOG_AGENT_OUTPUT").isEmpty() && isInExtension();
    String variable = inExtension ? "TLOG_AGENT_OUTPUT" : "TLOG_OUTPUT";
    Set<String> texts = new LinkedHashSet<>(Text.split(ENVIRONMENT.get(variable), ','));
    List<Output> outputs = new ArrayList<>();
    List<String> mistakes = new ArrayList<>();
    boolean hasConsole = false;
    for (String text : texts) {
      try {
        outputs.add(Destinations.open(text, EventClock.SYSTEM));
        hasConsole |= Text.keyword(text).matches("std(err|out)(\\?.*)?");
      } catch (IllegalArgumentException e) {
        mistakes.add(String.valueOf(e.getMessage()));
      }
    }
    if (!mistakes.isEmpty()) {
      Notices.tell(
          variable
              + " has a mistake, and the console takes that destination's place: "
              + String.join("; ", mistakes));
    }
    if (texts.isEmpty() || (!mistakes.isEmpty() && !hasConsole)) {
      String device =
          ENVIRONMENT.read("LOG_DEVICE", text -> Text.oneOf(text, "stderr", "stdout"), "stderr");
      String format =
          ENVIRONMENT.read("LOG_OUTPUT_FORMAT", text -> Text.oneOf(text, "text", "json"), "text");
      outputs.add(Destinations.open(device + "?format=" + format, EventClock.SYSTEM));
    } else {
      SettingNames.reportWithoutEffect(
          "while " + variable + " names the destinations and their formats",
          "LOG_DEVICE",
          "LOG_OUTPUT_FORMAT");
    }
    if (!(ENVIRONMENT.get("TLOG_SPOOL").isEmpty() && ENVIRONMENT.get("TLOG_KEEP").isEmpty())
        && ENVIRONMENT.get("TLOG_AGENT_OUTPUT").isEmpty()
        && texts.stream().noneMatch(text -> Text.keyword(text).startsWith("otlp"))
        && !isInExtension()) {
      SettingNames.reportWithoutEffect(
          "without an otlp destination, and TLOG_OUTPUT names none", "TLOG_SPOOL", "TLOG_KEEP");
    }
    return outputs;
  }
}
