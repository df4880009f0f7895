package io.tlog.otlp.internal.send;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.tlog.internal.support.Background;
import io.tlog.internal.support.Notices;
import io.tlog.internal.support.Waits;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls the user's supplier of headers on a thread of its own. If it hangs, requests go on with the
 * headers that it gave last.
 */
public final class HeaderSupplier implements Supplier<Map<String, String>> {
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  private final Supplier<Map<String, String>> users;
  private volatile @Nullable Map<String, String> last;

  /** Requests share the call that is under way. The monitor guards it. */
  private @Nullable Call call;

  private final class Call {
    final CountDownLatch done = new CountDownLatch(1);
    final long deadline = System.nanoTime() + PATIENCE_NANOS;
    volatile @Nullable Throwable failure;

    long make() {
      try {
        last = new LinkedHashMap<>(users.get());
      } catch (Throwable e) {
        failure = e;
      }
      done.countDown();
      return Background.END;
    }
  }

  public HeaderSupplier(Supplier<Map<String, String>> users) {
    this.users = users;
  }

  private synchronized Call underWay() {
    if (call == null || call.done.getCount() == 0) {
      Call next = new Call();
      new Background("tlog-otlp-headers", next::make, ExporterThread::of).start();
      call = next;
    }
    return call;
  }

  @Override
  public Map<String, String> get() {
    Call present = underWay();
    boolean done =
        Waits.await(
            present.deadline - System.nanoTime(), nanos -> present.done.await(nanos, NANOSECONDS));
    Throwable failure = present.failure;
    if (failure != null) {
      throw failure instanceof RuntimeException known
          ? known
          : new IllegalArgumentException(Notices.describe(failure), failure);
    }
    Map<String, String> headers = last;
    if (headers == null) {
      throw new IllegalArgumentException("their supplier has not returned");
    }
    if (!done) {
      Notices.warn(
          "otlp headers",
          "otlp: the supplier of headers has not returned, so its last ones are sent");
    }
    return headers;
  }
}
