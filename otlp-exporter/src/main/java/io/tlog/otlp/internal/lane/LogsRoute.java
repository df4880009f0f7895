package io.tlog.otlp.internal.lane;

import io.tlog.otel.LogsMode;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.ExportSettings;
import io.tlog.otlp.internal.send.Sender;

/** Decides whether logs in spans go as records, as span events or as both. */
public final class LogsRoute {
  /** How long traces wait for the answer, before they go on as if it were "both". */
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  private final LogsMode setting;
  private final Sender logs;
  private final boolean sharesServerWithTraces;
  private long askedAt;
  private boolean asked;

  public LogsRoute(ExportSettings settings, Sender logs) {
    setting = settings.logs;
    this.logs = logs;
    sharesServerWithTraces =
        settings
            .endpoint(OtlpSink.Signal.LOGS)
            .server()
            .equals(settings.endpoint(OtlpSink.Signal.TRACES).server());
  }

  /** Returns {@link LogsMode#AUTO} while the endpoint has not said whether it takes logs. */
  LogsMode mode() {
    if (setting != LogsMode.AUTO) {
      return setting;
    }
    if (!asked) {
      logs.probe();
      asked = true;
      askedAt = System.nanoTime();
    }
    return logs.isNotFound()
        ? LogsMode.SPAN_EVENTS
        : logs.hasAnswered() ? LogsMode.RECORDS : LogsMode.AUTO;
  }

  /** Like {@link #mode}, but it asks the endpoint nothing. */
  boolean isKnownToBeRecords() {
    return setting == LogsMode.AUTO
        ? logs.hasAnswered() && !logs.isNotFound()
        : setting == LogsMode.RECORDS;
  }

  /** Whether the logs endpoint fails before it has said whether it takes logs. */
  boolean isStuck() {
    return asked && mode() == LogsMode.AUTO && logs.isFailing();
  }

  /**
   * Whether traces should wait for the answer. They lose nothing by it while their own server is
   * slow or down.
   */
  boolean isWorthWaiting() {
    return logs.isFailing()
        ? logs.isUnreachable() && sharesServerWithTraces
        : sharesServerWithTraces || System.nanoTime() - askedAt < PATIENCE_NANOS;
  }
}
