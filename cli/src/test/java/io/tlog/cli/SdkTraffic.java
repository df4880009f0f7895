package io.tlog.cli;

import com.google.protobuf.ByteString;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.common.v1.AnyValue;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.logs.v1.ScopeLogs;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.ScopeSpans;
import io.opentelemetry.proto.trace.v1.Span;
import io.tlog.Sink;
import io.tlog.cli.otlp.OtlpEvents;
import io.tlog.testing.Backend;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;

/** Writes what {@code tlog receive} stores of an OpenTelemetry SDK's requests. */
record SdkTraffic(Sink sink) {
  static SdkTraffic appendingTo(Path file) {
    return new SdkTraffic(
        (event, offset, length) ->
            Files.write(
                file,
                Arrays.copyOfRange(event, offset, offset + length),
                StandardOpenOption.CREATE,
                StandardOpenOption.APPEND));
  }

  /** Writes a span that is named after its number. */
  SdkTraffic span(int number) throws IOException {
    Span.Builder span =
        Span.newBuilder()
            .setTraceId(id(number, 16))
            .setSpanId(id(number, 8))
            .setName("span " + number)
            .setStartTimeUnixNano(1000)
            .setEndTimeUnixNano(3000);
    new OtlpEvents(sink)
        .write(
            ExportTraceServiceRequest.newBuilder()
                .addResourceSpans(
                    ResourceSpans.newBuilder()
                        .addScopeSpans(ScopeSpans.newBuilder().addSpans(span)))
                .build());
    return this;
  }

  SdkTraffic log(int span, String body) throws IOException {
    LogRecord.Builder log =
        LogRecord.newBuilder()
            .setTraceId(id(span, 16))
            .setSpanId(id(span, 8))
            .setTimeUnixNano(2000)
            .setBody(AnyValue.newBuilder().setStringValue(body));
    new OtlpEvents(sink)
        .write(
            ExportLogsServiceRequest.newBuilder()
                .addResourceLogs(
                    ResourceLogs.newBuilder()
                        .addScopeLogs(ScopeLogs.newBuilder().addLogRecords(log)))
                .build());
    return this;
  }

  private static ByteString id(int number, int bytes) {
    return ByteString.copyFrom(ByteBuffer.allocate(bytes).putInt(bytes - 4, number));
  }

  /** Returns each span that the backend got as its name and the names of its events. */
  static List<String> spansOf(Backend backend) {
    return backend.spans().stream()
        .map(
            span ->
                span.getName()
                    + " "
                    + span.getEventsList().stream().map(Span.Event::getName).toList())
        .toList();
  }
}
