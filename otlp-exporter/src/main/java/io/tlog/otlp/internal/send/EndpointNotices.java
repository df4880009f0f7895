package io.tlog.otlp.internal.send;

import io.tlog.internal.support.Notices;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.Endpoint;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reports one endpoint's trouble: once for each cause of an outage, and once for a refused signal.
 */
final class EndpointNotices {
  private static final int MOST_CAUSES = 16;

  private final Endpoint endpoint;
  private final String sinkAndServer;
  private final Set<String> causesTold = new HashSet<>();
  private boolean toldUnsupported;
  private String refusal = "";
  private long rejectedSoFar;

  EndpointNotices(Endpoint endpoint, long sinkNumber) {
    this.endpoint = endpoint;
    sinkAndServer = sinkNumber + " " + endpoint.server();
  }

  void failing(ExportResult answer) {
    String cause = endpoint.headers.redact(answer.message());
    String kind = kindOf(cause);
    if (causesTold.size() < MOST_CAUSES && !causesTold.contains(kind)) {
      // By server, so that three signals that fail together make one line.
      Notices.warn(
          sinkAndServer + endpoint.grpc + kind,
          "otlp: cannot deliver to "
              + endpoint.server()
              + " over "
              + (endpoint.grpc ? "gRPC" : "HTTP")
              + ", and will retry: "
              + cause
              + (answer.kind() == ExportResult.Kind.UNSUPPORTED
                  ? "; check the endpoint's URL. If the backend accepts no "
                      + endpoint.signalName()
                      + ", leave them out with the option only"
                  : ""));
      causesTold.add(kind);
    }
  }

  /** What stays the same while a cause does: its words and its status, without times or paths. */
  private static String kindOf(String cause) {
    if (cause.contains("OTEL_EXPORTER_OTLP_PROTOCOL")) {
      return "protocol"; // The wrong protocol fails in many ways.
    }
    String words =
        cause.replaceAll(
            "(?<!HTTP )\\b\\w*\\d[\\w.]*|/v1/\\w+|Unknown service.*|Method not found.*", "");
    return words.substring(0, Math.min(words.length(), 60));
  }

  void notFound(String message) {
    refusal = endpoint.headers.redact(message);
  }

  /** The directory is where the rejected events were kept, if they were. */
  void answered(ExportResult answer, long rejected, @Nullable Path keptIn) {
    causesTold.clear();
    if (rejected > 0) {
      Notices.warn(
          subject(),
          "otlp: "
              + endpoint.server()
              + " rejected "
              + endpoint.signalName()
              + " ("
              + (rejectedSoFar + rejected)
              + " so far): "
              + endpoint.headers.redact(answer.message())
              + (keptIn == null
                  ? ""
                  : "; they are kept in " + keptIn + ", and tlog ship can send them"));
      rejectedSoFar += rejected;
    } else if (answer.kind() == ExportResult.Kind.ACCEPTED && !answer.message().isEmpty()) {
      Notices.warn(
          subject() + " warning",
          "otlp: "
              + endpoint.server()
              + " accepted the "
              + endpoint.signalName()
              + ", and warns: "
              + endpoint.headers.redact(answer.message()));
    }
  }

  void unsupported() {
    if (!toldUnsupported) {
      String which =
          endpoint.signal == OtlpSink.Signal.LOGS
              ? "those that are not sent as span events"
              : "they";
      Notices.tell(
          "otlp: "
              + endpoint.server()
              + " does not accept "
              + endpoint.signalName()
              + " ("
              + refusal
              + "); "
              + which
              + " are counted as rejected");
      toldUnsupported = true;
    }
  }

  private String subject() {
    return sinkAndServer + " " + endpoint.signalName();
  }
}
