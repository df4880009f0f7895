package io.tlog.otlp;

import io.opentelemetry.exporter.otlp.http.logs.OtlpHttpLogRecordExporter;
import io.opentelemetry.exporter.otlp.http.metrics.OtlpHttpMetricExporter;
import io.opentelemetry.exporter.otlp.http.trace.OtlpHttpSpanExporter;
import io.opentelemetry.sdk.OpenTelemetrySdk;
import io.opentelemetry.sdk.logs.SdkLoggerProvider;
import io.opentelemetry.sdk.logs.SdkLoggerProviderBuilder;
import io.opentelemetry.sdk.logs.export.BatchLogRecordProcessor;
import io.opentelemetry.sdk.metrics.SdkMeterProvider;
import io.opentelemetry.sdk.metrics.SdkMeterProviderBuilder;
import io.opentelemetry.sdk.metrics.export.MetricExporter;
import io.opentelemetry.sdk.resources.Resource;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.SdkTracerProviderBuilder;
import io.opentelemetry.sdk.trace.export.BatchSpanProcessor;
import io.tlog.testing.Backend;

/** The real SDK with the official exporters, which are the oracle for ours. */
final class OfficialSdk {
  final SdkTracerProviderBuilder traces = SdkTracerProvider.builder();
  final SdkLoggerProviderBuilder logs = SdkLoggerProvider.builder();
  final SdkMeterProviderBuilder metrics = SdkMeterProvider.builder();
  final MetricExporter metricExporter;

  OfficialSdk(Backend backend, Resource resource) {
    traces
        .setResource(resource)
        .addSpanProcessor(
            BatchSpanProcessor.builder(
                    OtlpHttpSpanExporter.builder()
                        .setEndpoint(backend.url() + "/v1/traces")
                        .build())
                .build());
    logs.setResource(resource)
        .addLogRecordProcessor(
            BatchLogRecordProcessor.builder(
                    OtlpHttpLogRecordExporter.builder()
                        .setEndpoint(backend.url() + "/v1/logs")
                        .build())
                .build());
    metrics.setResource(resource);
    metricExporter =
        OtlpHttpMetricExporter.builder().setEndpoint(backend.url() + "/v1/metrics").build();
  }

  OpenTelemetrySdk build() {
    return OpenTelemetrySdk.builder()
        .setTracerProvider(traces.build())
        .setLoggerProvider(logs.build())
        .setMeterProvider(metrics.build())
        .build();
  }
}
