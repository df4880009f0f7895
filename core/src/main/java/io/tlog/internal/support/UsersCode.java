package io.tlog.internal.support;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Calls code that may itself log, and stops it from doing so without end. */
public final class UsersCode {
  private static final int DEEPEST = 8;
  private static final ThreadLocal<int[]> DEPTH = ThreadLocal.withInitial(() -> new int[1]);

  private UsersCode() {}

  public static @Nullable Object call(Supplier<? extends @Nullable Object> code) {
    int[] depth = DEPTH.get();
    if (depth[0] >= DEEPEST) {
      return "<logging recursion>";
    }
    depth[0]++;
    try {
      return code.get();
    } finally {
      depth[0]--;
    }
  }
}
