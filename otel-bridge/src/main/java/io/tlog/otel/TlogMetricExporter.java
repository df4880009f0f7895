package io.tlog.otel;

import static java.util.Objects.requireNonNull;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.metrics.InstrumentType;
import io.opentelemetry.sdk.metrics.data.AggregationTemporality;
import io.opentelemetry.sdk.metrics.data.MetricData;
import io.opentelemetry.sdk.metrics.export.AggregationTemporalitySelector;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.tlog.Logger;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.wire.EventView;
import io.tlog.otel.internal.api.CoreVersion;
import io.tlog.otel.internal.sdk.SdkIntake;
import java.util.Collection;

/** Turns each of the SDK's metric points into an event. It never throws into the SDK. */
public final class TlogMetricExporter implements MetricExporter {
  private final SdkIntake intake;
  private final AggregationTemporalitySelector temporality;

  private TlogMetricExporter(Logger logger, AggregationTemporalitySelector temporality) {
    intake = new SdkIntake(new TracingHost(logger), EventView.METRIC);
    this.temporality = requireNonNull(temporality, "temporality");
  }

  /** Returns an exporter of cumulative points that writes to the process's destinations. */
  public static TlogMetricExporter create() {
    return create(Tlog.logger());
  }

  /** Returns an exporter of cumulative points that writes to this logger's sinks. */
  public static TlogMetricExporter create(Logger logger) {
    return create(logger, AggregationTemporalitySelector.alwaysCumulative());
  }

  /** Like {@link #create(Logger)}, with a choice of temporality. */
  public static TlogMetricExporter create(
      Logger logger, AggregationTemporalitySelector temporality) {
    CoreVersion.check();
    return new TlogMetricExporter(logger, temporality);
  }

  @Override
  public AggregationTemporality getAggregationTemporality(InstrumentType type) {
    return temporality.getAggregationTemporality(type);
  }

  @Override
  public CompletableResultCode export(Collection<MetricData> metrics) {
    return intake.export(metrics, intake::metric);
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
