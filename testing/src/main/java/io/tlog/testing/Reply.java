package io.tlog.testing;

import com.google.protobuf.Any;
import io.grpc.Status;
import io.opentelemetry.proto.collector.trace.v1.ExportTracePartialSuccess;
import io.opentelemetry.proto.collector.trace.v1.ExportTraceServiceResponse;

/** What a {@link Backend} answers, in the terms of both transports. */
public record Reply(
    int http, Status.Code grpc, int retryAfterSeconds, int rejected, String message) {
  public static final Reply OK = new Reply(200, Status.Code.OK, 0, 0, "");
  public static final Reply UNAVAILABLE = of(503, Status.Code.UNAVAILABLE);
  public static final Reply UNSUPPORTED = of(404, Status.Code.UNIMPLEMENTED);
  public static final Reply BAD_REQUEST = of(400, Status.Code.INVALID_ARGUMENT);
  public static final Reply TOO_LARGE = of(413, Status.Code.RESOURCE_EXHAUSTED);

  public static Reply of(int http, Status.Code grpc) {
    return new Reply(http, grpc, 0, 0, "as the test asks");
  }

  public static Reply throttled(int seconds) {
    return new Reply(429, Status.Code.RESOURCE_EXHAUSTED, seconds, 0, "slow down");
  }

  public static Reply partial(int rejected) {
    return new Reply(200, Status.Code.OK, 0, rejected, "some were bad");
  }

  /** The response of a success. It has the same fields for every signal. */
  byte[] response() {
    return rejected == 0
        ? new byte[0]
        : ExportTraceServiceResponse.newBuilder()
            .setPartialSuccess(
                ExportTracePartialSuccess.newBuilder()
                    .setRejectedSpans(rejected)
                    .setErrorMessage(message))
            .build()
            .toByteArray();
  }

  byte[] status() {
    com.google.rpc.Status.Builder status =
        com.google.rpc.Status.newBuilder().setCode(grpc.value()).setMessage(message);
    if (retryAfterSeconds > 0) {
      status.addDetails(
          Any.pack(
              com.google.rpc.RetryInfo.newBuilder()
                  .setRetryDelay(
                      com.google.protobuf.Duration.newBuilder().setSeconds(retryAfterSeconds))
                  .build()));
    }
    return status.build().toByteArray();
  }
}
