package io.tlog.otlp.internal.send;

import static java.util.concurrent.TimeUnit.SECONDS;

import io.tlog.otlp.internal.proto.ProtoReader;

/**
 * What came of a request.
 *
 * @param rejected how many records of an accepted request the server did not take
 * @param waitNanos how long the server asks to be left alone
 */
public record ExportResult(Kind kind, String message, long rejected, long waitNanos) {
  static final ExportResult OVERSIZED =
      of(Kind.REJECTED, "the answer is over the option maxresponse");

  /** What to do next. */
  public enum Kind {
    ACCEPTED,
    /** The server is busy or failing, and asks for the request again. */
    RETRY,
    /** No connection was made. */
    UNREACHABLE,
    /** The connection broke or the time ran out, which a request that is too large may cause. */
    BROKEN,
    TOO_LARGE,
    /** The credentials or the address are wrong, and the data is fine. */
    MISCONFIGURED,
    /** The endpoint does not take this signal, or else its path is wrong. */
    UNSUPPORTED,
    /** The request must not be sent again. */
    REJECTED
  }

  public static ExportResult of(Kind kind, String message) {
    return new ExportResult(kind, message, 0, 0);
  }

  /** Reads an export response, whose partial success has the same fields for each signal. */
  public static ExportResult accepted(byte[] response) {
    long rejected = ProtoReader.of(response).find(1).message().find(1).number();
    return new ExportResult(
        Kind.ACCEPTED,
        ProtoReader.of(response).find(1).message().find(2).text(),
        Math.max(0, rejected),
        0);
  }

  static ExportResult retry(String message, long waitSeconds, long extraNanos) {
    // A day bounds the harm of a wrong clock or a wild number.
    return new ExportResult(
        Kind.RETRY,
        message,
        0,
        SECONDS.toNanos(Math.max(0, Math.min(waitSeconds, 86_400)))
            + Math.max(0, Math.min(extraNanos, 999_999_999)));
  }
}
