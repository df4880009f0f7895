package io.tlog.internal.access;

import io.tlog.Sink;
import io.tlog.Tlog;
import io.tlog.internal.config.Destinations;
import io.tlog.internal.config.Formats;
import io.tlog.internal.config.FrameworkSettings;
import io.tlog.internal.pipeline.Loggers;
import io.tlog.internal.support.EventClock;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Destinations and settings, for the command and for a framework. */
public final class ConfigAccess {
  private ConfigAccess() {}

  /**
   * Opens a destination as a sink that belongs to no logger, so its caller sees what it throws.
   *
   * @throws IllegalArgumentException if the destination is wrong or cannot be opened
   */
  public static Sink open(String destination) {
    return open(destination, null, null);
  }

  /**
   * Like {@link #open(String)}, for the command.
   *
   * @param stdout replaces standard output
   * @param format replaces the destination's format; it makes a sink of events from one of lines
   */
  public static Sink open(
      String destination, @Nullable Sink stdout, @Nullable UnaryOperator<Sink> format) {
    return Destinations.open(
            destination, EventClock.SYSTEM, stdout, format == null ? null : Formats.ofLines(format))
        .filtered();
  }

  /** Whether a target is a path, and not a word or a URL. */
  public static boolean isFile(String target) {
    return Destinations.isFile(target);
  }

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
    FrameworkSettings.adopt(Loggers.pipeline(Tlog.logger()), settings, labels, destinations);
  }

  /**
   * Says that no more destinations are to come. A bridge that was just installed gets the earlier
   * logs.
   */
  public static void endStartUp() {
    FrameworkSettings.endStartUp(Loggers.pipeline(Tlog.logger()));
  }

  public static boolean isUnderJavaAgent() {
    return FrameworkSettings.isUnderJavaAgent();
  }
}
