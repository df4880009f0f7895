package io.tlog;

import static java.util.Objects.requireNonNullElse;

import io.tlog.internal.pipeline.Pipeline;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import org.jspecify.annotations.Nullable;

/** What was current when a task was made, to be current again while it runs. */
final class Carrier {
  /** A task that throws only {@code E}. */
  interface Task<T extends @Nullable Object, E extends Exception> {
    T call() throws E;
  }

  private final Host host;
  private final Frame frame;

  private Carrier(Host host, Frame frame) {
    this.host = host;
    this.frame = frame;
  }

  static Carrier capture(Pipeline pipeline) {
    Host host = pipeline.host();
    return new Carrier(host, requireNonNullElse(host.current(), Frame.NONE));
  }

  <T extends @Nullable Object, E extends Exception> T call(Task<T, E> task) throws E {
    try (Span.Scope scope = host.attach(frame)) {
      return task.call();
    }
  }

  Runnable wrap(Runnable task) {
    return () ->
        call(
            () -> {
              task.run();
              return true;
            });
  }
}
