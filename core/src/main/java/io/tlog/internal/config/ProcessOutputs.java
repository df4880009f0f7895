package io.tlog.internal.config;

import io.tlog.internal.export.Peer;
import io.tlog.internal.pipeline.Output;
import io.tlog.internal.support.Environment;
import io.tlog.internal.support.EventClock;
import io.tlog.internal.support.JavaAgent;
import io.tlog.internal.support.Libraries;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Text;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;

/**
 * Opens the destinations that the environment names. What cannot be opened is reported, and the
 * console takes its place.
 */
final class ProcessOutputs {
  private static final Environment ENVIRONMENT = Environment.PROCESS;

  private ProcessOutputs() {}

  /** Returns the outputs for the first event, unless code or a framework has set others by then. */
  static List<Output> first() {
    List<String> texts = named();
    List<Output> outputs = open(texts, List.of(), Libraries.hasSpringStarter());
    if (Libraries.hasSpringStarter()) {
      return FrameworkSettings.untilAdopted(outputs);
    }
    reportIdleSettings(texts);
    return outputs;
  }

  private static String variable() {
    return !ENVIRONMENT.get("TLOG_AGENT_OUTPUT").isEmpty() && JavaAgent.isInExtension()
        ? "TLOG_AGENT_OUTPUT"
        : "TLOG_OUTPUT";
  }

  static List<String> named() {
    List<String> texts = Text.split(ENVIRONMENT.get(variable()), ',');
    if (texts.isEmpty() || !JavaAgent.isInExtension()) {
      return texts;
    }
    // Logback is the application's, and out of the extension's reach.
    List<String> others = texts.stream().filter(text -> !isPeer(text)).toList();
    return others.isEmpty() ? List.of("discard") : others;
  }

  private static boolean isPeer(String text) {
    return Text.keyword(text.split("\\?", 2)[0]).equals(Peer.DESTINATION);
  }

  /** One of the open outputs is used again if it has the same text. */
  static List<Output> open(List<String> named, List<Output> open) {
    return open(named, open, false);
  }

  /**
   * Before a framework's settings are known, a pattern that is not set may still be among them. The
   * console then stands in with no notice, and the destination is tried again with those settings.
   */
  static List<Output> open(List<String> named, List<Output> open, boolean settingsMayFollow) {
    List<String> texts =
        named.isEmpty() && Libraries.hasLogbackModule() ? List.of(Peer.DESTINATION) : named;
    List<Output> outputs = new ArrayList<>();
    List<String> mistakes = new ArrayList<>();
    boolean hasConsole = false;
    boolean anyUnusable = false;
    for (String text : new LinkedHashSet<>(texts)) {
      // What a comma cut off from a refused %d{…} looks like a path, and must not become a file.
      if (!mistakes.isEmpty() && text.matches("[^{?]*}.*")) {
        continue;
      }
      try {
        outputs.add(Destinations.findOrOpen(text, open, EventClock.SYSTEM));
        hasConsole |= isConsole(text) || isPeer(text);
      } catch (IllegalArgumentException e) {
        if (Destinations.isCausedByLibraries(e)) {
          outputs.add(Destinations.unusable(e));
          anyUnusable = true;
        } else if (settingsMayFollow && e.getCause() instanceof PatternOptions.NotSetException) {
          anyUnusable = true;
        } else {
          mistakes.add(String.valueOf(e.getMessage()));
        }
      }
    }
    if (!mistakes.isEmpty()) {
      Notices.tell(
          variable()
              + " is invalid, so the console replaces that destination: "
              + String.join("; ", mistakes));
    }
    if (texts.isEmpty() || ((anyUnusable || !mistakes.isEmpty()) && !hasConsole)) {
      // A unit test never starts Boot, and still expects logs on standard output, like Logback's.
      String device =
          Libraries.isInSpringBootTests()
              ? ENVIRONMENT.oneOf("LOG_DEVICE", "stdout", "stderr")
              : ENVIRONMENT.oneOf("LOG_DEVICE", "stderr", "stdout");
      String format = ENVIRONMENT.oneOf("LOG_OUTPUT_FORMAT", "text", "json");
      outputs.add(Destinations.open(device + "?format=" + format, EventClock.SYSTEM));
    } else {
      SettingNames.reportWithoutEffect(
          "while " + variable() + " names the destinations and their formats",
          "LOG_DEVICE",
          "LOG_OUTPUT_FORMAT");
    }
    return outputs;
  }

  static boolean isConsole(String text) {
    return Text.keyword(text).matches("(-|std(err|out))(\\?.*)?");
  }

  static boolean isOtlp(String text) {
    return Text.keyword(text).startsWith("otlp");
  }

  static void reportIdleSettings(List<String> texts) {
    OtelVariables.reportIdle(texts);
    if (!(ENVIRONMENT.get("TLOG_SPOOL").isEmpty() && ENVIRONMENT.get("TLOG_KEEP").isEmpty())
        && ENVIRONMENT.get("TLOG_AGENT_OUTPUT").isEmpty()
        && texts.stream().noneMatch(ProcessOutputs::isOtlp)
        && !JavaAgent.isInExtension()) {
      SettingNames.reportWithoutEffect(
          "without an otlp destination, and TLOG_OUTPUT names none", "TLOG_SPOOL", "TLOG_KEEP");
    }
  }
}
