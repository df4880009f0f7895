package io.tlog.otel.internal.mapping;

import io.opentelemetry.api.logs.Severity;
import io.tlog.Level;
import io.tlog.internal.wire.EventView;
import io.tlog.internal.wire.Key;
import java.util.Arrays;
import java.util.Comparator;

/** Levels as OpenTelemetry's severities, which have four numbers for each. */
public final class Severities {
  private static final String[] TEXTS = {"TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL"};
  private static final Severity[] BY_NUMBER =
      Arrays.stream(Severity.values())
          .sorted(Comparator.comparingInt(Severity::getSeverityNumber))
          .toArray(Severity[]::new);

  private Severities() {}

  public static int level(int severity) {
    return severity < 1 || severity > 24 ? 0 : (severity - 1) / 4 + Level.TRACE.number();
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
