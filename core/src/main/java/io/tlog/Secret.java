package io.tlog;

import org.jspecify.annotations.Nullable;

/** A value that no sink sees: it is written as {@code <hidden>}, however deep it is nested. */
public final class Secret {
  private static final Secret HIDDEN = new Secret();

  private Secret() {}

  /** Returns a stand-in for the value. It keeps no reference, so there is nothing to leak. */
  public static Secret of(@Nullable Object value) {
    return HIDDEN;
  }

  @Override
  public String toString() {
    return "<hidden>";
  }
}
