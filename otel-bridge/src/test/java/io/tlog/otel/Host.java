package io.tlog.otel;

import io.opentelemetry.api.baggage.propagation.W3CBaggagePropagator;
import io.opentelemetry.api.logs.Severity;
import io.opentelemetry.api.trace.propagation.W3CTraceContextPropagator;
import io.opentelemetry.context.propagation.ContextPropagators;
import io.opentelemetry.context.propagation.TextMapPropagator;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.export.SimpleLogRecordProcessor;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.export.PeriodicMetricReader;
import io.opentelemetry.sdk.testing.exporter.InMemoryLogRecordExporter;
import io.opentelemetry.sdk.testing.exporter.InMemoryMetricReader;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import io.tlog.Logger;

/** A real SDK whose exporters keep what they get. */
final class Host implements AutoCloseable {
  final InMemorySpanExporter spans = InMemorySpanExporter.create();
  final InMemoryLogRecordExporter logs = InMemoryLogRecordExporter.create();
  final InMemoryMetricReader metrics = InMemoryMetricReader.create();
  final OpenTelemetrySdk sdk;

  /** What it records also goes to the logger, through tlog's processors. */
  Host(Logger log, io.opentelemetry.sdk.trace.samplers.Sampler sampler) {
    sdk =
        OpenTelemetrySdk.builder()
            .setPropagators(
                ContextPropagators.create(
                    TextMapPropagator.composite(
                        W3CTraceContextPropagator.getInstance(),
                        W3CBaggagePropagator.getInstance())))
            .setTracerProvider(
                SdkTracerProvider.builder()
                    .setSampler(sampler)
                    .addSpanProcessor(SimpleSpanProcessor.create(spans))
                    .addSpanProcessor(TlogSpanProcessor.create(log))
                    .build())
            .setLoggerProvider(
                SdkLoggerProvider.builder()
                    .addLogRecordProcessor(SimpleLogRecordProcessor.create(logs))
                    .addLogRecordProcessor(TlogLogRecordProcessor.create(log))
                    .build())
            .setMeterProvider(
                SdkMeterProvider.builder()
                    .registerMetricReader(metrics)
                    .registerMetricReader(
                        PeriodicMetricReader.create(TlogMetricExporter.create(log)))
                    .build())
            .build();
  }

  Host(Logger log) {
    this(
        log,
        io.opentelemetry.sdk.trace.samplers.Sampler.parentBased(
            io.opentelemetry.sdk.trace.samplers.Sampler.alwaysOn()));
  }

  io.opentelemetry.api.trace.Span start(String name) {
    return sdk.getTracer("host").spanBuilder(name).startSpan();
  }

  void log(String body) {
    sdk.getLogsBridge().get("host").logRecordBuilder().setBody(body).emit();
  }

  void log(String body, Severity severity, String severityText) {
    sdk.getLogsBridge()
        .get("host")
        .logRecordBuilder()
        .setBody(body)
        .setSeverity(severity)
        .setSeverityText(severityText)
        .emit();
  }

  SpanData span(String name) {
    return spans.getFinishedSpanItems().stream()
        .filter(span -> span.getName().equals(name))
        .findAny()
        .orElseThrow();
  }

  @Override
  public void close() {
    sdk.close();
  }
}
