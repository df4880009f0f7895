package io.tlog.otel.internal.sdk;

import io.opentelemetry.sdk.common.CompletableResultCode;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.support.Background;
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
        new Background("tlog-flush", this::flushOnce).start();
        running = true;
      }
      next = next != null ? next : new CompletableResultCode();
      return next;
    }
  }

  private long flushOnce() {
    CompletableResultCode result = take();
    if (result == null) {
      return Background.END;
    }
    try {
      if (pipeline.flushSinks(Waits.FLUSH_TIMEOUT)) {
        result.succeed();
      }
    } finally {
      result.fail(); // This does nothing to a result that is complete.
    }
    return 0;
  }

  private synchronized @Nullable CompletableResultCode take() {
    CompletableResultCode taken = next;
    next = null;
    running = taken != null;
    return taken;
  }
}
