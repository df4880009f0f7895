package io.tlog.testing;

import com.google.protobuf.ByteString;
import io.opentelemetry.proto.collector.logs.v1.ExportLogsServiceRequest;
import io.opentelemetry.proto.collector.metrics.v1.ExportMetricsServiceRequest;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceRequest;
import io.opentelemetry.proto.logs.v1.LogRecord;
import io.opentelemetry.proto.logs.v1.ResourceLogs;
import io.opentelemetry.proto.metrics.v1.Metric;
import io.opentelemetry.proto.metrics.v1.ResourceMetrics;
import io.opentelemetry.proto.trace.v1.ResourceSpans;
import io.opentelemetry.proto.trace.v1.Span;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** The real Collector, on loopback. What it got can be read once it has stopped. */
public final class RealCollector implements AutoCloseable {
  private final int grpc = Project.freePort();
  private final int http = Project.freePort();
  private final Path folder;
  private final String tls;
  private int starts;
  private Child process;

  /** The last argument is the receiver's tls setting, or empty. */
  public RealCollector(Path folder, String tls) throws IOException, InterruptedException {
    this.folder = folder;
    this.tls = tls;
    process = launch();
  }

  public void start() throws IOException, InterruptedException {
    process = launch();
  }

  private Child launch() throws IOException, InterruptedException {
    return GoBackends.start(
        "collector",
        folder,
        """
    receivers: {otlp: {protocols: {grpc: {endpoint: "127.0.0.1:%1$d", %3$s}, http: {endpoint: "127.0.0.1:%2$d", %3$s}}}}
    exporters:
      file/traces: {path: "%4$s.traces", format: proto}
      file/logs: {path: "%4$s.logs", format: proto}
      file/metrics: {path: "%4$s.metrics", format: proto}
    service:
      telemetry: {metrics: {level: none}}
      pipelines:
        traces: {receivers: [otlp], exporters: [file/traces]}
        logs: {receivers: [otlp], exporters: [file/logs]}
        metrics: {receivers: [otlp], exporters: [file/metrics]}
    """
            .formatted(grpc, http, tls, folder.resolve("got" + starts++)));
  }

  /** Gracefully, because the Collector acknowledges what is still in its own buffer. */
  public void stop() throws InterruptedException {
    process.terminate();
  }

  public String url(Protocol protocol) {
    return (tls.isEmpty() ? "http" : "https")
        + "://127.0.0.1:"
        + (protocol == Protocol.GRPC ? grpc : http);
  }

  public List<ResourceSpans> resourceSpans() throws IOException {
    return read("traces", body -> ExportTraceServiceRequest.parseFrom(body).getResourceSpansList());
  }

  public List<ResourceLogs> resourceLogs() throws IOException {
    return read("logs", body -> ExportLogsServiceRequest.parseFrom(body).getResourceLogsList());
  }

  public List<Span> spans() throws IOException {
    return Otlp.spans(resourceSpans());
  }

  /** Without keeping them, for a run of millions. */
  public long spanCount() throws IOException {
    return read(
            "traces",
            body ->
                List.of(
                    Otlp.spans(ExportTraceServiceRequest.parseFrom(body).getResourceSpansList())
                        .size()))
        .stream()
        .mapToLong(count -> count)
        .sum();
  }

  public List<LogRecord> logs() throws IOException {
    return Otlp.logs(resourceLogs());
  }

  public List<ResourceMetrics> resourceMetrics() throws IOException {
    return read(
        "metrics", body -> ExportMetricsServiceRequest.parseFrom(body).getResourceMetricsList());
  }

  public List<Metric> metrics() throws IOException {
    return Otlp.metrics(resourceMetrics());
  }

  public Set<String> resources() throws IOException {
    return Otlp.resources(resourceSpans(), resourceLogs(), resourceMetrics());
  }

  private <T> List<T> read(String signal, Backend.Parser<T> parser) throws IOException {
    List<T> all = new ArrayList<>();
    for (int start = 0; start < starts; start++) {
      ByteBuffer file =
          ByteBuffer.wrap(Files.readAllBytes(folder.resolve("got" + start + "." + signal)));
      while (file.hasRemaining()) {
        all.addAll(parser.parse(ByteString.copyFrom(file, file.getInt())));
      }
    }
    return all;
  }

  @Override
  public void close() {
    process.close();
  }
}
