package io.tlog.otel;

import io.opentelemetry.context.Context;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.ReadWriteLogRecord;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.SdkIntake;

/**
 * Turns the SDK's log records into events. The level and tag filters apply. It never throws into
 * the SDK.
 */
public final class TlogLogRecordProcessor implements LogRecordProcessor {
  private final SdkIntake intake;

  private TlogLogRecordProcessor(Logger logger) {
    intake = new SdkIntake(new TracingHost(logger), EventView.LOG);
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
      intake.log(record.toLogRecordData());
    } catch (Throwable e) {
      intake.failed(e);
    }
  }

  @Override
  public CompletableResultCode forceFlush() {
    return intake.flush();
  }

  @Override
  public CompletableResultCode shutdown() {
    return intake.shutdown();
  }
}
