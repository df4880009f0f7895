package io.tlog.otel.internal.api;

import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.Scope;
import io.tlog.internal.span.Frame;
import org.jspecify.annotations.Nullable;

/**
 * The OpenTelemetry scopes that the bridge has opened on each thread, as a stack that only that
 * thread changes.
 *
 * <p>OpenTelemetry ignores the closing of a scope that is not the innermost one of its own thread.
 * tlog's spans and scopes end anywhere and in any order, so ending one only marks it. Its scope is
 * closed when its thread next comes by and finds it innermost.
 */
final class Scopes {
  /** Where a context keeps the frame of the nearest tlog span. */
  static final ContextKey<Frame> FRAME = ContextKey.named("tlog-frame");

  /** Tells whether an attachment is innermost. The agent wraps contexts, so identity cannot. */
  private static final ContextKey<Entered> ATTACHED = ContextKey.named("tlog-scope");

  /** Past this, the scopes below were surely left open by mistake, and are let go. */
  private static final int DEEPEST = 10_000;

  private static final ThreadLocal<@Nullable Object[]> TOP =
      ThreadLocal.withInitial(() -> new Object[1]);

  /** The scope of a span, or with no frame that of an attachment. */
  private static final class Entered implements io.tlog.Span.Scope {
    final @Nullable Object[] top = TOP.get();
    final @Nullable Frame frame;
    final @Nullable Entered below;
    final int depth;
    Scope scope = Scope.noop();
    boolean closed;

    Entered(@Nullable Frame frame) {
      this.frame = frame;
      below = top[0] instanceof Entered entered && entered.depth < DEEPEST ? entered : null;
      depth = below == null ? 0 : below.depth + 1;
    }

    @SuppressWarnings("MustBeClosedChecker") // Closing it is this class's job.
    void open(Context context) {
      scope = context.makeCurrent();
      top[0] = this;
    }

    boolean hasEnded() {
      return closed || (frame != null && frame.hasLeft());
    }

    boolean isInnermost() {
      return frame != null
          ? Context.current().get(FRAME) == frame
          : Context.current().get(ATTACHED) == this;
    }

    /** On its own thread, it also closes whatever was left open inside it. */
    @Override
    public void close() {
      if (closed) {
        return;
      }
      closed = true;
      if (TOP.get() == top) {
        for (Entered above = (Entered) top[0];
            above != null && above != this;
            above = above.below) {
          above.closed = true;
          above.scope.close();
        }
        top[0] = below;
        scope.close();
        unwind();
      }
    }
  }

  private Scopes() {}

  static void enter(Frame frame, Context context) {
    new Entered(frame).open(context);
  }

  static io.tlog.Span.Scope attach(Context context) {
    Entered attached = new Entered(null);
    attached.open(context.with(ATTACHED, attached));
    return attached;
  }

  /** Closes the scopes that have ended, as far as they are innermost. */
  static void unwind() {
    @Nullable Object[] top = TOP.get();
    while (top[0] instanceof Entered entered && entered.hasEnded() && entered.isInnermost()) {
      entered.scope.close();
      if (entered.isInnermost()) {
        return; // A scope of others is still open inside it.
      }
      top[0] = entered.below;
    }
  }
}
