package io.tlog.jdk;

import static java.util.Objects.requireNonNullElse;

import io.tlog.Span;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Future;
import org.jspecify.annotations.Nullable;

/**
 * A future whose later stages run in the span that was current when it was made. A stage runs on
 * the thread that completes the one before it, so the span is made current around each completion,
 * and in the default executor.
 */
final class CarryingFuture<T extends @Nullable Object> extends CompletableFuture<T> {
  private final Future<?> source;
  private final Host host;
  private final Frame frame;

  private CarryingFuture(Future<?> source, Host host, Frame frame) {
    this.source = source;
    this.host = host;
    this.frame = frame;
  }

  static <T extends @Nullable Object> CompletableFuture<T> of(
      CompletableFuture<T> source, Host host) {
    CarryingFuture<T> future =
        new CarryingFuture<>(source, host, requireNonNullElse(host.current(), Frame.NONE));
    var unused =
        source.whenComplete(
            (value, error) -> {
              if (error == null) {
                future.complete(value);
              } else {
                future.completeExceptionally(error);
              }
            });
    return future;
  }

  @Override
  public <U extends @Nullable Object> CompletableFuture<U> newIncompleteFuture() {
    return new CarryingFuture<>(source, host, frame);
  }

  @Override
  public Executor defaultExecutor() {
    return task ->
        super.defaultExecutor()
            .execute(
                () -> {
                  try (Span.Scope scope = host.attach(frame)) {
                    task.run();
                  }
                });
  }

  @Override
  public boolean complete(T value) {
    try (Span.Scope scope = host.attach(frame)) {
      return super.complete(value);
    }
  }

  @Override
  public boolean completeExceptionally(Throwable error) {
    try (Span.Scope scope = host.attach(frame)) {
      return super.completeExceptionally(error);
    }
  }

  /** As with the JDK's own stages, cancelling any of them cancels the request. */
  @Override
  public boolean cancel(boolean mayInterrupt) {
    try (Span.Scope scope = host.attach(frame)) {
      boolean cancelled = super.cancel(mayInterrupt);
      source.cancel(mayInterrupt);
      return cancelled;
    }
  }
}
