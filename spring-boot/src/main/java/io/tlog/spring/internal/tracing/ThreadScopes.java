package io.tlog.spring.internal.tracing;

import io.tlog.Span;
import io.tlog.Tlog;
import io.tlog.internal.access.PipelineAccess;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The scopes that Micrometer has opened on each thread, innermost first. Its callbacks open and
 * close a scope in separate calls, and hand nothing from one to the other. Only a stack's own
 * thread touches it.
 */
final class ThreadScopes {
  private static final PipelineAccess PIPELINE = new PipelineAccess(Tlog.logger());
  private static final ThreadLocal<@Nullable Entry> TOP = new ThreadLocal<>();

  /** One open scope. Its owner is an observation's context, or the accessor. */
  static final class Entry {
    final Object owner;
    final Frame frame;
    private final Span.Scope scope;
    private final @Nullable Entry below = TOP.get();

    private Entry(Object owner, Frame frame, Span.Scope scope) {
      this.owner = owner;
      this.frame = frame;
      this.scope = scope;
    }
  }

  private ThreadScopes() {}

  static Host host() {
    return PIPELINE.host();
  }

  /** With no frame, it leaves the current span as it is, and still has to be closed. */
  static void open(Object owner, @Nullable Frame frame) {
    TOP.set(
        frame == null
            ? new Entry(owner, Frame.NONE, () -> {})
            : new Entry(owner, frame, host().attach(frame)));
  }

  /** Closes the owner's innermost scope, and any that were left open inside it. */
  static void close(Object owner) {
    Entry entry = innermost(each -> each == owner);
    if (entry != null) {
      entry.scope.close();
      TOP.set(entry.below);
    }
  }

  static @Nullable Entry innermost(Predicate<Object> owner) {
    Entry entry = TOP.get();
    while (entry != null && !owner.test(entry.owner)) {
      entry = entry.below;
    }
    return entry;
  }
}
