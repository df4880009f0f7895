package io.tlog.internal.span;

import io.tlog.internal.wire.CborWriter;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Keeps each thread's spans as a linked stack. A span that leaves is only marked, because that may
 * happen on any thread; its own thread passes over it at the next look.
 */
final class ThreadHost implements Host {

  /** Past this, the spans below were surely left open by mistake, and are let go. */
  private static final int DEEPEST = 10_000;

  /** An empty array of a JDK type does not pin our class loader to a container's thread. */
  private static final ThreadLocal<@Nullable Object[]> TOP =
      ThreadLocal.withInitial(() -> new Object[1]);

  @Override
  public @Nullable Frame current() {
    return unwind(TOP.get());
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
    @Nullable Object[] top = TOP.get();
    Frame below = unwind(top);
    if (below != null && below.depth < DEEPEST) {
      // Spans that overlap, each finishing after the next starts, would otherwise form a chain.
      while (below.below != null && below.below.hasLeft()) {
        below.below = below.below.below;
      }
      span.below = below;
      span.depth = below.below == null ? 1 : below.below.depth + 2;
    }
    top[0] = span;
    return span;
  }

  @Override
  public void leave(OpenSpan span) {
    unwind(TOP.get());
  }

  @Override
  public Runnable attach(Frame frame) {
    @Nullable Object[] top = TOP.get();
    Object before = top[0];
    top[0] = frame.isValid() ? frame.copy() : null;
    AtomicBoolean restored = new AtomicBoolean();
    return () -> {
      if (TOP.get() == top && !restored.getAndSet(true)) {
        top[0] = before;
      }
    };
  }
}
