package io.tlog.internal.seam;

import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.config.FrameworkSettings;
import io.tlog.internal.config.PatternOptions;
import io.tlog.internal.config.SettingNames;
import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.sink.ArchivePattern;
import io.tlog.internal.span.Propagation;
import io.tlog.internal.support.Environment;
import io.tlog.internal.wire.EventView;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/** The process's settings, as a framework such as Spring Boot takes charge of them. */
public final class Framework {
  private Framework() {}

  /**
   * Applies a framework's settings to the process's loggers. A mistake gets a notice.
   *
   * @param settings by their names as system properties
   * @param labels asked once the settings are in the environment; the user's labels win over them
   * @param destinations is given those that the settings name, and returns those to open
   */
  public static void adopt(
      Map<String, String> settings,
      Supplier<Map<String, String>> labels,
      UnaryOperator<List<String>> destinations) {
    FrameworkSettings.adopt(process(), settings, labels, destinations);
  }

  /**
   * Says that no more destinations are to come. A bridge that was just installed gets the earlier
   * logs.
   */
  public static void endStartUp() {
    FrameworkSettings.endStartUp(process());
  }

  /**
   * Applies a framework's choices for the spans that tlog starts itself. OpenTelemetry's variables
   * win over them.
   *
   * @param ratio the share of new traces that are sampled
   */
  public static void adoptTracing(double ratio, Propagation propagation) {
    boolean samples = ratio < 1 && Environment.PROCESS.get("OTEL_TRACES_SAMPLER").isEmpty();
    // This is how OpenTelemetry's parent-based ratio decides, so that services with and without
    // tlog agree.
    long below = (long) (ratio * Long.MAX_VALUE);
    process()
        .change(
            draft -> {
              draft.sampler =
                  !samples
                      ? null
                      : (high, low, parentId, parentFlags) ->
                          parentId != 0
                              ? EventView.isSampled(parentFlags)
                              : low < below && low > -below;
              if (Environment.PROCESS.get("OTEL_PROPAGATORS").isEmpty()) {
                draft.propagation = propagation;
              }
            });
  }

  /**
   * Applies what has changed in a running framework's settings, as far as that can change while
   * running.
   */
  public static void refresh(Map<String, String> settings) {
    FrameworkSettings.refresh(process(), settings);
  }

  /** Returns tlog's variables, such as {@code TLOG_SECRET_KEYS}. */
  public static List<String> variables() {
    return SettingNames.variables();
  }

  private static Pipeline process() {
    Logger root = Tlog.logger();
    return LoggerInternals.get().pipeline(root);
  }

  /** Throws IllegalArgumentException if a line pattern has a mistake. */
  public static void checkPattern(String text) {
    PatternOptions.check(text);
  }

  /** Fills in the variables of a pattern, as Logback would with these properties. */
  public static String fillIn(String text, Map<String, String> properties) {
    return PatternOptions.fillIn(text, properties);
  }

  /**
   * Returns how long a name of rotated files lasts, or zero. Throws IllegalArgumentException for a
   * mistake.
   */
  public static Duration periodOfArchive(String names) {
    return new ArchivePattern(names, ZoneOffset.UTC).period();
  }
}
