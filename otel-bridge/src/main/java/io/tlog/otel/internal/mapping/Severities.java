package io.tlog.otel.internal.mapping;

import io.opentelemetry.api.logs.Severity;
import io.tlog.Level;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.Arrays;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Levels as OpenTelemetry's severities, which have four numbers for each. */
public final class Severities {
  private static final String[] TEXTS = {"TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"};
  private static final Severity[] BY_NUMBER =
      Arrays.stream(Severity.values())
          .sorted(Comparator.comparingInt(Severity::getSeverityNumber))
          .toArray(Severity[]::new);

  private Severities() {}

  /** The text counts where there is no number, as the Collector's receivers often leave it. */
  public static int level(int severity, @Nullable String text) {
    if (severity >= 1 && severity <= 24) {
      return (severity - 1) / 4 + Level.TRACE.number();
    }
    if (text == null || text.isEmpty()) {
      return 0;
    }
    int named = LevelNames.parse(text);
    if (named == LevelNames.UNKNOWN) {
      // OpenTelemetry's own names go from ERROR to ERROR4.
      named = LevelNames.parse(text.replaceFirst("[2-4]$", ""));
    }
    return named == LevelNames.UNKNOWN ? 0 : named;
  }

  public static int number(int level) {
    return (level - Level.TRACE.number()) * 4 + 1;
  }

  public static int number(EventView log) {
    return (int) log.integer(Key.SEVERITY, number(log.level()));
  }

  public static Severity of(EventView log) {
    int number = number(log);
    return BY_NUMBER[number < 0 || number >= BY_NUMBER.length ? 0 : number];
  }

  public static String text(EventView log) {
    return log.has(Key.RESOURCE)
        ? log.text(Key.SEVERITY_TEXT)
        : TEXTS[log.level() - Level.TRACE.number()];
  }
}
