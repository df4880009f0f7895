package io.tlog.otel;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.SdkIntake;
import java.util.Collection;

/**
 * Turns the log records that the SDK exports into events. The level and tag filters apply. Use it
 * behind an exporter of your own that drops or changes records. Otherwise prefer {@link
 * TlogLogRecordProcessor}, which needs no queue. It never throws into the SDK.
 */
public final class TlogLogRecordExporter implements LogRecordExporter {
  private final SdkIntake intake;

  private TlogLogRecordExporter(Logger logger) {
    intake = new SdkIntake(new TracingHost(logger), EventView.LOG);
  }

  /** Returns an exporter that writes to the process's destinations. */
  public static TlogLogRecordExporter create() {
    return create(Tlog.logger());
  }

  /** Returns an exporter that writes to this logger's sinks. */
  public static TlogLogRecordExporter create(Logger logger) {
    CoreVersion.check();
    return new TlogLogRecordExporter(logger);
  }

  @Override
  public CompletableResultCode export(Collection<LogRecordData> logs) {
    return intake.export(logs, intake::log);
  }

  @Override
  public CompletableResultCode flush() {
    return intake.flush();
  }

  @Override
  public CompletableResultCode shutdown() {
    return intake.shutdown();
  }
}
