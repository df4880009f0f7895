package io.tlog.internal.span;

import io.tlog.Span;
import io.tlog.internal.support.Stacks;
import io.tlog.internal.wire.CborWriter;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each thread's open spans and scopes as a linked stack of frames, which only that thread
 * changes.
 *
 * <p>A frame may leave on any thread and in any order, so leaving only marks it. Its own thread
 * passes over marked frames whenever it looks for the current one. Pushing a frame is the last step
 * of a start, and marking it the first step of a close, so an error in between cannot leave a
 * closed frame current.
 */
final class ThreadHost implements Host {

  static final ThreadHost INSTANCE = new ThreadHost();

  /**
   * Past this, the spans below were surely left open by mistake, and are let go. It fits in a
   * short.
   */
  private static final int DEEPEST = 10_000;

  /**
   * Compiled code can start a span so near the end of the stack that the call of {@code close}
   * overflows, and we would never hear of it. Past this depth, a start checks that there is room.
   */
  private static final int LIKE_RECURSION = 32;

  /** An empty array of a JDK type does not pin our class loader to a container's thread. */
  private static final ThreadLocal<@Nullable Object[]> TOP =
      ThreadLocal.withInitial(() -> new Object[1]);

  @Override
  public @Nullable Frame current() {
    Frame frame = unwind(TOP.get());
    return frame == null || !frame.isValid() ? null : frame;
  }

  private static @Nullable Frame unwind(@Nullable Object[] top) {
    Frame frame = (Frame) top[0];
    while (frame != null && frame.hasLeft()) {
      Frame below = frame.below;
      frame.below = null;
      frame = below;
      top[0] = below;
    }
    return frame;
  }

  @Override
  public OpenSpan start(Ids ids, @Nullable Frame parent, CborWriter start) {
    OpenSpan span = ids.newSpan(this, parent);
    push(span, TOP.get());
    return span;
  }

  private static void push(Frame frame, @Nullable Object[] top) {
    Frame below = unwind(top);
    if (below != null && below.depth >= LIKE_RECURSION) {
      Stacks.requireRoom();
    }
    if (below != null && below.depth < DEEPEST) {
      // Spans that overlap, each finishing after the next starts, would otherwise form a chain.
      while (below.below != null && below.below.hasLeft()) {
        below.below = below.below.below;
      }
      frame.below = below;
      frame.depth = (short) (below.below == null ? 1 : below.below.depth + 2);
    }
    top[0] = frame;
  }

  @Override
  public void leave(OpenSpan span) {
    unwind(TOP.get());
  }

  @Override
  public Span.Scope attach(Frame frame) {
    Attached scope = new Attached(frame, TOP.get());
    push(scope, scope.top);
    return scope;
  }

  /** A scope. One with no span hides the spans below it. */
  private static final class Attached extends Frame implements Span.Scope {
    final @Nullable Object[] top;

    Attached(Frame frame, @Nullable Object[] top) {
      super(frame);
      this.top = top;
    }

    /** On its own thread, it also drops whatever was left open inside it. */
    @Override
    public void close() {
      if (left) {
        return;
      }
      left = true;
      if (TOP.get() == top) {
        for (Frame above = (Frame) top[0]; above != null && above != this; above = above.below) {
          above.left |= above instanceof Attached;
        }
        top[0] = below;
      }
    }
  }
}
