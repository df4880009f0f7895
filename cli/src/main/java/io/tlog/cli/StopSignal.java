package io.tlog.cli;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.ExitHook;
import io.tlog.internal.support.Waits;
import java.util.concurrent.CountDownLatch;

/**
 * Lets a command that runs for ever finish its work at Ctrl-C or SIGTERM. The exit waits until this
 * is closed.
 */
final class StopSignal implements AutoCloseable {
  private static final long PATIENCE_NANOS = 10_000_000_000L;
  private final CountDownLatch requested = new CountDownLatch(1);
  private final CountDownLatch finished = new CountDownLatch(1);
  private final ExitHook hook =
      ExitHook.unhurried(
          ExitHook.Stage.BEGIN,
          () -> {
            request();
            Waits.await(PATIENCE_NANOS, nanos -> finished.await(nanos, NANOSECONDS));
          });

  void request() {
    requested.countDown();
  }

  boolean isRequested() {
    return requested.getCount() == 0;
  }

  void await() throws InterruptedException {
    requested.await();
  }

  @Override
  public void close() {
    finished.countDown();
    hook.cancel();
  }
}
