package io.tlog.otel;

import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.ReadWriteLogRecord;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.mapping.Severities;
import io.tlog.otel.internal.sdk.SdkIntake;
import io.tlog.otel.internal.sdk.SdkLogs;

/**
 * Turns the SDK's log records into events. The level and tag filters apply. It never throws into
 * the SDK.
 */
public final class TlogLogRecordProcessor implements LogRecordProcessor {
  private final SdkIntake intake;

  private TlogLogRecordProcessor(Logger logger) {
    intake = new SdkIntake(new TracingHost(logger));
  }

  /** Returns a processor that writes to the process's destinations. */
  public static TlogLogRecordProcessor create() {
    return create(Tlog.logger());
  }

  /** Returns a processor that writes to this logger's sinks. */
  public static TlogLogRecordProcessor create(Logger logger) {
    CoreVersion.check();
    return new TlogLogRecordProcessor(logger);
  }

  @Override
  public void onEmit(Context context, ReadWriteLogRecord record) {
    try {
      LogRecordData data = record.toLogRecordData();
      if (!intake.isEcho(data.getInstrumentationScopeInfo())
          && intake.admits(
              data.getInstrumentationScopeInfo().getName(),
              Severities.level(data.getSeverity().getSeverityNumber()))) {
        intake.releaseIfError(data);
        intake.write(data.getResource(), out -> SdkLogs.write(data, out));
      }
    } catch (Throwable e) {
      intake.failed(e);
    }
  }

  @Override
  public CompletableResultCode forceFlush() {
    return intake.flush();
  }
}
