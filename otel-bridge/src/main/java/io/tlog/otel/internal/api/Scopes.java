package io.tlog.otel.internal.api;

import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.Scope;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.OpenSpan;
import io.tlog.internal.span.ScopeStack;
import org.jspecify.annotations.Nullable;

/**
 * The OpenTelemetry scopes that the bridge has opened on each thread.
 *
 * <p>OpenTelemetry ignores the closing of a scope that is not the innermost one of its own thread.
 * tlog's spans and scopes end anywhere and in any order, so a scope is closed only when its thread
 * next comes by and finds it innermost.
 */
final class Scopes {
  /** Where a context keeps the frame of the nearest tlog span. */
  static final ContextKey<Frame> FRAME = ContextKey.named("tlog-frame");

  /** Tells whether an attachment is innermost. The agent wraps contexts, so identity cannot. */
  private static final ContextKey<Attached> ATTACHED = ContextKey.named("tlog-scope");

  private static final ScopeStack STACK = new ScopeStack();

  /** A span of ours that the host has started, and the scope in which it is current. */
  static final class BridgedSpan extends OpenSpan {
    final Span inHost;
    private @Nullable Scope scope;

    BridgedSpan(
        Host host,
        long traceHigh,
        long traceLow,
        long spanId,
        int flags,
        String state,
        Span inHost) {
      super(host, traceHigh, traceLow, spanId, flags, state);
      this.inHost = inHost;
    }

    @SuppressWarnings("MustBeClosedChecker") // The stack has it closed.
    void enter(Context above) {
      Context context = above.with(inHost).with(FRAME, this);
      setHostState(context);
      STACK.push(this);
      try {
        scope = context.makeCurrent();
      } catch (Throwable e) {
        left = true;
        throw e;
      }
    }

    @Override
    protected boolean exit(boolean forced) {
      return Scopes.exit(scope, FRAME, this, forced);
    }
  }

  private static final class Attached extends ScopeStack.Entry implements io.tlog.Span.Scope {
    private @Nullable Scope scope;

    @SuppressWarnings("MustBeClosedChecker") // The stack has it closed.
    void enter(Context context) {
      STACK.push(this);
      try {
        scope = context.with(ATTACHED, this).makeCurrent();
      } catch (Throwable e) {
        left = true;
        throw e;
      }
    }

    @Override
    public void close() {
      STACK.close(this);
    }

    @Override
    protected boolean exit(boolean forced) {
      return Scopes.exit(scope, ATTACHED, this, forced);
    }
  }

  private Scopes() {}

  /** Returns false if a scope of others is still open inside it. */
  private static <T> boolean exit(
      @Nullable Scope scope, ContextKey<T> key, T entry, boolean forced) {
    if (scope == null) {
      return true; // It failed to become current.
    }
    if (!forced && Context.current().get(key) != entry) {
      return false;
    }
    scope.close();
    return Context.current().get(key) != entry;
  }

  static io.tlog.Span.Scope attach(Context context) {
    Attached attached = new Attached();
    attached.enter(context);
    return attached;
  }

  /** Closes the scopes that have ended, as far as they are innermost. */
  static void unwind() {
    STACK.innermost();
  }
}
