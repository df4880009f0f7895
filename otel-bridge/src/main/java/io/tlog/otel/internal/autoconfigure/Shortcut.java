package io.tlog.otel.internal.autoconfigure;

import io.opentelemetry.sdk.autoconfigure.spi.AutoConfigurationCustomizer;
import io.opentelemetry.sdk.common.CompletableResultCode;
import io.opentelemetry.sdk.logs.LogRecordProcessor;
import io.opentelemetry.sdk.logs.data.LogRecordData;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.logs.export.LogRecordExporter;
import io.opentelemetry.sdk.trace.SpanProcessor;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.opentelemetry.sdk.trace.export.SpanExporter;
import io.tlog.otel.TlogLogRecordExporter;
import io.tlog.otel.TlogLogRecordProcessor;
import io.tlog.otel.TlogSpanExporter;
import io.tlog.otel.TlogSpanProcessor;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/**
 * Puts our processors in the place of our exporters, where no customizer has wrapped them.
 *
 * <p>An exporter gets spans only at their end, through a queue that drops, so a processor is the
 * better way in. But a customizer sees only exporters, and the SDK's processors around them. So the
 * SDK is given real exporters, and this class looks at what all other customizers have made of
 * them. If that is still ours, behind the SDK's own batch processor, the exporter is cut off and
 * our processor is added.
 */
final class Shortcut {
  private final AutoConfigurationCustomizer sdk;

  // Autoconfigure calls everything here on one thread.
  private boolean registered;
  private @Nullable Spans spans;
  private @Nullable Logs logs;
  private boolean hasSpanProcessor;

  Shortcut(AutoConfigurationCustomizer sdk) {
    this.sdk = sdk;
  }

  /**
   * Call it while the properties are read. All providers have added their customizers by then, even
   * those of the same order as ours, so these come last.
   */
  void register() {
    if (!registered) {
      registered = true;
      sdk.addSpanExporterCustomizer((exporter, config) -> note(exporter))
          .addLogRecordExporterCustomizer((exporter, config) -> note(exporter))
          .addSpanProcessorCustomizer((processor, config) -> shorten(processor))
          .addLogRecordProcessorCustomizer((processor, config) -> shorten(processor));
    }
  }

  boolean hasSpanProcessor() {
    return hasSpanProcessor;
  }

  private SpanExporter note(SpanExporter exporter) {
    if (!(exporter instanceof TlogSpanExporter)) {
      return exporter;
    }
    spans = new Spans(exporter);
    return spans;
  }

  private LogRecordExporter note(LogRecordExporter exporter) {
    if (!(exporter instanceof TlogLogRecordExporter)) {
      return exporter;
    }
    logs = new Logs(exporter);
    return logs;
  }

  private SpanProcessor shorten(SpanProcessor processor) {
    Spans exporter = spans;
    if (exporter == null || !(processor instanceof BatchSpanProcessor batch)) {
      return processor;
    }
    spans = null;
    hasSpanProcessor = true;
    exporter.target = SpanExporter.composite();
    if (batch.getSpanExporter() != exporter) {
      return SpanProcessor.composite(processor, TlogSpanProcessor.create());
    }
    processor.shutdown();
    return TlogSpanProcessor.create();
  }

  private LogRecordProcessor shorten(LogRecordProcessor processor) {
    Logs exporter = logs;
    if (exporter == null || !(processor instanceof BatchLogRecordProcessor batch)) {
      return processor;
    }
    logs = null;
    exporter.target = LogRecordExporter.composite();
    if (batch.getLogRecordExporter() != exporter) {
      return LogRecordProcessor.composite(processor, TlogLogRecordProcessor.create());
    }
    processor.shutdown();
    return TlogLogRecordProcessor.create();
  }

  /** Our exporter, until it is cut off. */
  private static final class Spans implements SpanExporter {
    volatile SpanExporter target;

    Spans(SpanExporter target) {
      this.target = target;
    }

    @Override
    public CompletableResultCode export(Collection<SpanData> batch) {
      return target.export(batch);
    }

    @Override
    public CompletableResultCode flush() {
      return target.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return target.shutdown();
    }
  }

  private static final class Logs implements LogRecordExporter {
    volatile LogRecordExporter target;

    Logs(LogRecordExporter target) {
      this.target = target;
    }

    @Override
    public CompletableResultCode export(Collection<LogRecordData> batch) {
      return target.export(batch);
    }

    @Override
    public CompletableResultCode flush() {
      return target.flush();
    }

    @Override
    public CompletableResultCode shutdown() {
      return target.shutdown();
    }
  }
}
