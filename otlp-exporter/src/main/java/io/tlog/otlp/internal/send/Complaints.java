package io.tlog.otlp.internal.send;

import io.tlog.internal.support.Notices;
import io.tlog.otlp.OtlpSink;
import io.tlog.otlp.internal.config.Endpoint;

/** Tells of one endpoint's trouble: once for an outage, and once for a signal that it refuses. */
final class Complaints {
  private final Endpoint endpoint;
  private boolean inOutage;
  private boolean toldUnsupported;
  private String refusal = "";
  private long rejectedSoFar;

  Complaints(Endpoint endpoint) {
    this.endpoint = endpoint;
  }

  void failing(String cause) {
    if (!inOutage) {
      inOutage = true;
      // By server, so that three signals that fail together make one line.
      Notices.warn(
          endpoint.server() + " failing",
          "otlp: cannot deliver to "
              + endpoint.server()
              + " over "
              + (endpoint.grpc ? "gRPC" : "HTTP")
              + ", and will retry: "
              + endpoint.redact(cause));
    }
  }

  void answered(Answer answer, long rejected) {
    inOutage = false;
    String message = endpoint.redact(answer.message());
    if (answer.kind() == Answer.Kind.UNSUPPORTED) {
      refusal = message;
      if (rejected > 0) {
        unsupported();
      }
    } else if (rejected > 0) {
      rejectedSoFar += rejected;
      Notices.warn(
          subject(),
          "otlp: "
              + endpoint.server()
              + " rejected "
              + endpoint.signalName()
              + " ("
              + rejectedSoFar
              + " so far): "
              + message);
    } else if (answer.kind() == Answer.Kind.ACCEPTED && !message.isEmpty()) {
      Notices.warn(
          subject() + " warning",
          "otlp: "
              + endpoint.server()
              + " took the "
              + endpoint.signalName()
              + ", and warns: "
              + message);
    }
  }

  void unsupported() {
    if (!toldUnsupported) {
      toldUnsupported = true;
      String which =
          endpoint.signal == OtlpSink.Signal.LOGS
              ? "those that are not sent as span events"
              : "they";
      Notices.tell(
          "otlp: "
              + endpoint.server()
              + " does not take "
              + endpoint.signalName()
              + " ("
              + refusal
              + "); "
              + which
              + " are counted as rejected");
    }
  }

  private String subject() {
    return endpoint.server() + " " + endpoint.signalName();
  }
}
