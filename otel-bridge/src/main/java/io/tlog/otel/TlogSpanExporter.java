package io.tlog.otel;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.SdkIntake;
import java.util.Collection;

/**
 * Turns the spans that the SDK exports into events, one for each span. Use it behind an exporter of
 * your own that drops or changes spans: nothing is written that has not come through that one.
 * Otherwise prefer {@link TlogSpanProcessor}, which needs no queue and also shows spans that never
 * end. It never throws into the SDK.
 */
public final class TlogSpanExporter implements SpanExporter {
  private final SdkIntake intake;

  private TlogSpanExporter(Logger logger) {
    intake = new SdkIntake(new TracingHost(logger), EventView.FINISH);
  }

  /** Returns an exporter that writes to the process's destinations. */
  public static TlogSpanExporter create() {
    return create(Tlog.logger());
  }

  /** Returns an exporter that writes to this logger's sinks. */
  public static TlogSpanExporter create(Logger logger) {
    CoreVersion.check();
    return new TlogSpanExporter(logger);
  }

  @Override
  public CompletableResultCode export(Collection<SpanData> spans) {
    return intake.export(spans, span -> intake.finish(null, span));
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
