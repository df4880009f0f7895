package io.tlog.otel.internal.sdk;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Flushes a pipeline for the SDK, whose callers expect a pending result and bound their own wait.
 *
 * <p>What can be flushed at once, such as a file, is. Otherwise a thread waits for the backend.
 * Calls that come meanwhile share the one flush that follows, so there is never more than one
 * thread.
 */
final class BackgroundFlush {
  private final TracingHost pipeline;

  // The monitor guards these.
  private boolean running;
  private @Nullable CompletableResultCode next;

  BackgroundFlush(TracingHost pipeline) {
    this.pipeline = pipeline;
  }

  CompletableResultCode start() {
    if (pipeline.flushSinks(Duration.ZERO)) {
      return CompletableResultCode.ofSuccess();
    }
    synchronized (this) {
      if (!running) {
        Waits.daemon("tlog-flush", this::run).start();
        running = true;
      }
      next = next != null ? next : new CompletableResultCode();
      return next;
    }
  }

  private void run() {
    for (CompletableResultCode result = take(); result != null; result = take()) {
      try {
        var unused = pipeline.flushSinks(Waits.FLUSH_TIMEOUT) ? result.succeed() : result.fail();
      } catch (Throwable e) {
        result.fail();
        Notices.warn("cannot flush for", "OpenTelemetry", e);
      }
    }
  }

  private synchronized @Nullable CompletableResultCode take() {
    CompletableResultCode taken = next;
    next = null;
    running = taken != null;
    return taken;
  }
}
