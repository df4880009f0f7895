package io.tlog.internal.span;

import io.tlog.Span;
import io.tlog.internal.wire.EventView;
import org.jspecify.annotations.Nullable;

/** The host without a bridge: the current span is the innermost frame on the thread's stack. */
final class ThreadHost implements Host {
  static final ThreadHost INSTANCE = new ThreadHost();
  private static final ScopeStack FRAMES = new ScopeStack();

  @Override
  public @Nullable Frame current() {
    return FRAMES.innermost() instanceof Frame frame && frame.isValid() ? frame : null;
  }

  @Override
  public OpenSpan start(Ids ids, @Nullable Frame parent, EventView start) {
    OpenSpan span = ids.newSpan(this, parent);
    FRAMES.push(span);
    return span;
  }

  @Override
  public void leave(OpenSpan span) {
    FRAMES.innermost();
  }

  @Override
  public Span.Scope attach(Frame frame) {
    Attached scope = new Attached(frame);
    FRAMES.push(scope);
    return scope;
  }

  /** A scope. One with no span hides the spans below it. */
  private static final class Attached extends Frame implements Span.Scope {
    Attached(Frame frame) {
      super(frame);
    }

    @Override
    public void close() {
      FRAMES.close(this);
    }
  }
}
