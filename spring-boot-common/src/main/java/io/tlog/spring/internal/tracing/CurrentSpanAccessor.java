package io.tlog.spring.internal.tracing;

import io.micrometer.context.ThreadLocalAccessor;
import io.micrometer.observation.Observation;
import io.tlog.internal.span.Frame;
import io.tlog.internal.span.Host;
import org.jspecify.annotations.Nullable;

/**
 * Lets Micrometer's context propagation carry the current span to another thread, for Reactor and
 * for Spring's task decorator.
 *
 * <p>It carries only spans that the application started through tlog. An observation's span travels
 * with the observation, and a host's span by the host's own means. Their accessors were registered
 * earlier and so run earlier, and this one must not hide what they have made current.
 */
final class CurrentSpanAccessor implements ThreadLocalAccessor<Frame> {
  /** A new application replaces the accessor while the old one may have scopes open. */
  private static final String KEY = "io.tlog.span";

  @Override
  public Object key() {
    return KEY;
  }

  @Override
  public @Nullable Frame getValue() {
    Frame current = ThreadScopes.host().current();
    return current == null || current.span() == null || current.spanId == observed().spanId
        ? null
        : current;
  }

  private static Frame observed() {
    ThreadScopes.Entry entry =
        ThreadScopes.innermost(owner -> owner instanceof Observation.Context);
    return entry == null ? Frame.NONE : entry.frame;
  }

  @Override
  public void setValue(Frame frame) {
    ThreadScopes.open(KEY, frame);
  }

  /**
   * The task has no span of the application's, so one that is current on this thread is another
   * task's.
   */
  @Override
  public void setValue() {
    ThreadScopes.open(KEY, ThreadScopes.host() == Host.ofThreads() ? observed() : null);
  }

  @Override
  public void restore(Frame previous) {
    restore();
  }

  @Override
  public void restore() {
    ThreadScopes.close(KEY);
  }
}
