package io.tlog.otel.internal.mapping;

import io.tlog.internal.support.Environment;
import io.tlog.internal.support.Text;
import io.tlog.otel.LogsMode;
import java.util.Locale;

/** Reads the setting {@code logs}. */
public final class LogsModes {
  private LogsModes() {}

  public static LogsMode parse(String text) {
    return LogsMode.valueOf(
        Text.oneOf(text.replace('_', '-'), "records", "span-events", "both", "auto")
            .replace('-', '_')
            .toUpperCase(Locale.ROOT));
  }

  public static LogsMode fromEnvironment(Environment environment) {
    return environment.read("TLOG_OTEL_LOGS", LogsModes::parse, LogsMode.AUTO);
  }
}
