package io.tlog.otel.internal.api;

import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.Scope;
import io.tlog.internal.span.Frame;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * The scopes that the bridge has opened on each thread.
 *
 * <p>OpenTelemetry ignores the closing of a scope that is not the innermost one of its own thread.
 * tlog's spans finish anywhere and in any order, so a finished span's scope is closed when its
 * thread next comes by and finds it innermost.
 */
final class Scopes {
  /** Where a context keeps the frame of the nearest tlog span. */
  static final ContextKey<Frame> FRAME = ContextKey.named("tlog-frame");

  private static final int DEEPEST = 10_000;
  private static final ThreadLocal<@Nullable Object[]> TOP =
      ThreadLocal.withInitial(() -> new Object[1]);

  private record Entered(Frame frame, Scope scope, @Nullable Entered below, int depth) {}

  private Scopes() {}

  @SuppressWarnings("MustBeClosedChecker") // Closing it is this class's job.
  static void enter(Frame frame, Context context) {
    @Nullable Object[] top = TOP.get();
    Entered below = top[0] instanceof Entered entered && entered.depth < DEEPEST ? entered : null;
    top[0] = new Entered(frame, context.makeCurrent(), below, below == null ? 0 : below.depth + 1);
  }

  /** Closes the scopes of the spans that have left, as far as they are innermost. */
  static void unwind() {
    @Nullable Object[] top = TOP.get();
    while (top[0] instanceof Entered entered && entered.frame.hasLeft() && isCurrent(entered)) {
      entered.scope.close();
      if (isCurrent(entered)) {
        return; // A scope of others is still open inside it.
      }
      top[0] = entered.below;
    }
  }

  private static boolean isCurrent(Entered entered) {
    return Context.current().get(FRAME) == entered.frame;
  }

  /**
   * Makes the context current until the result runs, which also closes what was left open in it.
   */
  @SuppressWarnings("MustBeClosedChecker")
  static Runnable attach(Context context) {
    @Nullable Object[] top = TOP.get();
    Object before = top[0];
    top[0] = null;
    Scope scope = context.makeCurrent();
    AtomicBoolean restored = new AtomicBoolean();
    return () -> {
      if (TOP.get() == top && !restored.getAndSet(true)) {
        for (Entered entered = (Entered) top[0]; entered != null; entered = entered.below) {
          entered.scope.close();
        }
        top[0] = before;
        scope.close();
        unwind();
      }
    };
  }
}
