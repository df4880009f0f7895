package io.tlog.cli.otlp;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceResponse;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceResponse;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** OTLP's three kinds of request. */
public enum Signal {
  TRACES("trace.v1.TraceService"),
  LOGS("logs.v1.LogsService"),
  METRICS("metrics.v1.MetricsService");
  final String service;

  Signal(String service) {
    this.service = "opentelemetry.proto.collector." + service;
  }

  Message request() {
    return switch (this) {
      case TRACES -> ExportTraceServiceRequest.getDefaultInstance();
      case LOGS -> ExportLogsServiceRequest.getDefaultInstance();
      case METRICS -> ExportMetricsServiceRequest.getDefaultInstance();
    };
  }

  public Message parse(ByteBuffer bytes) throws InvalidProtocolBufferException {
    return request().getParserForType().parseFrom(bytes);
  }

  Message response(OtlpEvents written) {
    Message.Builder response =
        switch (this) {
          case TRACES -> ExportTraceServiceResponse.newBuilder();
          case LOGS -> ExportLogsServiceResponse.newBuilder();
          case METRICS -> ExportMetricsServiceResponse.newBuilder();
        };
    if (written.rejected() > 0) {
      // The three have the same numbers for their fields.
      Message.Builder partial =
          response.getFieldBuilder(response.getDescriptorForType().findFieldByNumber(1));
      partial
          .setField(partial.getDescriptorForType().findFieldByNumber(1), written.rejected())
          .setField(partial.getDescriptorForType().findFieldByNumber(2), written.complaint());
    }
    return response.build();
  }

  public static @Nullable Signal ofJsonKey(String key) {
    return switch (key) {
      case "resourceSpans", "resource_spans" -> TRACES;
      case "resourceLogs", "resource_logs" -> LOGS;
      case "resourceMetrics", "resource_metrics" -> METRICS;
      default -> null;
    };
  }
}
