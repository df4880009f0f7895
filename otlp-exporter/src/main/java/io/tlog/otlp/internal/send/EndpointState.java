package io.tlog.otlp.internal.send;

import io.tlog.otlp.internal.config.Endpoint;

/** What one signal's endpoint has shown of itself so far. A new endpoint gets a new one. */
final class EndpointState {
  private static final long LATELY_NANOS = 10_000_000_000L;
  private static final long FIRST_REFUSAL_NANOS = 10_000_000_000L;
  private static final long LONGEST_REFUSAL_NANOS = 300_000_000_000L;

  final Endpoint endpoint;
  final Backoff backoff = new Backoff(System::nanoTime);
  final EndpointNotices notices;

  /** Whether it has ever accepted or rejected a request, which shows that it speaks OTLP. */
  boolean speaksOtlp;

  /** Whether it has never accepted this signal, and last said that it does not know it. */
  boolean notFound;

  /**
   * Whether that answer came when the server was known to be the right one. An earlier one may have
   * been about a wrong path that has since been corrected.
   */
  boolean notFoundForGood;

  boolean unreachable;
  boolean probed;
  private boolean everAccepted;
  private long answeredAt;
  private long refusalNanos;

  EndpointState(Endpoint endpoint, long sinkNumber) {
    this.endpoint = endpoint;
    notices = new EndpointNotices(endpoint, sinkNumber);
  }

  void note(ExportResult.Kind kind, boolean serverIsRight) {
    unreachable = kind == ExportResult.Kind.UNREACHABLE;
    everAccepted |= kind == ExportResult.Kind.ACCEPTED;
    if (kind == ExportResult.Kind.UNSUPPORTED) {
      notFound = !everAccepted;
      notFoundForGood = notFound && serverIsRight;
      refusalNanos =
          Math.min(
              LONGEST_REFUSAL_NANOS,
              Math.max(FIRST_REFUSAL_NANOS, notFoundForGood ? 2 * refusalNanos : 0));
      answeredAt = System.nanoTime();
    } else if (isFinal(kind)) {
      speaksOtlp = true;
      notFound = false;
      notFoundForGood = false;
      refusalNanos = 0;
      answeredAt = System.nanoTime();
    }
  }

  static boolean isFinal(ExportResult.Kind kind) {
    return kind == ExportResult.Kind.ACCEPTED
        || kind == ExportResult.Kind.REJECTED
        || kind == ExportResult.Kind.TOO_LARGE;
  }

  /** Whether it has lately taken a request, and failed none since. */
  boolean isWorking() {
    return speaksOtlp && !backoff.isFailing() && System.nanoTime() - answeredAt < LATELY_NANOS;
  }

  /** Whether it is time to ask again about a signal that it does not take. */
  boolean isWorthAskingAgain() {
    return System.nanoTime() - answeredAt >= refusalNanos;
  }
}
