package io.tlog.internal.span;

import io.tlog.internal.support.Stacks;
import org.jspecify.annotations.Nullable;

/**
 * What each thread has entered, as a linked stack that only that thread changes.
 *
 * <p>An entry may leave on any thread and in any order, so leaving only marks it. Its own thread
 * takes marked entries off whenever it looks for the innermost one. A start that fails after its
 * push marks the entry, and marking is the first step of a close, so an error cannot leave a dead
 * entry current.
 */
public final class ScopeStack {
  /** Past this, the entries below were surely left open by mistake, and are let go. */
  private static final short DEEPEST = 10_000;

  /**
   * Compiled code can start a span so near the end of the stack that the call of {@code close}
   * overflows, and we would never hear of it. Past this depth, a push checks that there is room.
   */
  private static final int LIKE_RECURSION = 32;

  /** An empty array of a JDK type does not pin our class loader to a container's thread. */
  @SuppressWarnings("ThreadLocalUsage") // Each stack is itself in a static field.
  private final ThreadLocal<@Nullable Object[]> tops = new ThreadLocal<>();

  /** Something that a thread is in. */
  public static class Entry {
    private @Nullable Entry below;

    /** A short, because an int would make each {@link OpenSpan} eight bytes larger. */
    private short depth;

    /**
     * Set, on any thread, once it must no longer be current. It is not volatile, so that setting it
     * is a bare store; whatever tells the entry's thread of a finish elsewhere also publishes this.
     */
    protected boolean left;

    /**
     * Undoes, on its own thread, whatever else entering did.
     *
     * @param forced whether a scope around it is closing, so that this is the last chance
     * @return false to stay on the stack and be asked again
     */
    protected boolean exit(boolean forced) {
      return true;
    }

    public final @Nullable Entry below() {
      return below;
    }
  }

  private @Nullable Object[] top() {
    @Nullable Object[] top = tops.get();
    if (top == null) {
      top = new Object[1];
      tops.set(top);
    }
    return top;
  }

  /** Takes off the entries that have left, and returns the innermost of the others. */
  public @Nullable Entry innermost() {
    return unwind(top());
  }

  private static @Nullable Entry unwind(@Nullable Object[] top) {
    Entry entry = (Entry) top[0];
    while (entry != null && entry.left && entry.exit(false)) {
      Entry below = entry.below;
      entry.below = null;
      entry = below;
      top[0] = below;
    }
    return entry;
  }

  public void push(Entry entry) {
    @Nullable Object[] top = top();
    Entry below = unwind(top);
    if (below != null && below.depth >= LIKE_RECURSION) {
      Stacks.requireRoom();
    }
    if (below != null && below.depth < DEEPEST) {
      // Spans that overlap, each finishing after the next starts, would otherwise form a chain.
      while (below.below != null && below.below.left && below.below.exit(false)) {
        below.below = below.below.below;
      }
      entry.below = below;
      entry.depth = (short) (below.below == null ? 1 : below.below.depth + 2);
    }
    top[0] = entry;
  }

  /** Has a scope leave. On its own thread, so does whatever was left open inside it. */
  public void close(Entry scope) {
    if (scope.left) {
      return;
    }
    scope.left = true;
    @Nullable Object[] top = top();
    Entry found = (Entry) top[0];
    while (found != null && found != scope) {
      found = found.below;
    }
    while (found != null && top[0] instanceof Entry inner && inner != scope.below) {
      inner.left = true;
      top[0] = inner.below;
      inner.exit(true);
    }
    unwind(top);
  }
}
