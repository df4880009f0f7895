package io.tlog.spring.internal.tracing;

import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.internal.seam.TracingHost;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import io.tlog.internal.span.ScopeStack;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The scopes that Micrometer has opened on each thread, innermost first. Its callbacks open and
 * close a scope in separate calls, and hand nothing from one to the other. Only a stack's own
 * thread touches it.
 */
final class ThreadScopes {
  static final TracingHost PIPELINE = new TracingHost(Tlog.logger());
  private static final ScopeStack SCOPES = new ScopeStack();

  /** One open scope. Its owner is an observation's context, or the accessor. */
  static final class Entry extends ScopeStack.Entry {
    final Object owner;
    final Frame frame;
    private final Span.Scope scope;

    private Entry(Object owner, Frame frame, Span.Scope scope) {
      this.owner = owner;
      this.frame = frame;
      this.scope = scope;
    }

    @Override
    protected boolean exit(boolean forced) {
      scope.close();
      return true;
    }
  }

  private ThreadScopes() {}

  static Host host() {
    return PIPELINE.host();
  }

  /** With no frame, it leaves the current span as it is, and still has to be closed. */
  static void open(Object owner, @Nullable Frame frame) {
    SCOPES.push(
        frame == null
            ? new Entry(owner, Frame.NONE, () -> {})
            : new Entry(owner, frame, host().attach(frame)));
  }

  /** Closes the owner's innermost scope, and any that were left open inside it. */
  static void close(Object owner) {
    Entry entry = innermost(each -> each == owner);
    if (entry != null) {
      SCOPES.close(entry);
    }
  }

  static @Nullable Entry innermost(Predicate<Object> owner) {
    Entry entry = (Entry) SCOPES.innermost();
    while (entry != null && !owner.test(entry.owner)) {
      entry = (Entry) entry.below();
    }
    return entry;
  }
}
